// What every file of bindings needs. Only this folder knows Python.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "bindings/gil.hpp"
#include "values/numbers.hpp"

static_assert(std::endian::native == std::endian::little, "limbs are copied as bytes");

namespace nanobind::detail {

template <>
struct type_caster<ranksat::Natural> {
  NB_TYPE_CASTER(ranksat::Natural, const_name("int"))

  bool from_python(handle source, uint32_t, cleanup_list*) noexcept try {
    std::vector<uint64_t> limbs(cast<size_t>(source.attr("bit_length")()) / 64 + 1);
    const auto raw = cast<bytes>(source.attr("to_bytes")(8 * limbs.size(), "little"));
    std::copy_n(raw.c_str(), raw.size(), reinterpret_cast<char*>(limbs.data()));
    value = ranksat::Natural(limbs);
    return true;
  } catch (const std::exception&) {
    return false;
  }

  static handle from_cpp(const ranksat::Natural& number, rv_policy, cleanup_list*) noexcept {
    const std::span<const uint64_t> limbs = number.limbs();
    PyObject* raw =
        PyBytes_FromStringAndSize(reinterpret_cast<const char*>(limbs.data()), limbs.size_bytes());
    return PyObject_CallMethod(reinterpret_cast<PyObject*>(&PyLong_Type), "from_bytes", "Ns", raw,
                               "little");
  }
};

// A struct of two fields, as a tuple.
template <class T, class First, class Second>
struct two_field_caster {
  using Pair = make_caster<std::pair<First, Second>>;
  NB_TYPE_CASTER(T, Pair::Name)

  bool from_python(handle source, uint32_t flags, cleanup_list* cleanup) noexcept {
    Pair pair;
    if (!pair.from_python(source, flags, cleanup)) return false;
    const auto [first, second] = std::pair<First, Second>(pair);
    value = {first, second};
    return true;
  }

  static handle from_cpp(const T& both, rv_policy policy, cleanup_list* cleanup) noexcept {
    const auto& [first, second] = both;
    return Pair::from_cpp(std::pair<First, Second>(first, second), policy, cleanup);
  }
};

template <>
struct type_caster<ranksat::Wide> : two_field_caster<ranksat::Wide, uint64_t, std::int64_t> {};
template <>
struct type_caster<ranksat::Rounded> : two_field_caster<ranksat::Rounded, ranksat::Wide, uint64_t> {
};
template <>
struct type_caster<ranksat::Optima>
    : two_field_caster<ranksat::Optima, uint64_t, ranksat::Natural> {};
template <class Number>
struct type_caster<ranksat::Signed<Number>>
    : two_field_caster<ranksat::Signed<Number>, Number, Number> {};

}  // namespace nanobind::detail
