// The queries that tables and circuits share: each evaluates its source in one semiring.
#pragma once

#include "bindings/common.hpp"
#include "values/circuit.hpp"

namespace ranksat {

template <class Source, class Number>
Number sum(const Source& source, const vector<Number>& weights, Meter& meter) {
  Sums<Number> sums{weights, meter};
  return source.evaluate(sums, meter);
}

template <class Source>
nb::class_<Source> bind_source(nb::module_& module, const char* name) {
  return nb::class_<Source>(module, name)
      .def_ro("variables", &Source::variables)
      .def_rw("spare_bytes", &Source::spare_bytes)
      .def("sum_naturals", &sum<Source, Natural>, unlocked)
      .def("sum_wides", &sum<Source, Wide>, unlocked)
      .def("sum_signed_naturals", &sum<Source, Signed<Natural>>, unlocked)
      .def("sum_signed_wides", &sum<Source, Signed<Wide>>, unlocked)
      .def("sum_optima", &sum<Source, Optima>, unlocked)
      .def(
          "cheapest",
          [](const Source& source, const vector<u64>& costs, Meter& meter) {
            auto run = [&](auto cheapest) {
              return cheapest.answer(source.evaluate(cheapest, meter));
            };
            if (std::accumulate(costs.begin(), costs.end(), u128{0}) > Cheapest<u64>::most_cost)
              return run(Cheapest<u128>(source.variables, costs));
            return run(Cheapest<u64>(source.variables, costs));
          },
          unlocked)
      .def(
          "record",
          [](const Source& source, Meter& meter) {
            Circuit circuit(vector<bool>(source.variables, true));
            circuit.root = source.evaluate(circuit, meter).gate;
            return circuit;
          },
          unlocked);
}

}  // namespace ranksat
