// Decision diagrams, their orders and their minimal models, for Python.
#include "bindings/common.hpp"
#include "methods/diagrams/chances.hpp"
#include "methods/diagrams/minimal.hpp"
#include "methods/diagrams/orders.hpp"

namespace ranksat {

static u32 record_minimal(const Diagrams& diagrams, u32 function, Circuit& circuit,
                          const vector<u32>& variables, Meter& meter) {
  return MinimalSets(diagrams, meter).record(function, circuit, variables);
}

void bind_diagrams(nb::module_& module) {
  nb::class_<Diagrams>(module, "Diagrams")
      .def(nb::init<u32>())
      .def("__len__", &Diagrams::size)
      .def_rw("spare_bytes", &Diagrams::spare_bytes)
      .def("variable", &Diagrams::variable)
      .def("hide", &Diagrams::hide, unlocked)
      .def("conjoin", &Diagrams::conjoin, unlocked)
      .def("nodes", &Diagrams::nodes)
      .def("record", &Diagrams::record, unlocked)
      .def("record_minimal", &record_minimal, unlocked);

  nb::class_<JointChances>(module, "JointChances")
      .def(nb::init<const Diagrams&, u32, vector<Rounded>>(), nb::keep_alive<1, 2>(), unlocked)
      .def("of", &JointChances::of, unlocked);

  nb::class_<Wiring>(module, "Wiring")
      .def(nb::init<u32, vector<vector<u32>>>())
      .def("by_influence", &Wiring::by_influence, unlocked)
      .def("by_attraction", &Wiring::by_attraction, unlocked);
}

}  // namespace ranksat
