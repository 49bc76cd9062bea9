// Graphs and the tree builders, for Python.
#include "bindings/common.hpp"
#include "decompose/elimination.hpp"
#include "decompose/forest.hpp"
#include "decompose/merging.hpp"
#include "decompose/plan.hpp"
#include "decompose/rotations.hpp"
#include "decompose/sweep.hpp"

namespace ranksat {

void bind_decompose(nb::module_& module) {
  nb::class_<Graph>(module, "Graph")
      .def(
          "__init__",
          [](Graph* self, const Clauses& clauses, u8 reading, Meter& meter) {
            new (self) Graph(clauses, Reading{reading}, meter);
          },
          unlocked)
      .def_ro("leaves", &Graph::leaves)
      .def_prop_ro("edges", [](const Graph& graph) { return graph.neighbours.items.size() / 2; })
      .def("neighbours",
           [](const Graph& graph, u32 vertex) {
             require(vertex < graph.size(), "no such vertex");
             return vector<u32>(graph.neighbours[vertex].begin(), graph.neighbours[vertex].end());
           })
      .def("cut_ranks", &cut_ranks, unlocked)
      .def(
          "merge",
          [](const Graph& graph, u32 most_rank, double momentum, u64 seed, u64 budget,
             Meter& meter) {
            Merging merging(graph, momentum, seed, meter);
            merging.run(most_rank, budget, meter);
            return std::tuple(merging.joins, merging.ranks, merging.forest());
          },
          unlocked)
      .def(
          "anneal",
          [](const Graph& graph, const Joins& joins, double growth, double heat, u64 seed,
             u64 budget, Meter& meter) {
            require_tree(joins, graph.leaves);
            require(growth >= 1 && growth <= 16 && heat >= 0, "bad schedule");
            return Rotations(graph, joins, growth, meter).anneal(heat, budget, seed, meter);
          },
          unlocked);
  nb::class_<Plan>(module, "Plan")
      .def_rw("spare_bytes", &Plan::spare_bytes)
      .def(nb::init<const Clauses&, vector<bool>, const Joins&, Meter&>(), unlocked)
      .def("share", &Plan::share, unlocked)
      .def("plan", &Plan::plan, unlocked)
      .def("node_steps", &Plan::node_steps)
      .def("evict_past",
           [](Plan& plan, u64 quota, nb::callable open_file) {
             plan.shelf.quota = quota;
             plan.shelf.open_file = Callback<int>(open_file);
           })
      .def_ro("steps", &Plan::steps)
      .def_ro("largest", &Plan::largest)
      .def_prop_ro("is_planned", &Plan::is_planned)
      .def_prop_ro("progress", &Plan::progress)
      .def_prop_ro("frontier", &Plan::frontier)
      .def_prop_ro("next_work", &Plan::next_work);

  module.def("sweep_scopes", &sweep_scopes, unlocked);
  module.def("tree_of_forest", &tree_of_forest, nb::arg("clauses"), nb::arg("order"),
             nb::arg("parent"), nb::arg("meter"), nb::arg("soft") = nb::tuple(), unlocked);
  module.def("primal_edges", &primal_edges, unlocked);
  module.def("eliminate_within", &eliminate_within, unlocked);
  module.def("eliminate", &eliminate, unlocked);
  module.def("sweep", &sweep, unlocked);
}

}  // namespace ranksat
