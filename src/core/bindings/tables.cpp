// The recurrence, for Python.
#include "bindings/common.hpp"
#include "methods/tables/limbs.hpp"
#include "methods/tables/plain.hpp"
#include "methods/tables/recurrence.hpp"
#include "methods/tables/trails.hpp"

namespace ranksat {

// Terms, least, most, whether it is a parity, and the checks of its first so many terms.
using SumFields =
    std::tuple<vector<std::pair<i64, int>>, i64, i64, bool, vector<std::tuple<u32, i64, i64>>>;

static Sum sum_of(const SumFields& fields, const Clauses& clauses) {
  const auto& [terms, least, most, is_parity, earlier] = fields;
  vector<Sum::Check> checks;
  for (const auto& check : earlier)
    checks.push_back({std::get<0>(check), std::get<1>(check), std::get<2>(check)});
  checks.push_back({u32(terms.size()), least, most});
  return {terms, checks, is_parity, clauses};
}

static void make_shape(Shape* self, const Clauses& clauses, const Joins& joins, const Plan* plan,
                       const vector<SumFields>& fields, const std::optional<SumFields>& axis,
                       const vector<u32>& hidden, Meter& meter, const vector<u64>& soft) {
  vector<Sum> sums;
  for (const SumFields& own : fields) sums.push_back(sum_of(own, clauses));
  const auto dense = axis ? std::optional(sum_of(*axis, clauses)) : std::nullopt;
  new (self) Shape(clauses, joins, plan, std::move(sums), dense, hidden, soft, meter);
}

template <class Arithmetic>
static void bind_recurrence(nb::module_& module, const char* name) {
  using Bound = Recurrence<Arithmetic>;
  nb::class_<Bound>(module, name)
      .def_ro("steps", &Bound::steps)
      .def_prop_ro("is_done", &Bound::is_done)
      .def_prop_ro("next_work", &Bound::next_work)
      .def("remaining", &Bound::remaining, unlocked)
      .def("advance", &Bound::advance, unlocked)
      .def("result", &Bound::result, unlocked);
}

template <class Arithmetic>
static nb::object start(const Shape& shape, Arithmetic arithmetic) {
  return nb::cast(new Recurrence<Arithmetic>(shape, std::move(arithmetic)),
                  nb::rv_policy::take_ownership);
}

template <class Number>
static nb::object start_sum(const Shape& shape, vector<Number> weights, Meter&) {
  return start(shape, Plain(Sums<Number>{std::move(weights)}));
}

// One word holds a cost and the indices of two tables, unless either is very large.
static nb::object start_cheapest(const Shape& shape, vector<u64> costs, Meter&) {
  costs.resize(std::max<size_t>(costs.size(), 2 * shape.variables));
  if (shape.total_cost) costs.push_back(shape.total_cost);  // which needs room too
  const int index_bits = std::max<int>(shape.plan ? std::bit_width(shape.plan->largest) : 0, 16);
  require(Trails<u128>::room(costs) >= 2 * 16, "the costs are too large");
  if (Trails<u64>::room(costs) >= 2 * index_bits)
    return start(shape, Trails<u64>(shape.variables, std::move(costs)));
  return start(shape, Trails<u128>(shape.variables, std::move(costs)));
}

void bind_tables(nb::module_& module) {
  bind_recurrence<Limbs>(module, "NaturalRecurrence");
  bind_recurrence<Plain<Sums<Rounded>>>(module, "RoundedRecurrence");
  bind_recurrence<Plain<Sums<Signed<Natural>>>>(module, "SignedRecurrence");
  bind_recurrence<Plain<Sums<Signed<Rounded>>>>(module, "SignedRoundedRecurrence");
  bind_recurrence<Plain<Sums<Optima>>>(module, "OptimaRecurrence");
  bind_recurrence<Plain<Circuit>>(module, "RecordingRecurrence");
  bind_recurrence<Trails<u64>>(module, "CheapestRecurrence");
  bind_recurrence<Trails<u128>>(module, "LongCheapestRecurrence");
  const nb::keep_alive<0, 1> of_shape;
  nb::class_<Shape>(module, "Shape")
      .def_ro("variables", &Shape::variables)
      .def_rw("group_size", &Shape::group_size)
      .def("__init__", &make_shape, nb::arg("clauses"), nb::arg("joins"), nb::arg("plan").none(),
           nb::arg("sums"), nb::arg("axis").none(), nb::arg("hidden"), nb::arg("meter"),
           nb::arg("soft") = nb::tuple(), nb::keep_alive<1, 4>(), unlocked)
      .def(
          "sum_naturals",
          [](const Shape& shape, vector<Natural> weights, Meter&) {
            return start(shape, Limbs(std::move(weights)));
          },
          of_shape)
      .def("sum_rounded", &start_sum<Rounded>, of_shape)
      .def("sum_signed_naturals", &start_sum<Signed<Natural>>, of_shape)
      .def("sum_signed_rounded", &start_sum<Signed<Rounded>>, of_shape)
      .def("sum_optima", &start_sum<Optima>, of_shape)
      .def("cheapest", &start_cheapest, of_shape)
      .def(
          "record",
          [](const Shape& shape, Meter&) {
            return start(shape, Plain(Circuit(vector<bool>(shape.variables, true))));
          },
          of_shape);
}

}  // namespace ranksat
