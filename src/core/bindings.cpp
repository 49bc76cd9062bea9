// The only file that knows Python. Long calls release the GIL; their meter takes it back to check.
#include <nanobind/nanobind.h>
#include <nanobind/stl/function.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "decompose/elimination.hpp"
#include "decompose/merging.hpp"
#include "decompose/rotations.hpp"
#include "decompose/sweep.hpp"
#include "methods/branching.hpp"
#include "methods/tables.hpp"
#include "read/scanner.hpp"
#include "simplify/probing.hpp"

namespace nb = nanobind;
using namespace ranksat;

namespace nanobind::detail {

template <>
struct type_caster<Natural> {
  NB_TYPE_CASTER(Natural, const_name("int"))

  bool from_python(handle source, uint32_t, cleanup_list*) noexcept try {
    vector<u64> limbs(cast<size_t>(source.attr("bit_length")()) / 64 + 1);
    const auto raw = cast<bytes>(source.attr("to_bytes")(8 * limbs.size(), "little"));
    std::copy_n(raw.c_str(), raw.size(), reinterpret_cast<char*>(limbs.data()));
    value = Natural(limbs);
    return true;
  } catch (const std::exception&) {
    return false;
  }

  static handle from_cpp(const Natural& number, rv_policy, cleanup_list*) noexcept {
    const span<const u64> limbs = number.limbs();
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
struct type_caster<Wide> : two_field_caster<Wide, u64, std::int64_t> {};
template <>
struct type_caster<Optima> : two_field_caster<Optima, u64, Natural> {};
template <class Number>
struct type_caster<Signed<Number>> : two_field_caster<Signed<Number>, Number, Number> {};

}  // namespace nanobind::detail

namespace {

static_assert(std::endian::native == std::endian::little);
const nb::call_guard<nb::gil_scoped_release> unlocked;

template <class Source, class Number>
Number sum(const Source& source, const vector<Number>& weights, Meter& meter) {
  Sums<Number> sums{weights, meter};
  return source.evaluate(sums, meter);
}

// Tables and circuits are evaluated alike.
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

template <class Number>
void bind_valuation(nb::module_& module, const char* name) {
  using Bound = Valuation<Number>;
  auto bound = nb::class_<Bound>(module, name)
                   .def(nb::init<const Circuit&, const vector<Number>&, Meter&>(),
                        nb::keep_alive<1, 2>(), unlocked)
                   .def("total_without", &Bound::total_without, unlocked)
                   .def("shares", &Bound::shares, unlocked)
                   .def("model", &Bound::model, unlocked);
  if constexpr (requires { &Number::is_drawn_from; }) bound.def("sample", &Bound::sample, unlocked);
  if constexpr (std::is_same_v<Number, Wide>) bound.def("marginals", &marginals, unlocked);
}

void bind_formulas(nb::module_& module) {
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
      .def("followed_by",
           [](const Clauses& clauses, const vector<vector<int>>& more) {
             Clauses longer;
             longer.variables = clauses.variables;
             longer.items.append(clauses.items), longer.ends.append(clauses.ends);
             for (const vector<int>& clause : more) longer.add(clause);
             return longer;
           })
      .def("select", &Clauses::select, unlocked)
      .def("compact", &Clauses::compact, unlocked)
      .def("rewrite", &Clauses::rewrite, unlocked)
      .def("components", &Clauses::components, unlocked)
      .def("least", &Clauses::least, unlocked)
      .def("falsified", &Clauses::falsified, unlocked)
      .def("unsubsumed", &Clauses::unsubsumed, unlocked);

  nb::class_<Scanner>(module, "Scanner")
      .def(nb::init<>())
      .def_rw("weighted", &Scanner::weighted)
      .def_rw("top", &Scanner::top)
      .def_ro("open", &Scanner::open)
      .def_ro("largest", &Scanner::largest)
      .def_ro("costs", &Scanner::costs)
      .def_ro("clauses", &Scanner::clauses)
      .def("allow",
           [](Scanner& scanner, u32 variables) {
             require(scanner.largest <= variables && variables <= Clauses::most_variables,
                     "bad bound");
             scanner.clauses.variables = variables;
           })
      .def("scan", [](Scanner& scanner, const nb::bytes& text, size_t at) {
        return scanner.scan({text.c_str(), text.size()}, at);
      });

  nb::class_<Prober>(module, "Solver")
      .def(nb::init<const Clauses&, Meter&>(), unlocked)
      .def("add_variable", &Prober::add_variable)
      .def("add_clause", [](Prober& solver, const vector<int>& clause,
                            Meter& meter) { solver.add_clause(clause, meter); })
      .def("probe", &Prober::probe, unlocked)
      .def("find_backbone", &Prober::find_backbone, unlocked)
      .def("strengthened", &Prober::strengthened, unlocked)
      .def("solve", &Prober::solve, unlocked)
      .def("model", &Prober::model)
      .def("core", &Prober::core);
}

void bind_trees(nb::module_& module) {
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
  module.def("primal_edges", &primal_edges, unlocked);
  module.def("eliminate", &eliminate, unlocked);
  module.def("sweep", &sweep, unlocked);
}

void bind_evaluators(nb::module_& module) {
  bind_source<Tables>(module, "Tables")
      .def(nb::init<const Clauses&, vector<bool>, const Joins&, Meter&>(), unlocked)
      .def("share", &Tables::share, unlocked)
      .def("plan", &Tables::plan, unlocked)
      .def("node_steps", &Tables::node_steps)
      .def("evict_past",
           [](Tables& tables, u64 quota, nb::callable evict, nb::callable restore) {
             auto with_view = [](nb::callable call, Shelf::Bytes bytes, auto... more) {
               return call(
                   nb::steal(PyMemoryView_FromMemory(bytes.data(), bytes.size(), PyBUF_WRITE)),
                   more...);
             };
             tables.shelf.quota = quota;
             tables.shelf.evict = [=](Shelf::Bytes bytes) {
               const nb::gil_scoped_acquire locked;
               return nb::cast<u64>(with_view(evict, bytes));
             };
             tables.shelf.restore = [=](u64 offset, Shelf::Bytes bytes) {
               const nb::gil_scoped_acquire locked;
               with_view(restore, bytes, offset);
             };
           })
      .def_ro("steps", &Tables::steps)
      .def_ro("largest", &Tables::largest)
      .def_prop_ro("is_planned", &Tables::is_planned)
      .def_prop_ro("progress", &Tables::progress)
      .def_prop_ro("frontier", &Tables::frontier)
      .def_prop_ro("next_work", &Tables::next_work);

  bind_source<Circuit>(module, "Circuit")
      .def(nb::init<vector<bool>>())
      .def("__len__", &Circuit::size)
      .def_prop_rw(
          "root", [](const Circuit& circuit) { return circuit.root; },
          [](Circuit& circuit, u32 gate) {
            require(gate < circuit.size(), "no such gate");
            circuit.root = gate;
          })
      .def("add",
           [](Circuit& circuit, u32 rest, u32 left, u32 right) {
             require(std::max({rest, left, right}) < circuit.size(), "no such gate");
             return circuit.add(rest, left, right);
           })
      .def("absorb", &Circuit::absorb, unlocked);

  nb::class_<Branching>(module, "Branching")
      .def(nb::init<const Clauses&, vector<double>, vector<bool>, Meter&>(), unlocked)
      .def_rw("quota", &Branching::quota)
      .def_ro("circuit", &Branching::circuit)
      .def("learn", &Branching::learn)
      .def("prefer", &Branching::prefer)
      .def("start", &Branching::start, unlocked)
      .def("run", &Branching::run, unlocked);

  bind_valuation<Natural>(module, "NaturalValuation");
  bind_valuation<Wide>(module, "WideValuation");
  bind_valuation<Signed<Natural>>(module, "SignedValuation");
}

}  // namespace

NB_MODULE(_core, module) {
  nb::set_leak_warnings(false);
  nb::class_<Meter>(module, "Meter")
      .def(nb::init<std::function<void()>>())
      .def_prop_ro("work", &Meter::work);
  module.def("release_free_memory", [] {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
  });
  bind_formulas(module);
  bind_trees(module);
  bind_evaluators(module);
}
