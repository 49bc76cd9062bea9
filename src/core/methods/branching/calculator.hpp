// The arithmetic of a search, as a stack of values. The search says what to add and to multiply,
// and never sees a number, so it is written once for all semirings.
#pragma once

#include <deque>

#include "values/semirings.hpp"

namespace ranksat {

class Calculator {
 public:
  const u32 variables;

  explicit Calculator(u32 variables) : variables(variables) {}
  virtual ~Calculator() = default;

  // Pushes the value of these literals, given as codes, times that of these free variables.
  virtual void push(span<const u32> literals, span<const u32> free, Meter& meter) = 0;
  virtual void pop() = 0;
  // These two replace the top two values by one.
  virtual void add(Meter& meter) = 0;
  virtual void multiply(Meter& meter) = 0;

  // Stored values have the numbers of the memo's entries.
  virtual void store() = 0;
  virtual void recall(u32 entry) = 0;
  virtual void truncate(u32 entries) = 0;
  virtual void keep(const vector<bool>& is_kept) = 0;
  virtual size_t stored_bytes() const = 0;

  virtual void clear() = 0;

  // For another thread: an empty calculator that shares nothing with this one. There is none if
  // the values are not numbers, but point into the semiring.
  virtual bool can_fork() const = 0;
  virtual std::unique_ptr<Calculator> fork(Meter& meter) const = 0;
  virtual void push_result_of(const Calculator& fork) = 0;
};

// Copies of a long number count their owners, which two threads must not do at once.
inline auto unshared(const auto& number) { return number; }
inline Natural unshared(const Natural& number) { return Natural(number.limbs()); }
inline Signed<Natural> unshared(const Signed<Natural>& number) {
  return {unshared(number.plus), unshared(number.minus)};
}
inline Optima unshared(const Optima& optima) { return {optima.cost, unshared(optima.ways)}; }

// What a value holds outside itself, with malloc's own share.
inline size_t heap_bytes(const auto&) { return 0; }
inline size_t heap_bytes(const Natural& number) {
  const size_t limbs = number.limbs().size();
  return limbs > 1 ? sizeof(u64) * (limbs + 6) : 0;
}
inline size_t heap_bytes(const Signed<Natural>& number) {
  return heap_bytes(number.plus) + heap_bytes(number.minus);
}
inline size_t heap_bytes(const Optima& optima) { return heap_bytes(optima.ways); }

template <class Semiring>
class CalculatorIn final : public Calculator {
 public:
  using Value = typename Semiring::Value;
  Semiring semiring;

  // A variable that is not tracked weighs one either way.
  CalculatorIn(Semiring own, const vector<bool>& tracked, Meter& meter)
      : Calculator(tracked.size()),
        semiring(std::move(own)),
        tracked_(tracked.begin(), tracked.end()) {
    for (u32 code = 0; code < 2 * variables; ++code) {
      inputs_.push_back(tracked_[code / 2] ? semiring.input(code) : semiring.one());
      if (code % 2 == 0) continue;
      either_.push_back(inputs_[code - 1]);
      semiring.add_product(either_.back(), inputs_[code], semiring.one(), meter);
    }
  }

  // Of a search that has ended. It leaves nothing on the stack if there is no model.
  Value result() const { return stack_.empty() ? Value{} : stack_.back(); }

  void push(span<const u32> literals, span<const u32> free, Meter& meter) override {
    stack_.push_back(semiring.one());
    for (u32 variable : free) scale(stack_.back(), either_[variable], meter);
    for (u32 code : literals)
      if (tracked_[code / 2]) scale(stack_.back(), inputs_[code], meter);
  }
  void pop() override { stack_.pop_back(); }
  void add(Meter& meter) override {
    semiring.add_product(below_top(), stack_.back(), semiring.one(), meter);
    pop();
  }
  void multiply(Meter& meter) override {
    scale(below_top(), stack_.back(), meter);
    pop();
  }

  void store() override {
    stored_.push_back(stack_.back());
    stored_bytes_ += bytes_of(stored_.back());
  }
  void recall(u32 entry) override { stack_.push_back(stored_[entry]); }
  void truncate(u32 entries) override {
    for (; stored_.size() > entries; stored_.pop_back()) stored_bytes_ -= bytes_of(stored_.back());
  }
  void keep(const vector<bool>& is_kept) override {
    u32 kept = 0;
    for (u32 entry = 0; entry < stored_.size(); ++entry)
      if (is_kept[entry]) std::swap(stored_[kept++], stored_[entry]);
    truncate(kept);
  }
  size_t stored_bytes() const override { return stored_bytes_; }

  void clear() override {
    stack_.clear();
    truncate(0);
  }

  bool can_fork() const override { return has_numbers; }
  std::unique_ptr<Calculator> fork(Meter& meter) const override {
    if constexpr (has_numbers) {
      Semiring own;
      for (const Value& weight : semiring.weights) own.weights.push_back(unshared(weight));
      const vector<bool> tracked(tracked_.begin(), tracked_.end());
      return std::make_unique<CalculatorIn>(std::move(own), tracked, meter);
    }
    return nullptr;
  }
  void push_result_of(const Calculator& fork) override {
    stack_.push_back(dynamic_cast<const CalculatorIn&>(fork).result());
  }

 private:
  static constexpr bool has_numbers = std::is_same_v<Semiring, Sums<Value>>;

  vector<u8> tracked_;
  vector<Value> inputs_;  // by literal
  vector<Value> either_;  // by variable: the sum of its two literals
  vector<Value> stack_;
  std::deque<Value> stored_;  // which grows without a jump in memory
  size_t stored_bytes_ = 0;

  static size_t bytes_of(const Value& value) { return sizeof value + heap_bytes(value); }
  Value& below_top() { return stack_[stack_.size() - 2]; }

  void scale(Value& value, const Value& factor, Meter& meter) {
    Value product{};
    semiring.add_product(product, value, factor, meter);
    value = std::move(product);
  }
};

}  // namespace ranksat
