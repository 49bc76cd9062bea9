// The plan for the elementwise join: sum out the variables in a given order, over full arrays.
//
// Each clause is a factor: its own weight where it is false, and one elsewhere. A step multiplies
// the clauses and earlier tables that mention a variable, and adds the two values of that variable.
// In every table, a variable that is summed out sooner has a higher bit of the index.
#pragma once

#include "decompose/lanes.hpp"
#include "model/clauses.hpp"

namespace ranksat {

class Contraction {
 public:
  static constexpr u32 most_bits = 40;
  static constexpr u32 block_bits = 9;  // a step works on so many entries that they stay in cache

  // Some bits of an index, and what they must be.
  struct Pattern {
    u64 mask = 0, bits = 0;

    bool matches(u64 index) const { return (index & mask) == bits; }
    auto operator<=>(const Pattern&) const = default;
  };
  // Where a clause is false: in the number of the slice, of the block, and within the block.
  struct Falsity {
    Pattern slice, block, entry;
    u32 clause;
  };
  struct Operand {
    u32 step;
    u64 mask;  // the bits of our index that its table has
  };
  struct Step {
    u32 variable = none;  // the bit above the result's bits; none if nothing is summed out
    u32 bits = 0;         // of the result's index
    vector<Operand> operands;
    vector<Falsity> clauses;  // sorted by block
    vector<u32> scope;        // only of a mini-bucket: its variables' places in the order
    double passes = 0;        // the entries that it computes, each as often as it is multiplied
    u64 place = 0;            // of the result, if a table's room is used again after its last use
    u64 lasting_place = 0;    // if all tables are kept

    u32 low_bits() const { return std::min(bits, block_bits); }
    u32 terms() const { return variable == none ? 1 : 2; }
    // In a slice that the clause matches. The index has the bit of the variable too.
    bool falsifies(const Falsity& clause, u64 index) const {
      return clause.block.matches(index >> low_bits()) && clause.entry.matches(index);
    }
  };

  const u32 variables, clauses;
  vector<u32> sliced;  // the variables that are fixed, by their bits in the number of a slice
  vector<Step> steps;  // each after its operands; the last has the total
  // The first steps are subtrees that can run side by side: each lies between two of these bounds.
  vector<u32> lane_bounds{0};
  double entries = 0, passes = 0;  // of all steps of one slice
  u64 room = 0, lasting_room = 0;

  // The last `fixed` variables of the order are sliced. No clause may hold a variable twice.
  // With `widest`, the steps are mini-buckets of that many bits: see mini_buckets.hpp.
  Contraction(const Clauses& formula, const vector<u32>& order, u32 fixed, u32 threads,
              Meter& meter, u32 widest = none)
      : variables(formula.variables), clauses(formula.size()), position_(variables, none) {
    require(order.size() == variables && fixed <= std::min(variables, most_bits), "bad order");
    for (u32 at = 0; at < variables; ++at) {
      require(order[at] < variables && position_[order[at]] == none, "bad order");
      position_[order[at]] = at;
    }
    summed_ = variables - fixed;
    sliced.assign(order.begin() + summed_, order.end());
    vector<vector<Factor>> buckets(summed_ + 1);
    auto file = [&](Factor factor) {
      buckets[factor.scope.empty() ? summed_ : factor.scope[0]].push_back(std::move(factor));
    };
    for (u32 clause = 0; clause < clauses; ++clause) file(factor_of(formula, clause));
    for (u32 at = 0; at < summed_; ++at) {
      meter.spend(600 + 200 * buckets[at].size());
      if (widest == none) {
        file(add_step(formula, std::move(buckets[at]), order[at]));
        continue;
      }
      for (vector<Factor>& members : dealt(std::move(buckets[at]), widest)) {
        const Factor product = add_step(formula, std::move(members), none);
        steps.back().scope = product.scope;
        file(add_step(formula, {product}, order[at]));
      }
    }
    add_step(formula, std::move(buckets[summed_]), none);
    sort_depth_first();
    put_lanes_first(threads, meter);
    place_tables();
  }

