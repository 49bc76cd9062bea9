// The methods that search, for Python.
#include "bindings/common.hpp"
#include "methods/branching/branching.hpp"
#include "methods/branching/listing.hpp"
#include "methods/maxsat/dolls.hpp"
#include "methods/maxsat/local_search.hpp"

namespace ranksat {

void bind_methods(nb::module_& module) {
  nb::class_<Branching>(module, "Branching")
      .def(nb::init<const Clauses&, vector<double>, vector<bool>, vector<bool>, Meter&>(), unlocked)
      .def_rw("quota", &Branching::quota)
      .def_ro("circuit", &Branching::circuit)
      .def("learn", &Branching::learn)
      .def("prefer", &Branching::prefer)
      .def("start", &Branching::start, unlocked)
      .def("run", &Branching::run, unlocked);

  nb::class_<LocalSearch>(module, "LocalSearch")
      .def(nb::init<const Clauses&, const vector<double>&, u64, Meter&>(), nb::keep_alive<1, 2>(),
           unlocked)
      .def("run", &LocalSearch::run, unlocked);

  nb::class_<Dolls>(module, "Dolls")
      .def(nb::init<const Clauses&, const vector<u64>&, const vector<u32>&, Meter&>(), unlocked)
      .def_prop_ro("solved", &Dolls::solved)
      .def("run", &Dolls::run, unlocked);

  nb::class_<Listing>(module, "Listing")
      .def(nb::init<const Clauses&, vector<u32>, vector<bool>, Meter&>(), unlocked)
      .def_ro("circuit", &Listing::circuit)
      .def_ro("models", &Listing::models)
      .def_prop_ro("open_choices", &Listing::open_choices)
      .def("run", &Listing::run, unlocked);
}

}  // namespace ranksat
