// Clauses, for Python.
#include <nanobind/stl/map.h>

#include "bindings/common.hpp"
#include "model/clauses.hpp"
#include "runtime/random.hpp"

template <>
struct nanobind::detail::type_caster<ranksat::Mask> {
  NB_TYPE_CASTER(ranksat::Mask, const_name("bytes"))

  bool from_python(handle source, uint32_t, cleanup_list*) noexcept try {
    const auto raw = cast<bytes>(source);
    value.assign(raw.c_str(), raw.c_str() + raw.size());
    return true;
  } catch (const std::exception&) {
    return false;
  }

  static handle from_cpp(const ranksat::Mask& mask, rv_policy, cleanup_list*) noexcept {
    return PyBytes_FromStringAndSize(reinterpret_cast<const char*>(mask.data()), mask.size());
  }
};

namespace ranksat {

// How many clauses there are of each length that occurs.
static std::map<u32, u32> length_counts(const Clauses& clauses) {
  std::map<u32, u32> counts;
  for (u32 index = 0; index < clauses.size(); ++index) ++counts[clauses[index].size()];
  return counts;
}

// How many different sets of variables the clauses have, as far as a hash can tell.
static size_t distinct_scopes(const Clauses& clauses) {
  vector<u64> hashes(clauses.size());
  for (u32 index = 0; index < clauses.size(); ++index)
    for (int literal : clauses[index]) hashes[index] += scramble(variable_of(literal));
  std::sort(hashes.begin(), hashes.end());
  return std::unique(hashes.begin(), hashes.end()) - hashes.begin();
}

void bind_model(nb::module_& module) {
  auto make = [](Clauses* self, u32 variables, const vector<vector<int>>& lists) {
    require(variables <= Clauses::most_variables, "too many variables");
    Clauses clauses;
    clauses.variables = variables;
    for (const vector<int>& clause : lists) clauses.add(clause);
    new (self) Clauses(std::move(clauses));
  };
  auto clause_at = [](const Clauses& clauses, u32 index) {
    if (index >= clauses.size()) throw nb::index_error();
    return vector<int>(clauses[index].begin(), clauses[index].end());
  };
  nb::class_<Clauses>(module, "Clauses")
      .def("__init__", make)
      .def("__reduce__",
           [=](const Clauses& clauses) {
             vector<vector<int>> lists;
             for (u32 index = 0; index < clauses.size(); ++index)
               lists.push_back(clause_at(clauses, index));
             return nb::make_tuple(nb::type<Clauses>(), nb::make_tuple(clauses.variables, lists));
           })
      .def("__len__", [](const Clauses& clauses) { return clauses.size(); })
      .def("__getitem__", clause_at)
      .def_ro("variables", &Clauses::variables)
      .def_prop_ro("literals", [](const Clauses& clauses) { return clauses.items.size(); })
      .def("lengths",
           [](const Clauses& clauses) {
             vector<u32> lengths(clauses.size());
             std::adjacent_difference(clauses.ends.begin(), clauses.ends.end(), lengths.begin());
             return lengths;
           })
      .def(
          "followed_by",
          [](const Clauses& clauses, const vector<vector<int>>& more, u32 variables) {
            require(variables <= Clauses::most_variables, "too many variables");
            Clauses longer;
            longer.variables = std::max(clauses.variables, variables);
            longer.items.append(clauses.items);
            longer.ends.append(clauses.ends);
            for (const vector<int>& clause : more) longer.add(clause);
            return longer;
          },
          nb::arg("clauses"), nb::arg("variables") = 0)
      .def("distinct_scopes", &distinct_scopes, unlocked)
      .def("length_counts", &length_counts)
      .def("followed_by_relaxed", &Clauses::followed_by_relaxed)
      .def("where", &Clauses::where, unlocked)
      .def("select", &Clauses::select, unlocked)
      .def("compact", &Clauses::compact, unlocked)
      .def("rewrite", &Clauses::rewrite, unlocked)
      .def("components", &Clauses::components, unlocked)
      .def("most_open", &Clauses::most_open, unlocked)
      .def("falsified", &Clauses::falsified, unlocked)
      .def("unsubsumed", &Clauses::unsubsumed, unlocked);
}

}  // namespace ranksat