 private:
  using Scope = vector<u32>;  // positions in the order, ascending
  struct Factor {
    Scope scope;
    u32 step = none, clause = none;
  };
  // Tables are first multiplied among themselves if that needs this many bits fewer.
  static constexpr u32 grouping_gain = 2;
  static constexpr u32 least_bits_to_place = 4;    // so that every table starts at a cache line
  static constexpr double passes_per_step = 2000;  // what even the smallest step costs

  vector<u32> position_;
  u32 summed_;

  static Scope united(const Scope& one, const Scope& other) {
    Scope both;
    std::set_union(one.begin(), one.end(), other.begin(), other.end(), std::back_inserter(both));
    if (both.size() > most_bits) throw std::bad_alloc();
    return both;
  }

  static u64 bit_in(const Scope& scope, u32 position) {
    return u64{1} << (scope.end() - std::lower_bound(scope.begin(), scope.end(), position) - 1);
  }

  Factor factor_of(const Clauses& formula, u32 clause) const {
    Factor factor{{}, none, clause};
    for (int literal : formula[clause]) factor.scope.push_back(position_[variable_of(literal)]);
    std::sort(factor.scope.begin(), factor.scope.end());
    require(std::adjacent_find(factor.scope.begin(), factor.scope.end()) == factor.scope.end(),
            "a clause holds a variable twice");
    std::erase_if(factor.scope, [&](u32 position) { return position >= summed_; });
    return factor;
  }

  Falsity falsity_of(const Clauses& formula, u32 clause, const Scope& scope, u32 low_bits) const {
    Falsity falsity{{}, {}, {}, clause};
    for (int literal : formula[clause]) {
      const u32 position = position_[variable_of(literal)];
      const bool is_sliced = position >= summed_;
      const u64 bit = is_sliced ? u64{1} << (position - summed_) : bit_in(scope, position);
      const bool is_high = !is_sliced && bit >> low_bits;
      Pattern& pattern = is_sliced ? falsity.slice : is_high ? falsity.block : falsity.entry;
      const u64 own = is_high ? bit >> low_bits : bit;
      pattern.mask |= own;
      if (literal < 0) pattern.bits |= own;
    }
    return falsity;
  }

  Factor add_step(const Clauses& formula, vector<Factor> factors, u32 variable) {
    Scope scope;
    if (variable != none) scope.push_back(position_[variable]);
    for (const Factor& factor : factors) scope = united(scope, factor.scope);
    Step step;
    step.variable = variable;
    step.bits = scope.size() - (variable != none);
    for (const Factor& factor : grouped(formula, std::move(factors), scope.size())) {
      if (factor.clause != none) {
        step.clauses.push_back(falsity_of(formula, factor.clause, scope, step.low_bits()));
        continue;
      }
      Operand& operand = step.operands.emplace_back(Operand{factor.step, 0});
      for (u32 position : factor.scope) operand.mask |= bit_in(scope, position);
    }
    std::sort(step.clauses.begin(), step.clauses.end(),
              [](const Falsity& one, const Falsity& other) { return one.block < other.block; });
    count_work(step);
    steps.push_back(std::move(step));
    if (variable != none) scope.erase(scope.begin());
    return {scope, u32(steps.size() - 1), none};
  }

  // Deals the factors, largest first, into groups that each have at most these bits.
  static vector<vector<Factor>> dealt(vector<Factor> factors, u32 bits) {
    std::ranges::stable_sort(factors, std::greater{},
                             [](const Factor& one) { return one.scope.size(); });
    vector<vector<Factor>> groups;
    vector<Scope> scopes;
    for (Factor& factor : factors) {
      size_t best = groups.size(), least_growth = none;
      for (size_t at = 0; at < groups.size() && least_growth; ++at) {
        const size_t growth = std::ranges::count_if(factor.scope, [&](u32 position) {
          return !std::ranges::binary_search(scopes[at], position);
        });
        if (growth >= least_growth || scopes[at].size() + growth > bits) continue;
        best = at;
        least_growth = growth;
      }
      groups.resize(std::max(groups.size(), best + 1));
      scopes.resize(groups.size());
      scopes[best] = united(scopes[best], factor.scope);
      groups[best].push_back(std::move(factor));
    }
    return groups;
  }

