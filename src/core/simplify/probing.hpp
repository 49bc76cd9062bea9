// What simplification learns from trial assignments. Every finding keeps the set of models.
#pragma once

#include "simplify/solver.hpp"

namespace ranksat {

class Prober : public Solver {
 public:
  using Solver::Solver;

  // Finds true literals, and pairs of equal ones, by trying each variable both ways until the
  // budget ends. Returns nothing if the clauses are unsatisfiable.
  using Findings = std::pair<vector<int>, vector<std::pair<int, int>>>;
  std::optional<Findings> probe(u64 budget, Meter& meter) {
    Findings found;
    vector<u32> implied_by(value_.size(), none), units;
    vector<bool> settled(value_.size() / 2);
    for (u32 code = 0; settle(meter) && code < value_.size() && meter.work() < budget; code += 2) {
      if (value_[code] || settled[code / 2]) continue;
      units.clear();
      for (u32 tried : {code, code + 1}) {
        backtrack(0);
        decide(tried);
        if (const u32 conflict = propagate(meter); conflict != none) {
          analyse(conflict, meter);
          units.push_back(clause_[0]);
          break;
        }
        for (u32 implied : span(trail_).subspan(level_starts_[0] + 1)) {
          if (tried == code) implied_by[implied] = code;
          else if (implied_by[implied] == code) units.push_back(implied);
          else if (implied_by[implied ^ 1] == code) {
            found.second.emplace_back(literal_of(implied), literal_of(tried));
            settled[implied / 2] = true;
          }
        }
      }
      backtrack(0);
      for (u32 unit : units) assign(unit, none);
    }
    if (refuted_) return std::nullopt;
    for (u32 code : trail_) found.first.push_back(literal_of(code));
    return found;
  }

  // Proves, as far as the budget reaches, which literals are true in every model.
  void find_backbone(u64 budget, Meter& meter) {
    if (solve({}, budget, meter) != true) return;
    vector<u32> candidates = trail_;
    while (!candidates.empty() && meter.work() < budget && settle(meter)) {
      const u32 code = candidates.back();
      candidates.pop_back();
      if (value_[code]) continue;
      for (u32 other : candidates) phase_[other / 2] = ~other & 1;  // rule out many at once
      meter.spend(2 * candidates.size());
      if (solve({-literal_of(code)}, std::min(budget, meter.work() + budget / 4), meter) == true)
        std::erase_if(candidates, [&](u32 other) { return value_[other] < 0; });
    }
  }

  // Each clause without the literals that propagation shows it not to need.
  Clauses strengthened(const Clauses& clauses, u64 budget, Meter& meter) {
    Clauses result;
    result.variables = clauses.variables;
    for (u32 index = 0; index < clauses.size(); ++index, result.close()) {
      const span<int> clause = clauses[index];
      if (clause.size() < 3 || meter.work() > budget || !settle(meter)) {
        result.items.append(clause);
        continue;
      }
      // Trying the literals in two orders finds most of what one order misses.
      vector<int> needed(clause.begin(), clause.end());
      for (int pass = 0; pass < 2; ++pass, backtrack(0)) {
        std::ranges::reverse(needed);
        for (int literal : std::exchange(needed, {})) {
          const u32 code = checked_code(literal);
          if (value_[code] < 0) continue;
          needed.push_back(literal);
          if (value_[code] > 0 || (decide(code ^ 1), propagate(meter) != none)) break;
        }
      }
      result.items.append(needed);
    }
    return result;
  }
};

}  // namespace ranksat
