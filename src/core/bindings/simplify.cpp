// The SAT solver and its probing, for Python.
#include "bindings/common.hpp"
#include "simplify/definability.hpp"
#include "simplify/probing.hpp"
#include "simplify/resolution.hpp"
#include "simplify/sparsifying.hpp"

namespace ranksat {

void bind_simplify(nb::module_& module) {
  nb::class_<Prober>(module, "Solver")
      .def(nb::init<const Clauses&, Meter&>(), unlocked)
      .def("add_variable", &Prober::add_variable)
      .def("add_clause", [](Prober& solver, const vector<int>& clause,
                            Meter& meter) { solver.add_clause(clause, meter); })
      .def("exclusions", &Prober::exclusions, unlocked)
      .def("probe", &Prober::probe, unlocked)
      .def("find_backbone", &Prober::find_backbone, unlocked)
      .def("strengthened", &Prober::strengthened, unlocked)
      .def("solve", &Prober::solve, unlocked)
      .def("model", &Prober::model)
      .def("core", &Prober::core);
  module.def(
      "resolve_away",
      [](const Clauses& clauses, const vector<u8>& roles, std::optional<u32> growth, u64 budget,
         Meter& meter) { return Resolution(clauses, roles, growth).run(budget, meter); },
      nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg(), unlocked);
  module.def("shortened", &shortened, unlocked);
  module.def("irredundant", &irredundant, unlocked);
  module.def("defined_variables", &defined_variables, unlocked);
}

}  // namespace ranksat
