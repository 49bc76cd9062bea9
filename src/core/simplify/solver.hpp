// A SAT solver with clause learning. Simplification probes with it, MaxSAT takes bounds from it,
// and the branching evaluator closes its expectations with it.
#pragma once

#include "simplify/patience.hpp"
#include "simplify/propagation.hpp"
#include "simplify/restarts.hpp"

namespace ranksat {

class Solver : public Propagator {
 public:
  Solver(const Clauses& clauses, Meter& meter) {
    while (level_.size() < clauses.variables) add_variable();
    make_room_for(clauses);
    for (u32 index = 0; index < clauses.size(); ++index) add_clause(clauses[index], meter);
  }

  // Is there a model with these literals? No answer means that the budget ended. It only does so at
  // a conflict, so that asking again always gets further.
  std::optional<bool> solve(const vector<int>& assumptions, u64 budget, Meter& meter) {
    for (int literal : assumptions) checked_code(literal);
    core_.clear();
    bool has_budget = meter.work() < budget;
    if (!resume(assumptions, meter)) return false;
    saves_phases_ = true;
    target_.resize(level_.size(), none);
    retraced_ = 0;
    while (has_budget) {
      if (const u32 conflict = propagate(meter); conflict != none) {
        refuted_ = depth() == 0;
        if (refuted_) return false;
        retraced_ = last_model_.size();
        if (restarts_.is_steady()) keep_longest_trail();
        restarts_.note(learn_and_backjump(conflict, meter));
        has_budget = meter.work() < budget;
        continue;
      }
      if (restarts_.is_due()) {
        backtrack(assumptions.size());
        restarts_.note_restart();
        if (!restarts_.is_steady()) longest_ = 0;
      }
      forget_if_due(meter);
      const bool assuming = depth() < assumptions.size();
      const u32 next = assuming ? code_of(assumptions[depth()]) : most_active(meter);
      if (next == none) {
        restarts_.note_answer();
        if (expects_models_) last_model_ = trail_;
        return true;
      }
      if (value_[next] < 0) {
        restarts_.note_answer();
        explain(next);
        return false;
      }
      decide(next);
    }
    return std::nullopt;
  }

  // One of many questions that hope for no model. `left` says how many more there are.
  bool refutes(const vector<int>& assumptions, size_t left, Patience& patience, Meter& meter) {
    const bool is_refuted = solve(assumptions, patience.deadline(left), meter) == false;
    if (is_refuted) patience.note_gain();
    return is_refuted;
  }

  // After `solve`: the model, or the assumptions that cannot all hold.
  vector<int> model() const {
    vector<int> literals;
    for (u32 code = 0; code < value_.size(); code += 2)
      literals.push_back(literal_of(code + (value_[code] <= 0)));
    return literals;
  }
  vector<int> core() const { return core_; }

 protected:
  // Most questions will have a model near the last one. So the variables are set in that one's
  // order until the first conflict, which spares the queue of activities.
  bool expects_models_ = false;

  // Leaves the first-UIP clause in `clause_`: its asserting literal, then one of the next level.
  // Returns its glue, the number of levels in it.
  u32 analyse(u32 conflict, Meter& meter) {
    resolve(conflict, meter);
    minimise(meter);
    std::sort(clause_.begin() + 1, clause_.end(),
              [&](u32 one, u32 other) { return level_[one / 2] > level_[other / 2]; });
    u32 glue = 1;
    for (size_t i = 1; i < clause_.size(); ++i)
      glue += level_[clause_[i] / 2] != level_[clause_[i - 1] / 2];
    activities_.decay();
    return glue;
  }

  // Prepares the question whether these unset variables, which ascend, can be set without a
  // conflict. The levels so far are not touched.
  void confine_to(span<const u32> variables) {
    activities_.clear_queue();
    for (u32 variable : variables) activities_.enqueue(variable);
    confined_.assign(variables.begin(), variables.end());
    open_level();
    floor_ = depth();
  }

  // Gives that question up, if there is one.
  void end_confinement() {
    saves_phases_ = false;
    if (floor_) backtrack(std::exchange(floor_, 0) - 1);
  }

  // The answer to that question, unless the budget ends first.
  std::optional<bool> solve_confined(u64 budget, Meter& meter) {
    saves_phases_ = true;
    std::optional<bool> has_model;
    while (!has_model && meter.work() < budget) {
      if (const u32 conflict = propagate(meter); conflict != none) {
        if (depth() > floor_) {
          restarts_.note(learn_and_backjump(conflict, meter));
        } else {
          store(analyse(conflict, meter));
          has_model = false;
        }
        continue;
      }
      if (restarts_.is_due()) {
        backtrack(floor_);
        restarts_.note_restart();
      }
      forget_if_due(meter);
      const u32 next = most_active_confined(meter);
      if (next == none) has_model = true;
      else decide(next);
    }
    if (!has_model) return std::nullopt;
    restarts_.note_answer();
    for (u32 variable : confined_)
      if (value_[2 * variable]) phase_[variable] = value_[2 * variable] < 0;
    end_confinement();
    return has_model;
  }

 private:
  vector<u32> confined_;  // ascending
  u32 floor_ = 0;         // the level below which no conflict jumps back

  u32 most_active_confined(Meter& meter) {
    while (!activities_.is_queue_empty()) {
      const u32 variable = activities_.pop();
      meter.spend(40);
      if (!value_[2 * variable] && std::ranges::binary_search(confined_, variable))
        return 2 * variable + phase_[variable];
    }
    return none;
  }

