// The minimal models of a decision diagram, by Rauzy's algorithm.
#pragma once

#include "methods/diagrams/diagrams.hpp"

namespace ranksat {

// Families of sets as a zero-suppressed diagram (Minato): `high` has the sets with the level's
// variable, and `low` those without. 0 has no set, and 1 only the empty one. In each family here,
// no set contains another.
class MinimalSets : Nodes {
 public:
  MinimalSets(const Diagrams& diagrams, Meter& meter)
      : Nodes(diagrams.level_of(0)), diagrams_(diagrams), meter_(meter) {
    spare_bytes = diagrams.spare_bytes;
  }

  // A gate that is the sum, over a function's minimal models, of the product of their true
  // variables. `variables` has the gate of each level.
  u32 record(u32 function, Circuit& circuit, const vector<u32>& variables) {
    require(function / 2 < diagrams_.size() && variables.size() == level_of(0), "bad function");
    for (u32 gate : variables) require(gate < circuit.size(), "no such gate");
    vector<u32> families(2 * size_t{diagrams_.size()}, none);
    const u32 family = minimal(function, families);
    vector<u32> gates(size(), none);
    return gate_of(family, circuit, variables, gates);
  }

 private:
  const Diagrams& diagrams_;
  Meter& meter_;

  u32 node(u32 level, u32 low, u32 high) { return high ? find_or_add(level, low, high) : low; }

  // A model with the top variable is minimal if the rest of it is, and contains no model without
  // that variable. This holds whether or not the function is monotone.
  u32 minimal(u32 function, vector<u32>& known) {
    if (function <= 1) return function;
    if (known[function] != none) return known[function];
    meter_.spend(work_per_step());
    const u32 level = diagrams_.level_of(function);
    const u32 low = minimal(diagrams_.child(function, level, false), known);
    const u32 high = low == 1 ? 0 : minimal(diagrams_.child(function, level, true), known);
    return known[function] = node(level, low, without_supersets(high, low));
  }

  // The sets of the family that contain none of the others.
  u32 without_supersets(u32 family, u32 others) {
    if (!family || others == 1) return 0;
    if (family == 1) return 1;
    const Node own = at(family);
    for (; level_of(others) < own.level; others = at(others).low) meter_.spend(2);
    if (!others) return family;
    if (others == family) return 0;
    if (const Operation& known = cached(family, others);
        known.one == family && known.other == others)
      return known.result;
    meter_.spend(work_per_step());
    const Node other = level_of(others) == own.level ? at(others) : Node{own.level, others, 0, 0};
    const u32 low = without_supersets(own.low, other.low);
    const u32 high = without_supersets(without_supersets(own.high, other.high), other.low);
    const u32 result = node(own.level, low, high);
    cached(family, others) = {family, others, result};
    return result;
  }

  u32 gate_of(u32 family, Circuit& circuit, const vector<u32>& variables, vector<u32>& gates) {
    if (family <= 1) return family;
    if (gates[family / 2] != none) return gates[family / 2];
    meter_.spend(work_per_step());
    const u32 low = gate_of(at(family).low, circuit, variables, gates);
    const u32 high = gate_of(at(family).high, circuit, variables, gates);
    return gates[family / 2] = circuit.add(low, variables[level_of(family)], high);
  }
};

}  // namespace ranksat
