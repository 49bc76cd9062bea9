// Ordered decision diagrams (Bryant): the tables of a tree that is one line, where two states are
// the same whenever they leave the same function of the remaining variables.
#pragma once

#include <unordered_map>

#include "methods/diagrams/nodes.hpp"
#include "values/circuit.hpp"

namespace ranksat {

// A function is twice the number of its node, plus one for the negation. 0 is false and 1 is true.
class Diagrams : public Nodes {
 public:
  static constexpr u32 most_levels = 20'000;  // the recursion is this deep

  explicit Diagrams(u32 levels) : Nodes(levels), levels_(levels) {
    require(levels <= most_levels, "too many variables");
  }

  // What is left of a function once the variable of its top level, or of one above, has a value.
  u32 child(u32 function, u32 level, bool value) const {
    const Node& top = at(function);
    return top.level != level ? function : (value ? top.high : top.low) ^ (function & 1);
  }

  u32 variable(u32 level) {
    require(level < levels_, "no such level");
    return node(level, 0, 1);
  }

  // Both functions together, or nothing if the budget ends first. The next call then finds most
  // of that work in the cache.
  std::optional<u32> conjoin(u32 one, u32 other, u64 budget, Meter& meter) {
    require(std::max(one, other) / 2 < size(), "no such function");
    budget_ = budget;
    const u32 result = both(one, other, meter);
    if (result == none) return std::nullopt;
    return result;
  }

  // True where one value of that level's variable makes the function true. Budgeted likewise.
  std::optional<u32> hide(u32 function, u32 level, u64 budget, Meter& meter) {
    require(function / 2 < size() && level < levels_, "no such function");
    budget_ = budget;
    const u32 result = either_value(function, level, meter);
    if (result == none) return std::nullopt;
    return result;
  }

  // The nodes of a function, each after its children, or nothing if there are more than `most`.
  // Each is given as its own function, its level, and the functions if that is false and true.
  std::optional<vector<std::tuple<u32, u32, u32, u32>>> nodes(u32 function, size_t most) const {
    require(function / 2 < size(), "no such function");
    vector<std::tuple<u32, u32, u32, u32>> found;
    vector<bool> is_needed(size());
    is_needed[function / 2] = true;
    for (u32 number = function / 2; number; --number) {
      if (!is_needed[number]) continue;
      if (found.size() == most) return std::nullopt;
      const Node& own = at(2 * number);
      found.push_back({2 * number, own.level, own.low, own.high});
      is_needed[own.low / 2] = is_needed[own.high / 2] = true;
    }
    std::ranges::reverse(found);
    return found;
  }

  // Copies a function into a circuit, where `literals` has each level's gates for true and false.
  u32 record(u32 function, Circuit& circuit, const vector<u32>& literals, Meter& meter) const {
    require(function / 2 < size() && literals.size() == 2 * levels_, "bad function");
    for (u32 gate : literals) require(gate < circuit.size(), "no such gate");
    Recorder recorder{*this, circuit, literals, meter, vector<u32>(2 * size_t{size()}, none), {}};
    return recorder.from_level(0, function);
  }

 private:
  u32 levels_;
  u64 budget_ = 0;

  // Its `low` is never a negation.
  u32 node(u32 level, u32 low, u32 high) {
    if (low == high) return low;
    const u32 negation = low & 1;
    return find_or_add(level, low ^ negation, high ^ negation) + negation;
  }

  u32 both(u32 one, u32 other, Meter& meter) {
    if (one > other) std::swap(one, other);
    if (one == 0 || (one ^ other) == 1) return 0;
    if (one == 1 || one == other) return other;
    __builtin_prefetch(&at(one));
    __builtin_prefetch(&at(other));
    if (const Operation& known = cached(one, other); known.one == one && known.other == other)
      return known.result;
    meter.spend(work_per_step());
    if (meter.work() > budget_) return none;
    const u32 level = std::min(level_of(one), level_of(other));
    const u32 low = both(child(one, level, false), child(other, level, false), meter);
    if (low == none) return none;
    const u32 high = both(child(one, level, true), child(other, level, true), meter);
    if (high == none) return none;
    const u32 result = node(level, low, high);
    cached(one, other) = {one, other, result};
    return result;
  }

  u32 either_value(u32 function, u32 hidden, Meter& meter) {
    const u32 level = level_of(function);
    if (level > hidden) return function;
    const u32 if_false = child(function, level, false), if_true = child(function, level, true);
    if (level == hidden) {
      const u32 neither = both(if_false ^ 1, if_true ^ 1, meter);
      return neither == none ? none : neither ^ 1;
    }
    const u32 tag = ~hidden;  // no function has so high a number
    if (const Operation& known = cached(function, tag); known.one == function && known.other == tag)
      return known.result;
    meter.spend(work_per_step());
    if (meter.work() > budget_) return none;
    const u32 low = either_value(if_false, hidden, meter);
    if (low == none) return none;
    const u32 high = either_value(if_true, hidden, meter);
    if (high == none) return none;
    const u32 result = node(level, low, high);
    cached(function, tag) = {function, tag, result};
    return result;
  }

  struct Recorder {
    const Diagrams& diagrams;
    Circuit& circuit;
    const vector<u32>& literals;
    Meter& meter;
    vector<u32> gates;  // of each function
    std::unordered_map<u64, u32> free_ranges;

    // The gate for a function over all variables from this level on.
    u32 from_level(u32 level, u32 function) {
      if (!function) return 0;
      return circuit.add(0, all_free(level, diagrams.level_of(function)), gate_of(function));
    }

    u32 gate_of(u32 function) {
      if (function == 1) return 1;
      if (gates[function] != none) return gates[function];
      meter.spend(100);
      const u32 level = diagrams.level_of(function);
      u32 sum = 0;
      for (bool value : {true, false}) {
        const u32 rest = from_level(level + 1, diagrams.child(function, level, value));
        sum = circuit.add(sum, literals[2 * level + !value], rest);
      }
      return gates[function] = sum;
    }

    // Ranges are split at round numbers, so that they share their parts.
    u32 all_free(u32 first, u32 end) {
      if (first == end) return 1;
      const u64 key = u64{first} << 32 | end;
      if (const auto known = free_ranges.find(key); known != free_ranges.end())
        return known->second;
      if (first + 1 == end)
        return free_ranges[key] = circuit.add(literals[2 * first], literals[2 * first + 1], 1);
      const u32 middle = (end - 1) & -std::bit_floor(first ^ (end - 1));
      const u32 lower = all_free(first, middle);
      const u32 upper = all_free(middle, end);
      return free_ranges[key] = circuit.add(0, lower, upper);
    }
  };
};

}  // namespace ranksat