  vector<u32> last_model_;  // its trail
  size_t retraced_ = 0;     // how much of that has been followed
  vector<int> core_;
  Restarts restarts_;
  vector<u32> target_;  // by variable: its literal in the longest trail, or none
  size_t longest_ = 0;
  vector<u32> marked_;  // the variables whose marks must be cleared

  // Keeps the levels that already hold the first assumptions, but not the last level, whose
  // propagation may be unfinished. Returns false if the clauses are refuted.
  bool resume(const vector<int>& assumptions, Meter& meter) {
    u32 kept = 0;
    const size_t most = std::min<size_t>(depth() ? depth() - 1 : 0, assumptions.size());
    while (kept < most && decisions_[kept] == code_of(assumptions[kept])) ++kept;
    meter.spend(2 * assumptions.size());
    if (!kept || refuted_) return settle(meter);
    backtrack(kept);
    return true;
  }

  // Resolves the conflict with reasons, the latest first, until one literal of this level is left.
  // The other literals of the clause stay marked as seen.
  void resolve(u32 conflict, Meter& meter) {
    clause_.assign(1, none);
    size_t at = trail_.size();
    u32 open = 0;  // seen literals of this level
    u32 pivot = none;
    do {
      const u32 reason = pivot == none ? conflict : reason_[pivot];
      const span<u32> codes = literals(reason);
      note_use(reason);
      for (u32 code : codes) {
        const u32 variable = code / 2;
        if (variable == pivot || seen_[variable] || !level_[variable]) continue;
        seen_[variable] = true;
        activities_.bump(variable);
        if (level_[variable] == depth()) ++open;
        else clause_.push_back(code);
      }
      meter.spend(40 + 8 * codes.size());
      --at;
      while (!seen_[trail_[at] / 2]) --at;
      pivot = trail_[at] / 2;
      seen_[pivot] = false;
      --open;
    } while (open > 0);
    clause_[0] = trail_[at] ^ 1;
    meter.spend(100 * clause_.size() + 2 * (trail_.size() - at));
  }

  // Drops the literals that follow from the others, and clears the marks.
  void minimise(Meter& meter) {
    u64 levels = 0;
    for (u32 code : clause_) {
      marked_.push_back(code / 2);
      levels |= u64{1} << level_[code / 2] % 64;
    }
    auto is_needed = [&](u32 code) { return !follows(code / 2, levels, 0); };
    clause_.erase(std::partition(clause_.begin() + 1, clause_.end(), is_needed), clause_.end());
    for (u32 variable : marked_) seen_[variable] = false;
    meter.spend(60 * marked_.size());
    marked_.clear();
  }

  // Do the reasons of this variable lead back to the clause alone? `levels` has a bit for each of
  // the clause's levels.
  bool follows(u32 variable, u64 levels, u32 steps) {
    constexpr u8 independent = 2;
    constexpr u32 most_steps = 100;
    if (reason_[variable] == none || !(levels >> level_[variable] % 64 & 1)) return false;
    for (u32 code : literals(reason_[variable])) {
      const u32 other = code / 2;
      if (other == variable || !level_[other]) continue;
      if (!seen_[other] && steps < most_steps) {
        seen_[other] = follows(other, levels, steps + 1) ? 1 : independent;
        marked_.push_back(other);
      }
      if (seen_[other] != 1) return false;
    }
    return true;
  }

  // Returns the glue of the learned clause.
  u32 learn_and_backjump(u32 conflict, Meter& meter) {
    const u32 glue = analyse(conflict, meter);
    const size_t assigned = trail_.size();
    backtrack(std::max(floor_, clause_.size() > 1 ? level_[clause_[1] / 2] : 0));
    meter.spend(20 * (assigned - trail_.size()));
    assign(clause_[0], store(glue));
    return glue;
  }

  // A steady search heads back to the most literals that it has had without a conflict.
  void keep_longest_trail() {
    if (level_starts_.back() <= longest_) return;
    longest_ = level_starts_.back();
    for (u32 code : span(trail_).first(longest_)) target_[code / 2] = code;
  }

  // The literal to decide next, or none if all are set.
  u32 most_active(Meter& meter) {
    while (retraced_ < last_model_.size()) {
      const u32 variable = last_model_[retraced_++] / 2;
      meter.spend(3);
      if (!value_[2 * variable]) return 2 * variable + phase_[variable];
    }
    while (trail_.size() < level_.size()) {
      const u32 variable = activities_.pop();
      meter.spend(80);
      if (value_[2 * variable]) continue;
      const bool has_target = restarts_.is_steady() && target_[variable] != none;
      return has_target ? target_[variable] : 2 * variable + phase_[variable];
    }
    return none;
  }

  // Collects the assumptions that made the assumption `failed` false.
  void explain(u32 failed) {
    core_.push_back(literal_of(failed));
    seen_[failed / 2] = true;
    for (size_t at = trail_.size(); at--;) {
      const u32 variable = trail_[at] / 2;
      if (seen_[variable] && level_[variable]) {
        if (reason_[variable] == none) core_.push_back(literal_of(trail_[at]));
        else
          for (u32 code : literals(reason_[variable])) seen_[code / 2] = true;
      }
      seen_[variable] = false;
    }
  }
};

}  // namespace ranksat
