// Local search for a cheap assignment. It flips the variable that gains the most, and where none
// gains, makes the false clauses count for more (clause weighting, as in SATLike by Lei and Cai).
#pragma once

#include "model/clauses.hpp"
#include "runtime/random.hpp"

namespace ranksat {

class LocalSearch {
 public:
  // A negative cost marks a hard clause. No clause may be empty, or hold a variable twice.
  LocalSearch(const Clauses& clauses, const vector<double>& costs, u64 seed, Meter& meter)
      : clauses_(clauses),
        occurs_(clauses.occurrences(meter)),
        costs_(costs),
        states_(clauses.size()),
        variables_(clauses.variables),
        random_{seed} {
    require(costs.size() == clauses.size(), "one cost for each clause");
    double total = 0, soft = 0;
    for (u32 index = 0; index < clauses.size(); ++index) {
      require(!clauses[index].empty(), "a clause is empty");
      total += std::max(costs[index], 0.0);
      soft += costs[index] > 0;
    }
    mean_cost_ = total > 0 ? total / soft : 1;
    for (u32 index = 0; index < clauses.size(); ++index) {
      State& state = states_[index];
      for (int literal : clauses[index])
        if (literal < 0) state.count(variable_of(literal), 1);
      if (!state.true_count) note_false(index, true);
      raise(index);
    }
  }

  // The true variables of the best assignment found within the budget, if it beats earlier ones.
  std::optional<vector<u32>> run(u64 budget, Meter& meter) {
    std::optional<vector<u32>> found;
    while (meter.work() < budget) {
      if (false_[hard].empty() && cost_ < best_cost_) {
        best_cost_ = cost_;
        found.emplace();
        for (u32 variable = 0; variable < variables_.size(); ++variable)
          if (variables_[variable].is_true) found->push_back(variable + 1);
        meter.spend(variables_.size());
      }
      if (false_[hard].empty() && false_[soft].empty()) break;
      flip(choose(meter), meter);
    }
    return found;
  }

 private:
  static constexpr int soft = 0, hard = 1;
  static constexpr u32 sampled = 15;  // gaining variables, of which the best is flipped
  static constexpr double step = 16;  // by which a hard clause's weight rises
  static constexpr u64 raises_per_relaxation = 10;

  struct State {
    std::int64_t weight = 0;
    u32 true_count = 0, true_sum = 0;  // with one true variable, the sum is that variable
    u32 position = 0;                  // among the false clauses

    void count(u32 variable, int change) {
      true_count += change;
      true_sum += change * variable;
    }
  };
  struct Variable {
    std::int64_t gain = 0;
    u64 flipped_at = 0;
    bool is_true = false, is_listed = false;
  };

  const Clauses& clauses_;
  Lists<u32> occurs_;
  vector<double> costs_;
  vector<State> states_;
  vector<Variable> variables_;
  vector<u32> false_[2];
  vector<u32> gaining_;  // may still list variables that no longer gain
  vector<u32> raised_;   // the soft clauses above their first weight
  double mean_cost_, cost_ = 0, best_cost_ = INFINITY;
  u64 flips_ = 0, raises_ = 0;
  Random random_;

  void add_gain(u32 variable, std::int64_t change) {
    Variable& own = variables_[variable];
    own.gain += change;
    if (own.gain > 0 && !std::exchange(own.is_listed, true)) gaining_.push_back(variable);
  }

  // Adds to the gains what a weight on this clause, as it stands, contributes.
  void credit(u32 clause, std::int64_t weight) {
    const State& state = states_[clause];
    if (state.true_count == 1) add_gain(state.true_sum, -weight);
    if (state.true_count == 0)
      for (int literal : clauses_[clause]) add_gain(variable_of(literal), weight);
  }

  std::int64_t step_of(u32 clause) const {
    return costs_[clause] < 0 ? step : std::ceil(step / 2 * costs_[clause] / mean_cost_);
  }

  void raise(u32 clause) {
    const std::int64_t own_step = step_of(clause);
    if (own_step && costs_[clause] >= 0 && states_[clause].weight == own_step)
      raised_.push_back(clause);
    states_[clause].weight += own_step;
    credit(clause, own_step);
  }

  // Soft clauses slowly return to their first weights.
  void relax(Meter& meter) {
    meter.spend(10 * raised_.size());
    std::erase_if(raised_, [&](u32 clause) {
      const std::int64_t own_step = step_of(clause);
      credit(clause, -own_step);
      return (states_[clause].weight -= own_step) == own_step;
    });
  }

  void note_false(u32 clause, bool is_false) {
    vector<u32>& list = false_[costs_[clause] < 0];
    cost_ += (is_false ? 1 : -1) * std::max(costs_[clause], 0.0);
    if (is_false) {
      states_[clause].position = list.size();
      list.push_back(clause);
      return;
    }
    states_[list.back()].position = states_[clause].position;
    list[states_[clause].position] = list.back();
    list.pop_back();
  }

  void flip(u32 variable, Meter& meter) {
    Variable& own = variables_[variable];
    own.is_true = !own.is_true;
    own.flipped_at = ++flips_;
    for (int change : {1, -1})
      for (u32 clause : occurs_[2 * variable + (own.is_true != (change > 0))]) {
        State& state = states_[clause];
        const bool was_false = !state.true_count;
        credit(clause, -state.weight);
        state.count(variable, change);
        credit(clause, state.weight);
        const bool has_changed = was_false != !state.true_count;
        if (has_changed) note_false(clause, !was_false);
        meter.spend(has_changed ? 10 + 3 * clauses_[clause].size() : 8);
      }
  }

  // The one that gains more or, among equals, has rested longer.
  u32 better(u32 one, u32 other) const {
    if (one == none) return other;
    const Variable &first = variables_[one], &second = variables_[other];
    const bool wins =
        std::pair(first.gain, second.flipped_at) > std::pair(second.gain, first.flipped_at);
    return wins ? one : other;
  }

  u32 choose(Meter& meter) {
    u32 best = none;
    for (u32 tries = 0; tries < std::min<size_t>(sampled, 2 * gaining_.size());) {
      u32& drawn = gaining_[random_() % gaining_.size()];
      meter.spend(10);
      if (variables_[drawn].gain > 0) {
        best = better(best, drawn);
        ++tries;
        continue;
      }
      variables_[drawn].is_listed = false;
      drawn = gaining_.back();
      gaining_.pop_back();
    }
    if (best != none) return best;
    const bool is_too_costly = cost_ >= best_cost_;
    for (int kind : {hard, soft}) {
      if (kind == soft && !is_too_costly) break;
      for (u32 clause : false_[kind]) raise(clause);
      meter.spend(20 + 10 * false_[kind].size());
    }
    if (is_too_costly && ++raises_ % raises_per_relaxation == 0) relax(meter);
    const vector<u32>& list = false_[false_[hard].empty() ? soft : hard];
    for (int literal : clauses_[list[random_() % list.size()]])
      best = better(best, variable_of(literal));
    return best;
  }
};

}  // namespace ranksat
