// A semiring gives the recurrence its meaning. It has a Value that starts at zero, `one()`,
// `add_product(sum, a, b, meter)`, and `input(i)`: the weight of the literal with code i or, past
// the literals, of falsifying a soft clause.
#pragma once

#include "model/clauses.hpp"
#include "values/numbers.hpp"

namespace ranksat {

// Sums of products of numbers. Inputs that are not listed weigh one.
template <class Number>
struct Sums {
  using Value = Number;
  vector<Number> weights;

  Value one() const { return Number::one(); }
  Value input(u32 index) const { return index < weights.size() ? weights[index] : one(); }
  void add_product(Value& sum, const Value& a, const Value& b, Meter& meter) const {
    sum.add_product(a, b, meter);
  }
};

// The least cost, with the variables that are true in an assignment that has it. Both are packed
// in one Word, so that a join step is an addition and a minimum.
template <class Word>
class Cheapest {
 public:
  static constexpr Word infinite = Word{1} << (8 * sizeof(Word) - 2);
  static constexpr Word most_cost = (infinite >> 32) - 1;  // of all inputs together

  // The cost, then 32 bits of witness. 0 is no variable, 1..n that one, and the rest are unions.
  struct Value {
    Word bits = infinite;
  };

  Cheapest(u32 variables, vector<u64> costs) : variables_(variables), costs_(std::move(costs)) {}

  Value one() const { return {0}; }
  Value input(u32 index) const {
    const bool is_positive = index < 2 * variables_ && index % 2 == 0;
    const Word cost = index < costs_.size() ? costs_[index] : 0;
    const u32 witness = is_positive ? index / 2 + 1 : 0;
    return {cost << 32 | witness};
  }

  void add_product(Value& sum, Value a, Value b, Meter&) {
    if (!u32(a.bits) || !u32(b.bits)) {  // with at most one witness, adding keeps it
      sum.bits = std::min(sum.bits, a.bits + b.bits);
      return;
    }
    const Word cost = (a.bits >> 32) + (b.bits >> 32);
    if (cost < sum.bits >> 32) sum.bits = cost << 32 | unite(a.bits, b.bits);
  }

  // The cost and the true variables, or nothing if there is no model.
  std::optional<std::pair<u64, vector<u32>>> answer(Value value) const {
    if (value.bits == infinite) return std::nullopt;
    vector<u32> true_variables, pending{u32(value.bits)};
    while (!pending.empty()) {
      const u32 witness = pending.back();
      pending.pop_back();
      if (witness > variables_) {
        for (u32 half : unions_[witness - variables_ - 1]) pending.push_back(half);
      } else if (witness) {
        true_variables.push_back(witness);
      }
    }
    return {{u64(value.bits >> 32), true_variables}};
  }

 private:
  u32 variables_;
  vector<u64> costs_;
  Buffer<std::array<u32, 2>> unions_;

  u32 unite(u32 one, u32 other) {
    if (variables_ + unions_.size() >= none) throw std::bad_alloc();
    unions_.push_back({one, other});
    return variables_ + unions_.size();
  }
};

}  // namespace ranksat
