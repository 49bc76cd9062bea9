// Unit propagation with clause learning. Simplification probes with it, MaxSAT takes bounds from
// it, and the branching evaluator closes its expectations with it.
#pragma once

#include <queue>

#include "model/clauses.hpp"

namespace ranksat {

class Solver {
 public:
  Solver(const Clauses& clauses, Meter& meter) {
    while (level_.size() < clauses.variables) add_variable();
    for (u32 index = 0; index < clauses.size(); ++index) add_clause(clauses[index], meter);
  }

  int add_variable() {
    const size_t count = level_.size() + 1;
    value_.resize(2 * count), watches_.resize(2 * count);
    level_.resize(count), reason_.resize(count), seen_.resize(count);
    activity_.resize(count), queued_at_.resize(count, -1), phase_.resize(count, 1);
    if (is_queueing_) enqueue(count - 1);
    return count;
  }

  void add_clause(span<const int> literals, Meter& meter) {
    backtrack(0);
    meter.spend(40 + 5 * literals.size());
    clause_.clear();
    for (int literal : literals) clause_.push_back(checked_code(literal));
    std::ranges::sort(clause_);
    clause_.erase(std::unique(clause_.begin(), clause_.end()), clause_.end());
    if (std::ranges::any_of(clause_, [&](u32 code) { return value_[code] > 0; })) return;
    std::erase_if(clause_, [&](u32 code) { return value_[code] < 0; });
    if (clause_.empty()) refuted_ = true;
    else if (clause_.size() == 1) assign(clause_[0], none);
    else store(0);
  }

