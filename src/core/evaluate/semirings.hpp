// A semiring gives the recurrence its meaning. It has a Value that starts at zero, `one()`,
// `add_product(sum, a, b)`, and `input(i)`: the weight of the literal with code i or, past the
// literals, of falsifying a soft clause.
#pragma once

#include "../formula/clauses.hpp"
#include "numbers.hpp"

namespace ranksat {

// Sums of products of numbers. Inputs that are not listed weigh one.
template <class Number>
struct Sums {
  using Value = Number;
  const vector<Number>& weights;
  Meter& meter;

  Value one() const { return Number::one(); }
  Value input(u32 index) const { return index < weights.size() ? weights[index] : one(); }
  void add_product(Value& sum, const Value& a, const Value& b) { sum.add_product(a, b, meter); }
};

// The least cost, with the variables that are true in an assignment that has it.
class Cheapest {
 public:
  struct Value {
    u64 cost = 0;
    u32 witness = none;  // 0: no variable; 1..n: that one; above: the union of two witnesses
  };

  Cheapest(u32 variables, const vector<u64>& costs) : variables_(variables), costs_(costs) {}

  Value one() const { return {0, 0}; }
  Value input(u32 index) const {
    const bool is_positive = index < 2 * variables_ && index % 2 == 0;
    return {index < costs_.size() ? costs_[index] : 0, is_positive ? index / 2 + 1 : 0};
  }

  void add_product(Value& sum, const Value& a, const Value& b) {
    // Which of two terms wins cannot be predicted, so that choice takes no branch.
    const u64 cost = a.cost + b.cost;
    const bool wins = (a.witness != none) & (b.witness != none) & ((sum.witness == none) | (cost < sum.cost));
    sum.cost ^= (sum.cost ^ cost) & -u64{wins};
    sum.witness ^= (sum.witness ^ (a.witness | b.witness)) & -u32{wins};
    if (!((a.witness != 0) & (b.witness != 0) & wins)) return;
    if (unions_.size() >= u32{1} << 31) throw std::bad_alloc();
    unions_.push_back({a.witness, b.witness});
    sum.witness = variables_ + unions_.size();
  }

  using Answer = std::optional<std::pair<u64, vector<u32>>>;
  Answer answer(const Value& value) const {
    if (value.witness == none) return std::nullopt;
    vector<u32> true_variables, pending{value.witness};
    while (!pending.empty()) {
      const u32 witness = pending.back();
      pending.pop_back();
      if (witness > variables_)
        for (u32 half : unions_[witness - variables_ - 1]) pending.push_back(half);
      else if (witness) true_variables.push_back(witness);
    }
    return {{value.cost, true_variables}};
  }

 private:
  u32 variables_;
  const vector<u64>& costs_;
  Buffer<std::array<u32, 2>> unions_;
};

}  // namespace ranksat
