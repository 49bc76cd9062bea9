// Circuits and their valuations, for Python.
#include "bindings/common.hpp"
#include "values/valuation.hpp"

namespace ranksat {

template <class Number>
void bind_valuation(nb::module_& module, const char* name) {
  using Bound = Valuation<Number>;
  auto bound = nb::class_<Bound>(module, name)
                   .def(nb::init<const Circuit&, const vector<Number>&, Meter&>(),
                        nb::keep_alive<1, 2>(), unlocked)
                   .def("total_without", &Bound::total_without, unlocked)
                   .def("derivatives", &Bound::derivatives, unlocked);
  if constexpr (requires { &Number::is_drawn_from; }) bound.def("pick", &Bound::pick, unlocked);
  if constexpr (std::is_same_v<Number, Wide>) bound.def("marginals", &marginals, unlocked);
}

template <class Number>
static Number sum(const Circuit& circuit, vector<Number> weights, Meter& meter) {
  Sums<Number> sums{std::move(weights)};
  return circuit.evaluate(sums, meter);
}

static auto cheapest(const Circuit& circuit, const vector<u64>& costs, Meter& meter) {
  auto run = [&](auto cheapest) { return cheapest.answer(circuit.evaluate(cheapest, meter)); };
  if (std::accumulate(costs.begin(), costs.end(), u128{0}) > Cheapest<u64>::most_cost)
    return run(Cheapest<u128>(circuit.variables, costs));
  return run(Cheapest<u64>(circuit.variables, costs));
}

// Three little-endian 32-bit numbers for each gate: rest, left and right.
static nb::bytes gates_of(const Circuit& circuit) {
  const size_t count = circuit.size() - circuit.first_gate();
  if (!count) return nb::bytes("");
  return nb::bytes(&circuit[circuit.first_gate()], count * sizeof(Circuit::Gate));
}

static void extend(Circuit& circuit, const nb::bytes& gates) {
  require(gates.size() % sizeof(Circuit::Gate) == 0, "a gate is cut off");
  for (size_t at = 0; at < gates.size(); at += sizeof(Circuit::Gate)) {
    Circuit::Gate gate;
    std::copy_n(gates.c_str() + at, sizeof gate, reinterpret_cast<char*>(&gate));
    const u32 next = circuit.size();
    require(std::max({gate.rest, gate.left, gate.right}) < next, "a gate reads a later one");
    require(circuit.add(gate.rest, gate.left, gate.right) == next, "a gate does nothing");
  }
}

void bind_values(nb::module_& module) {
  nb::class_<Circuit>(module, "Circuit")
      .def_ro("variables", &Circuit::variables)
      .def_rw("spare_bytes", &Circuit::spare_bytes)
      .def("sum_naturals", &sum<Natural>, unlocked)
      .def("sum_rounded", &sum<Rounded>, unlocked)
      .def("sum_signed_naturals", &sum<Signed<Natural>>, unlocked)
      .def("sum_signed_rounded", &sum<Signed<Rounded>>, unlocked)
      .def("sum_optima", &sum<Optima>, unlocked)
      .def("cheapest", &cheapest, unlocked)
      .def("record", &Circuit::pruned, unlocked)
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
      .def("gates", &gates_of)
      .def("extend", &extend)
      .def("mentioned", &Circuit::mentioned, unlocked)
      .def("most_roundings", &most_roundings, unlocked)
      .def("residue_derivatives", &residue_derivatives, unlocked)
      .def("precise_derivatives", &precise_derivatives, unlocked)
      .def("absorb", &Circuit::absorb, unlocked);

  nb::class_<Picks>(module, "Picks")
      .def(nb::init<u32, const vector<u64>&, bool>())
      .def_ro("is_random", &Picks::is_random)
      .def("__len__", &Picks::size)
      .def("next", &Picks::next)
      .def("set_all", &Picks::set_all)
      .def("model", &Picks::model);
  bind_valuation<Natural>(module, "NaturalValuation");
  bind_valuation<Wide>(module, "WideValuation");
  bind_valuation<Signed<Natural>>(module, "SignedValuation");
}

}  // namespace ranksat
