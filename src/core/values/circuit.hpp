// A recording of the recurrence: the semiring whose values are gates. It can be replayed in any
// other; valuation.hpp differentiates it and reads off models.
#pragma once

#include "values/semirings.hpp"

namespace ranksat {

class Circuit {
 public:
  struct Value {
    u32 gate = 0;  // 0 and 1 are those numbers; then come the literals, then the sums

    bool is_zero() const { return gate == 0; }
  };
  struct Gate {
    u32 rest, left, right;  // rest + left * right
  };

  u32 variables;
  u32 root = 0;
  u64 spare_bytes = ~u64{0};  // what one array of values may take

  // A variable that is not tracked weighs one either way, and leaves no trace in the circuit.
  explicit Circuit(vector<bool> tracked)
      : variables(tracked.size()), tracked_(std::move(tracked)) {}

  u32 first_gate() const { return 2 + 2 * variables; }
  u32 size() const { return first_gate() + gates_.size(); }
  const Gate& operator[](u32 gate) const { return gates_[gate - first_gate()]; }

  Value one() const { return {1}; }
  Value input(u32 code) const { return {tracked_.at(code / 2) ? 2 + code : 1}; }
  void add_product(Value& sum, Value a, Value b, Meter&) {
    sum.gate = add(sum.gate, a.gate, b.gate);
  }

  // The gate of rest + left * right. It is new unless zeros and ones make it an old one.
  u32 add(u32 rest, u32 left, u32 right) {
    if (!left || !right) return rest;
    if (!rest && (left == 1 || right == 1)) return left * right;
    if (size() == none) throw std::bad_alloc();
    gates_.push_back({rest, left, right});
    return size() - 1;
  }

  // Replays the gates that the root needs, and frees each value after its last use.
  template <class Semiring>
  typename Semiring::Value evaluate(Semiring& semiring, Meter& meter) const {
    const vector<u32> last_use = last_uses(meter);
    using Number = typename Semiring::Value;
    if (size() * sizeof(Number) > spare_bytes) throw std::bad_alloc();
    vector<Number> values(size());
    values[1] = semiring.one();
    for (u32 code = 0; code < 2 * variables; ++code) values[2 + code] = semiring.input(code);
    for (u32 gate = first_gate(); gate <= root; ++gate) {
      meter.spend(10);
      if (!last_use[gate]) continue;
      const auto [rest, left, right] = (*this)[gate];
      values[gate] = values[rest];
      semiring.add_product(values[gate], values[left], values[right], meter);
      for (u32 operand : {rest, left, right})
        if (last_use[operand] == gate) values[operand] = Number{};
    }
    return values[root];
  }

  // Copies another circuit into this one, with these gates for its literals. Returns its root.
  u32 absorb(const Circuit& other, const vector<u32>& inputs, Meter& meter) {
    require(&other != this && inputs.size() == 2 * other.variables, "one gate for each literal");
    for (u32 gate : inputs) require(gate < size(), "no such gate");
    struct Copier {
      using Value = u32;
      Circuit& target;
      const vector<u32>& inputs;
      u32 one() const { return 1; }
      u32 input(u32 code) const { return inputs[code]; }
      void add_product(u32& sum, u32 a, u32 b, Meter&) { sum = target.add(sum, a, b); }
    } copier{*this, inputs};
    return other.evaluate(copier, meter);
  }

  // A copy of the gates that the root needs.
  Circuit pruned(Meter& meter) const {
    Circuit copy(vector<bool>(variables, true));
    copy.root = evaluate(copy, meter).gate;
    return copy;
  }

  // For each variable, whether the root depends on one of its literals.
  vector<bool> mentioned(Meter& meter) const {
    const vector<u32> last_use = last_uses(meter);
    vector<bool> result(variables);
    for (u32 code = 0; code < 2 * variables; ++code)
      if (last_use[2 + code]) result[code / 2] = true;
    return result;
  }

 private:
  vector<bool> tracked_;
  Buffer<Gate> gates_;

  // For each gate, the last one that reads it, or 0 if the root does not need it.
  vector<u32> last_uses(Meter& meter) const {
    vector<u32> last_use(size(), 0);
    last_use[root] = none;
    for (u32 gate = root; gate >= first_gate(); --gate) {
      meter.spend(3);
      if (!last_use[gate]) continue;
      const auto [rest, left, right] = (*this)[gate];
      for (u32 operand : {rest, left, right}) last_use[operand] = std::max(last_use[operand], gate);
    }
    return last_use;
  }
};

}  // namespace ranksat
