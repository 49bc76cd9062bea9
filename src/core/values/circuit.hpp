// A recording of the recurrence: the semiring whose values are gates. It can be replayed in any
// other, differentiated, and walked from the root to read off models.
#pragma once

#include "values/semirings.hpp"

namespace ranksat {

class Circuit {
 public:
  struct Value {
    u32 gate = 0;  // 0 and 1 are those numbers; then come the literals, then the sums
  };
  struct Gate {
    u32 rest, left, right;  // rest + left * right
  };

  const u32 variables;
  u32 root = 0;

  // A variable that is not tracked weighs one either way, and leaves no trace in the circuit.
  explicit Circuit(vector<bool> tracked)
      : variables(tracked.size()), tracked_(std::move(tracked)) {}

  u32 first_gate() const { return 2 + 2 * variables; }
  u32 size() const { return first_gate() + gates_.size(); }
  const Gate& operator[](u32 gate) const { return gates_[gate - first_gate()]; }

  Value one() const { return {1}; }
  Value input(u32 code) const { return {tracked_.at(code / 2) ? 2 + code : 1}; }
  void add_product(Value& sum, Value a, Value b) { sum.gate = add(sum.gate, a.gate, b.gate); }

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
    vector<u32> last_use(size(), 0);
    last_use[root] = none;
    for (u32 gate = root; gate >= first_gate(); --gate, meter.spend(3))
      if (const auto [rest, left, right] = (*this)[gate]; last_use[gate])
        for (u32 operand : {rest, left, right})
          last_use[operand] = std::max(last_use[operand], gate);
    using Number = typename Semiring::Value;
    if (size() * sizeof(Number) > spare_bytes) throw std::bad_alloc();
    vector<Number> values(size());
    values[1] = semiring.one();
    for (u32 code = 0; code < 2 * variables; ++code) values[2 + code] = semiring.input(code);
    for (u32 gate = first_gate(); gate <= root; ++gate, meter.spend(10)) {
      if (!last_use[gate]) continue;
      const auto [rest, left, right] = (*this)[gate];
      semiring.add_product(values[gate] = values[rest], values[left], values[right]);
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
      void add_product(u32& sum, u32 a, u32 b) { sum = target.add(sum, a, b); }
    } copier{*this, inputs};
    return other.evaluate(copier, meter);
  }

  u64 spare_bytes = ~u64{0};  // what one array of values may take

 private:
  vector<bool> tracked_;
  Buffer<Gate> gates_;
};

// The value of every gate under one set of weights, and the queries that read them.
template <class Number>
class Valuation {
 public:
  Valuation(const Circuit& circuit, const vector<Number>& weights, Meter& meter)
      : circuit_(circuit), root_(circuit.root) {
    if (2 * sizeof(Number) * circuit.size() > circuit.spare_bytes) throw std::bad_alloc();
    values_.resize(circuit.size());
    const Sums<Number> sums{weights, meter};
    values_[1] = sums.one();
    for (u32 code = 0; code < 2 * circuit.variables; ++code) values_[2 + code] = sums.input(code);
    for (u32 gate = circuit.first_gate(); gate <= root_; ++gate, meter.spend(10)) {
      const auto [rest, left, right] = circuit[gate];
      (values_[gate] = values_[rest]).add_product(values_[left], values_[right], meter);
    }
  }

  // The total with these literals false. Only the gates above them are computed again.
  Number total_without(const vector<u32>& codes, Meter& meter) {
    if (codes.empty()) return values_[root_];
    vector<u32> slot(values_.size());  // 0, or where the gate's new value is
    vector<Number> changed(2);
    for (u32 code : codes)
      require(code < 2 * circuit_.variables, "bad literal"), slot[2 + code] = 1;
    auto value = [&](u32 gate) -> Number& {
      return slot[gate] ? changed[slot[gate]] : values_[gate];
    };
    for (u32 gate = circuit_.first_gate(); gate <= root_; ++gate, meter.spend(2)) {
      const auto [rest, left, right] = circuit_[gate];
      if (!(slot[rest] | slot[left] | slot[right])) continue;
      Number sum = value(rest);
      sum.add_product(value(left), value(right), meter);
      slot[gate] = sum.is_zero() ? 1 : changed.size();
      if (!sum.is_zero()) changed.push_back(sum);
    }
    return value(root_);
  }

  // For each literal, the total over the models in which it is true: one backward pass.
  vector<Number> shares(Meter& meter) const {
    vector<Number> outside(values_.size()), result(2 * circuit_.variables);
    const Number one = outside[root_] = Number::one();
    for (u32 gate = root_; gate >= circuit_.first_gate(); --gate, meter.spend(20)) {
      const Number here = std::exchange(outside[gate], Number{});
      const auto [rest, left, right] = circuit_[gate];
      if (rest > 1) outside[rest].add_product(here, one, meter);
      if (left > 1) outside[left].add_product(here, values_[right], meter);
      if (right > 1) outside[right].add_product(here, values_[left], meter);
    }
    for (u32 code = 0; code < result.size(); ++code)
      result[code].add_product(outside[2 + code], values_[2 + code], meter);
    return result;
  }

  vector<int> sample(u64 seed, Meter& meter) const {
    Random random{seed};
    return walk(meter, [&](u32 gate, u32 rest) {
      return values_[rest].is_drawn_from(values_[gate], random);
    });
  }

  // The model that a list of choices starts, and the choices for the next model, if any.
  std::pair<vector<int>, std::optional<vector<bool>>> model(vector<bool> choices,
                                                            Meter& meter) const {
    size_t at = 0;
    vector<int> literals = walk(meter, [&](u32, u32) -> bool {
      if (at == choices.size()) choices.push_back(false);
      return choices[at++];
    });
    while (!choices.empty() && choices.back()) choices.pop_back();
    if (choices.empty()) return {literals, std::nullopt};
    choices.back() = true;
    return {literals, choices};
  }

 private:
  const Circuit& circuit_;
  u32 root_;
  vector<Number> values_;

  // Follows one term of each sum. `takes_rest` decides where both terms have a model.
  vector<int> walk(Meter& meter, auto takes_rest) const {
    require(!values_[root_].is_zero(), "there is no model");
    vector<int> literals(circuit_.variables);
    for (vector<u32> pending{root_}; !pending.empty(); meter.spend(20)) {
      const u32 gate = pending.back();
      pending.pop_back();
      if (gate < circuit_.first_gate()) {
        if (gate > 1) literals[gate / 2 - 1] = literal_of(gate - 2);
        continue;
      }
      const auto [rest, left, right] = circuit_[gate];
      if (!values_[rest].is_zero() &&
          (values_[left].is_zero() || values_[right].is_zero() || takes_rest(gate, rest)))
        pending.push_back(rest);
      else pending.push_back(left), pending.push_back(right);
    }
    return literals;
  }
};

// Each variable's share of the total. It is 0 or 1 only if that is exact.
inline vector<double> marginals(const Valuation<Wide>& valuation, Meter& meter) {
  const vector<Wide> shares = valuation.shares(meter);
  vector<double> result;
  for (size_t code = 0; code < shares.size(); code += 2) {
    Wide total = shares[code];
    total.add_product(shares[code + 1], Wide::one(), meter);
    const double least = shares[code].is_zero() ? 0 : std::nextafter(0.0, 1.0);
    const double most = shares[code + 1].is_zero() ? 1 : std::nextafter(1.0, 0.0);
    result.push_back(std::clamp(shares[code].share_of(total), least, most));
  }
  return result;
}

}  // namespace ranksat
