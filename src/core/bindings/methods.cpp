// The searches for MaxSAT, for Python.
#include "bindings/common.hpp"
#include "methods/maxsat/dolls.hpp"
#include "methods/maxsat/local_search.hpp"
#include "methods/maxsat/semidefinite.hpp"

namespace ranksat {

void bind_methods(nb::module_& module) {
  nb::class_<LocalSearch>(module, "LocalSearch")
      .def(nb::init<const Clauses&, const vector<double>&, u64, Meter&>(), nb::keep_alive<1, 2>(),
           unlocked)
      .def("run", &LocalSearch::run, unlocked);

  nb::class_<Dolls>(module, "Dolls")
      .def(nb::init<const Clauses&, const vector<u64>&, const vector<u32>&, Meter&>(), unlocked)
      .def_prop_ro("solved", &Dolls::solved)
      .def("run", &Dolls::run, unlocked);

  nb::class_<Semidefinite>(module, "Semidefinite")
      .def(nb::init<const Clauses&, const vector<i64>&, Meter&>(), nb::keep_alive<1, 2>(), unlocked)
      .def_prop_ro("is_exhausted", &Semidefinite::is_exhausted)
      .def_prop_ro("share_done", &Semidefinite::share_done)
      .def("run", &Semidefinite::run, unlocked);
}

}  // namespace ranksat
