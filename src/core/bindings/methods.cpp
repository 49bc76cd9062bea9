// Tables and branching, for Python.
#include "bindings/source.hpp"
#include "methods/branching/branching.hpp"
#include "methods/branching/listing.hpp"
#include "methods/maxsat/dolls.hpp"
#include "methods/maxsat/local_search.hpp"
#include "methods/tables/partial_sums.hpp"
#include "methods/tables/tables.hpp"

namespace ranksat {

void bind_methods(nb::module_& module) {
  bind_source<Tables>(module, "Tables")
      .def(nb::init<const Clauses&, vector<bool>, const Joins&, Meter&>(), unlocked)
      .def("share", &Tables::share, unlocked)
      .def("plan", &Tables::plan, unlocked)
      .def("node_steps", &Tables::node_steps)
      .def("evict_past",
           [](Tables& tables, u64 quota, nb::callable open_file) {
             tables.shelf.quota = quota;
             tables.shelf.open_file = Callback<int>(open_file);
           })
      .def_ro("steps", &Tables::steps)
      .def_ro("largest", &Tables::largest)
      .def_prop_ro("is_planned", &Tables::is_planned)
      .def_prop_ro("progress", &Tables::progress)
      .def_prop_ro("frontier", &Tables::frontier)
      .def_prop_ro("next_work", &Tables::next_work);

  nb::class_<Branching>(module, "Branching")
      .def(nb::init<const Clauses&, vector<double>, vector<bool>, vector<bool>, Meter&>(), unlocked)
      .def_rw("quota", &Branching::quota)
      .def_ro("circuit", &Branching::circuit)
      .def("learn", &Branching::learn)
      .def("prefer", &Branching::prefer)
      .def("start", &Branching::start, unlocked)
      .def("run", &Branching::run, unlocked);

  nb::class_<PartialSums>(module, "PartialSums")
      .def(nb::init<u32>())
      .def_rw("spare_bytes", &PartialSums::spare_bytes)
      .def_prop_ro("states", &PartialSums::states)
      .def("take", &PartialSums::take, unlocked)
      .def("record", &PartialSums::record, unlocked);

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
