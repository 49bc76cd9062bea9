// A SAT solver with clause learning. Simplification probes with it, MaxSAT takes bounds from it,
// and the branching evaluator closes its expectations with it.
#pragma once

#include "simplify/propagation.hpp"

namespace ranksat {

// Calls for a restart when the latest learned clauses are worse than usual, as Glucose does.
class Restarts {
 public:
  void note(u32 glue) {
    ++conflicts_;
    recent_glue_ += (glue - recent_glue_) / recent_window;
    usual_glue_ += (glue - usual_glue_) / std::min(conflicts_, usual_window);
  }
  bool is_due() const { return recent_glue_ > margin * usual_glue_; }
  void note_restart() { recent_glue_ = 0; }

 private:
  static constexpr double recent_window = 32, usual_window = 4096;  // in conflicts
  static constexpr double margin = 1.15;  // a smaller rise is taken for noise
  double recent_glue_ = 0, usual_glue_ = 0, conflicts_ = 0;
};

class Solver : public Propagator {
 public:
  Solver(const Clauses& clauses, Meter& meter) {
    while (level_.size() < clauses.variables) add_variable();
    for (u32 index = 0; index < clauses.size(); ++index) add_clause(clauses[index], meter);
  }

  // Is there a model with these literals? No answer means that the budget ended.
  std::optional<bool> solve(const vector<int>& assumptions, u64 budget, Meter& meter) {
    for (int literal : assumptions) checked_code(literal);
    core_.clear();
    if (!resume(assumptions, meter)) return false;
    activities_.start_queueing();
    Restarts restarts;
    while (meter.work() < budget) {
      if (const u32 conflict = propagate(meter); conflict != none) {
        refuted_ = depth() == 0;
        if (refuted_) return false;
        restarts.note(learn_and_backjump(conflict, meter));
        continue;
      }
      if (restarts.is_due()) {
        backtrack(assumptions.size());
        restarts.note_restart();
      }
      forget_if_due(meter);
      const bool assuming = depth() < assumptions.size();
      const u32 next = assuming ? code_of(assumptions[depth()]) : most_active(meter);
      if (next == none) return true;
      if (value_[next] < 0) {
        explain(next);
        return false;
      }
      decide(next);
    }
    return std::nullopt;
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
  // Leaves the first-UIP clause in `clause_`: its asserting literal, then one of the next level.
  // Returns its glue, the number of levels in it.
  u32 analyse(u32 conflict, Meter& meter) {
    resolve(conflict, meter);
    minimise();
    std::sort(clause_.begin() + 1, clause_.end(),
              [&](u32 one, u32 other) { return level_[one / 2] > level_[other / 2]; });
    u32 glue = 1;
    for (size_t i = 1; i < clause_.size(); ++i)
      glue += level_[clause_[i] / 2] != level_[clause_[i - 1] / 2];
    activities_.decay();
    return glue;
  }

 private:
  vector<int> core_;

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
      const span<u32> codes = literals(pivot == none ? conflict : reason_[pivot]);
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

  // Drops the literals whose reason lies within the clause, and clears the marks.
  void minimise() {
    auto is_outside = [&](u32 code) { return !seen_[code / 2] && level_[code / 2]; };
    auto is_needed = [&](u32 code) {
      const u32 reason = reason_[code / 2];
      return reason == none || std::ranges::any_of(literals(reason), is_outside);
    };
    const auto redundant = std::partition(clause_.begin() + 1, clause_.end(), is_needed);
    for (u32 code : clause_) seen_[code / 2] = false;
    clause_.erase(redundant, clause_.end());
  }

  // Returns the glue of the learned clause.
  u32 learn_and_backjump(u32 conflict, Meter& meter) {
    const u32 glue = analyse(conflict, meter);
    const size_t assigned = trail_.size();
    backtrack(clause_.size() > 1 ? level_[clause_[1] / 2] : 0);
    meter.spend(20 * (assigned - trail_.size()));
    assign(clause_[0], store(glue));
    return glue;
  }

  // The literal to decide next, or none if all are set.
  u32 most_active(Meter& meter) {
    activities_.drop_stale_entries_if_due();
    while (trail_.size() < level_.size()) {
      const u32 variable = activities_.pop(meter);
      if (!value_[2 * variable]) return 2 * variable + phase_[variable];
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
