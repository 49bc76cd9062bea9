// A semiring gives the recurrence its meaning. It has a Value that starts at zero, `one()`,
// `add_product(sum, a, b)`, and `input(i)`: the weight of the literal with code i or, past the
// literals, of falsifying a soft clause. One that threads can share has `fork(meter)`: a copy for a
// thread that reads other inputs.
#pragma once

#include <mutex>

#include "model/clauses.hpp"
#include "values/numbers.hpp"

namespace ranksat {

// Sums of products of numbers. Inputs that are not listed weigh one.
template <class Number>
struct Sums {
  using Value = Number;
  const vector<Number>& weights;
  Meter& meter;

  Sums fork(Meter& own) const { return {weights, own}; }
  Value one() const { return Number::one(); }
  Value input(u32 index) const { return index < weights.size() ? weights[index] : one(); }
  void add_product(Value& sum, const Value& a, const Value& b) { sum.add_product(a, b, meter); }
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

  Cheapest(u32 variables, const vector<u64>& costs) : variables_(variables), costs_(costs) {}

  Cheapest fork(Meter&) const {
    Cheapest copy(variables_, costs_);
    copy.unions_ = unions_;
    return copy;
  }
  Value one() const { return {0}; }
  Value input(u32 index) const {
    const bool is_positive = index < 2 * variables_ && index % 2 == 0;
    const Word cost = index < costs_.size() ? costs_[index] : 0;
    const u32 witness = is_positive ? index / 2 + 1 : 0;
    return {cost << 32 | witness};
  }

  void add_product(Value& sum, Value a, Value b) {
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
        const u32 at = witness - variables_ - 1;
        for (u32 half : unions_->pages[at / page_size][at % page_size]) pending.push_back(half);
      } else if (witness) {
        true_variables.push_back(witness);
      }
    }
    return {{u64(value.bits >> 32), true_variables}};
  }

 private:
  using Union = std::array<u32, 2>;
  static constexpr u32 page_size = 1024;            // so that threads seldom take the lock
  static constexpr u32 most_unions = u32{1} << 31;  // a witness must fit in 32 bits

  // Each fork fills one page at a time.
  struct Unions {
    std::mutex growing;
    vector<vector<Union>> pages;
  };

  u32 variables_;
  const vector<u64>& costs_;
  std::shared_ptr<Unions> unions_ = std::make_shared<Unions>();
  Union* page_ = nullptr;
  u32 next_ = 0;

  u32 unite(u32 one, u32 other) {
    if (next_ % page_size == 0) open_page();
    page_[next_ % page_size] = {one, other};
    ++next_;
    return variables_ + next_;
  }

  [[gnu::noinline]] void open_page() {
    const std::lock_guard locked(unions_->growing);
    next_ = unions_->pages.size() * page_size;
    if (next_ >= most_unions) throw std::bad_alloc();
    page_ = unions_->pages.emplace_back(page_size).data();
  }
};

}  // namespace ranksat