  // Is there a model with these literals? No answer means that the budget ended.
  std::optional<bool> solve(const vector<int>& assumptions, u64 budget, Meter& meter) {
    for (int literal : assumptions) checked_code(literal);
    core_.clear();
    if (!settle(meter)) return false;
    if (!std::exchange(is_queueing_, true)) requeue();
    for (double recent_glue = 0, usual_glue = 0, conflicts = 0; meter.work() < budget;) {
      if (const u32 conflict = propagate(meter); conflict != none) {
        if (depth() == 0) return !(refuted_ = true);
        const u32 glue = analyse(conflict, meter);
        const size_t assigned = trail_.size();
        backtrack(clause_.size() > 1 ? level_[clause_[1] / 2] : 0);
        meter.spend(20 * (assigned - trail_.size()));
        assign(clause_[0], store(glue));
        recent_glue += (glue - recent_glue) / 32;
        usual_glue += (glue - usual_glue) / std::min(++conflicts, 4096.0);
        continue;
      }
      if (recent_glue > 1.15 * usual_glue) backtrack(assumptions.size()), recent_glue = 0;
      forget_if_due(meter);
      const bool assuming = depth() < assumptions.size();
      const u32 next = assuming ? code_of(assumptions[depth()]) : most_active(meter);
      if (next == none) return true;
      if (value_[next] < 0) return explain(next), false;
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
  vector<std::int8_t> value_;  // by literal: 1 true, -1 false
  vector<double> activity_;
  vector<u8> phase_;
  bool refuted_ = false;
  double bump_ = 1;
  vector<u32> trail_, level_starts_, clause_;
  u32 newest_ = none;  // the clause learned last

  u32 depth() const { return level_starts_.size(); }
  span<u32> literals(u32 clause) { return {&arena_[clause + 2], arena_[clause]}; }

  u32 checked_code(int literal) const {
    require(literal && std::abs(long{literal}) <= long(level_.size()), "bad literal");
    return code_of(literal);
  }

  // Propagates at level 0. Returns whether the clauses may be satisfiable.
  bool settle(Meter& meter) {
    backtrack(0);
    refuted_ = refuted_ || propagate(meter) != none;
    return !refuted_;
  }

  void assign(u32 code, u32 reason) {
    value_[code] = 1, value_[code ^ 1] = -1;
    level_[code / 2] = depth(), reason_[code / 2] = reason;
    trail_.push_back(code);
  }

  void decide(u32 code) {
    level_starts_.push_back(trail_.size());
    if (!value_[code]) assign(code, none);
  }

  void backtrack(u32 level) {
    if (depth() <= level) return;
    for (u32 code : span(trail_).subspan(level_starts_[level])) {
      value_[code] = value_[code ^ 1] = 0;
      if (is_queueing_) phase_[code / 2] = code & 1, enqueue(code / 2);
    }
    trail_.resize(propagated_ = level_starts_[level]);
    level_starts_.resize(level);
  }

  // Returns a falsified clause, or none.
  u32 propagate(Meter& meter) {
    u32 conflict = none;
    while (conflict == none && propagated_ < trail_.size()) {
      const u32 falsified = trail_[propagated_++] ^ 1;
      vector<Watch>& watches = watches_[falsified];
      u64 work = 50 + 6 * watches.size();
      auto kept = watches.begin();
      for (Watch watch : watches) {
        if (value_[watch.other] <= 0 && conflict == none && !watch.is_binary) {
          const span<u32> clause = literals(watch.clause);
          watch.other = clause[0] ^= clause[1] ^ falsified;
          clause[1] = falsified;
          auto spare = value_[watch.other] > 0 ? clause.end() : clause.begin() + 2;
          for (work += 30; spare != clause.end() && value_[*spare] < 0; ++spare) work += 2;
          if (spare != clause.end()) {
            std::swap(clause[1], *spare);
            watches_[clause[1]].push_back(watch);
            continue;
          }
        }
        *kept++ = watch;
        if (conflict != none) continue;
        if (value_[watch.other] < 0) conflict = watch.clause;
        else if (!value_[watch.other]) assign(watch.other, watch.clause);
      }
      watches.erase(kept, watches.end());
      meter.spend(work);
    }
    return conflict;
  }

  // Leaves the first-UIP clause in `clause_`: its asserting literal, then one of the next level.
  // Returns its glue, the number of levels in it.
  u32 analyse(u32 conflict, Meter& meter) {
    clause_.assign(1, none);
    size_t at = trail_.size();
    for (u32 open = 0, pivot = none;; conflict = reason_[pivot]) {
      for (u32 code : literals(conflict)) {
        const u32 variable = code / 2;
        if (variable == pivot || seen_[variable] || !level_[variable]) continue;
        seen_[variable] = true;
        activity_[variable] += bump_;
        if (level_[variable] == depth()) ++open;
        else clause_.push_back(code);
      }
      meter.spend(40 + 8 * literals(conflict).size());
      do pivot = trail_[--at] / 2;
      while (!seen_[pivot]);
      seen_[pivot] = false;
      if (--open == 0) break;
    }
    clause_[0] = trail_[at] ^ 1;
    meter.spend(100 * clause_.size() + 2 * (trail_.size() - at));
    const auto redundant = std::partition(clause_.begin() + 1, clause_.end(), [&](u32 code) {
      return reason_[code / 2] == none ||
             std::ranges::any_of(literals(reason_[code / 2]),
                                 [&](u32 other) { return !seen_[other / 2] && level_[other / 2]; });
    });
    for (u32 code : clause_) seen_[code / 2] = false;
    clause_.erase(redundant, clause_.end());
    std::sort(clause_.begin() + 1, clause_.end(),
              [&](u32 one, u32 other) { return level_[one / 2] > level_[other / 2]; });
    u32 glue = 1;
    for (size_t i = 1; i < clause_.size(); ++i)
      glue += level_[clause_[i] / 2] != level_[clause_[i - 1] / 2];
    if ((bump_ *= 1.05) > 1e100) {
      for (double& activity : activity_) activity /= bump_;
      bump_ = 1;
      requeue();
    }
    return glue;
  }

  // Adds `clause_`. Glue 0 marks a clause of the formula.
  u32 store(u32 glue) {
    const u32 clause = arena_.size();
    if (clause + clause_.size() >= u32{1} << 31) throw std::bad_alloc();
    arena_.push_back(clause_.size()), arena_.push_back(glue), arena_.append(clause_);
    watch(clause);
    if (glue) newest_ = clause, ++learned_;
    return clause;
  }

  // Now and then, drops the worse half of the learned clauses.
  void forget_if_due(Meter& meter) {
    if (learned_ < patience_) return;
    learned_ = 0, patience_ += 300, newest_ = none;
    vector<u32> glues{2}, locked;
    for (u32 clause = 0; clause < arena_.size(); clause += 2 + arena_[clause])
      if (arena_[clause + 1] > 2) glues.push_back(arena_[clause + 1]);
    std::ranges::nth_element(glues, glues.begin() + glues.size() / 2);
    const u32 worst = std::max(glues[glues.size() / 2], 3u);
    for (u32 code : trail_)
      if (reason_[code / 2] != none) locked.push_back(code / 2);
    std::ranges::sort(locked, std::greater{}, [&](u32 variable) { return reason_[variable]; });
    for (vector<Watch>& watches : watches_) watches.clear();
    u32 kept = 0;
    for (u32 clause = 0, next; clause < arena_.size(); clause = next) {
      next = clause + 2 + arena_[clause];
      if (!locked.empty() && reason_[locked.back()] == clause)
        reason_[locked.back()] = kept, locked.pop_back();
      else if (arena_[clause + 1] >= worst) continue;
      if (kept < clause) std::copy(arena_.data() + clause, arena_.data() + next, &arena_[kept]);
      watch(std::exchange(kept, kept + next - clause));
    }
    arena_.truncate(kept);
    meter.spend(5 * kept);
  }

 private:
  struct Watch {
    u32 clause : 31, is_binary : 1;
    u32 other;  // a literal of the clause: while it is true, the clause needs no visit
  };

  Buffer<u32> arena_;  // for each clause: size, glue, literals with the two watched ones first
  vector<vector<Watch>> watches_;
  vector<u32> level_, reason_;
  vector<u8> seen_;
  std::priority_queue<std::pair<double, u32>> queue_;  // stale entries are skipped
  vector<double> queued_at_;
  vector<int> core_;
  size_t propagated_ = 0, learned_ = 0, patience_ = 3000;
  bool is_queueing_ = false;

  void watch(u32 clause) {
    const span<u32> codes = literals(clause);
    for (int i = 0; i < 2 && codes.size() > 1; ++i)
      watches_[codes[i]].push_back({clause, codes.size() == 2, codes[1 - i]});
  }

  void enqueue(u32 variable) {
    if (std::exchange(queued_at_[variable], activity_[variable]) != activity_[variable])
      queue_.emplace(activity_[variable], variable);
  }

  void requeue() {
    queue_ = {};
    for (u32 variable = 0; is_queueing_ && variable < level_.size(); ++variable)
      queued_at_[variable] = -1, enqueue(variable);
  }

  u32 most_active(Meter& meter) {
    if (queue_.size() > 4 * level_.size()) requeue();
    while (trail_.size() < level_.size()) {
      const auto [activity, variable] = queue_.top();
      queue_.pop();
      meter.spend(150);
      if (activity != queued_at_[variable]) continue;
      queued_at_[variable] = -1;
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
