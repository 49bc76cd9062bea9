// Circuits and their valuations, for Python.
#include "bindings/source.hpp"
#include "values/valuation.hpp"

namespace ranksat {

template <class Number>
void bind_valuation(nb::module_& module, const char* name) {
  using Bound = Valuation<Number>;
  auto bound = nb::class_<Bound>(module, name)
                   .def(nb::init<const Circuit&, const vector<Number>&, Meter&>(),
                        nb::keep_alive<1, 2>(), unlocked)
                   .def("total_without", &Bound::total_without, unlocked)
                   .def("derivatives", &Bound::derivatives, unlocked)
                   .def("model", &Bound::model, unlocked);
  if constexpr (requires { &Number::is_drawn_from; }) bound.def("sample", &Bound::sample, unlocked);
  if constexpr (std::is_same_v<Number, Wide>) bound.def("marginals", &marginals, unlocked);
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
      .def("gates", &gates_of)
      .def("extend", &extend)
      .def("mentioned", &Circuit::mentioned, unlocked)
      .def("absorb", &Circuit::absorb, unlocked);

  bind_valuation<Natural>(module, "NaturalValuation");
  bind_valuation<Wide>(module, "WideValuation");
  bind_valuation<Signed<Natural>>(module, "SignedValuation");
}

}  // namespace ranksat