  // Replaces small tables by their products, so that a large step has few operands.
  vector<Factor> grouped(const Clauses& formula, vector<Factor> factors, u32 bits) {
    if (bits <= block_bits) return factors;
    vector<Factor> result, tables;
    for (Factor& factor : factors)
      (factor.clause == none ? tables : result).push_back(std::move(factor));
    for (vector<Factor>& members : dealt(std::move(tables), bits - grouping_gain))
      result.push_back(members.size() > 1 ? add_step(formula, std::move(members), none)
                                          : std::move(members[0]));
    return result;
  }

  void count_work(Step& step) {
    const double size = std::ldexp(step.terms(), step.bits);
    double factors = 1 + step.operands.size();
    for (size_t at = 0; at < step.clauses.size(); ++at) {
      const Falsity& falsity = step.clauses[at];
      step.passes += 1 << step.low_bits();
      if (falsity.entry.mask && (at == 0 || step.clauses[at - 1].block != falsity.block))
        factors += std::ldexp(1, -std::popcount(falsity.block.mask));
    }
    step.passes += size * factors;
    entries += size;
    passes += step.passes;
  }

  // Finishes one subtree before it begins the next, so that few tables wait at any time.
  void sort_depth_first() {
    vector<u32> order, pending{u32(steps.size() - 1)};
    while (!pending.empty()) {
      order.push_back(pending.back());
      pending.pop_back();
      for (const Operand& operand : steps[order.back()].operands) pending.push_back(operand.step);
    }
    std::ranges::reverse(order);
    reorder(order);
  }

  void put_lanes_first(u32 threads, Meter& meter) {
    vector<u32> first(steps.size()), order;
    for (u32 at = 0; at < steps.size(); ++at)
      first[at] = steps[at].operands.empty() ? at : first[steps[at].operands[0].step];
    auto cost_of = [&](u32 at) { return steps[at].passes + passes_per_step; };
    vector<bool> is_in_lane(steps.size());
    for (u32 root : choose_lanes(first, threads, cost_of, meter)) {
      for (u32 at = first[root]; at <= root; ++at) {
        order.push_back(at);
        is_in_lane[at] = true;
      }
      lane_bounds.push_back(order.size());
    }
    if (order.empty()) return;
    for (u32 at = 0; at < steps.size(); ++at)
      if (!is_in_lane[at]) order.push_back(at);
    reorder(order);
  }

  void reorder(const vector<u32>& order) {
    vector<u32> number(steps.size());
    vector<Step> sorted;
    for (u32 at : order) {
      number[at] = sorted.size();
      sorted.push_back(std::move(steps[at]));
      for (Operand& operand : sorted.back().operands) operand.step = number[operand.step];
    }
    steps = std::move(sorted);
  }

  // No lane uses the room of another.
  void place_tables() {
    for (size_t lane = 0; lane + 1 < lane_bounds.size(); ++lane)
      place_tables(lane_bounds[lane], lane_bounds[lane + 1]);
    place_tables(lane_bounds.back(), steps.size());
  }

  void place_tables(u32 first, u32 last) {
    vector<u64> free_places[most_bits + 1];
    auto bits_of = [](const Step& step) { return std::max(step.bits, least_bits_to_place); };
    for (Step& step : span(steps).subspan(first, last - first)) {
      const u64 size = u64{1} << bits_of(step);
      vector<u64>& places = free_places[bits_of(step)];
      if (places.empty()) places.push_back(std::exchange(room, room + size));
      step.place = places.back();
      places.pop_back();
      step.lasting_place = std::exchange(lasting_room, lasting_room + size);
      for (const Operand& operand : step.operands)
        free_places[bits_of(steps[operand.step])].push_back(steps[operand.step].place);
    }
  }
};

}  // namespace ranksat
