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
    vector<bool> has_equal(value_.size() / 2);
    // What follows from both literals is true. What follows from one, and its negation from the
    // other, is equal to the first.
    auto compare = [&](u32 positive, u32 implied_by_negative) {
      if (implied_by[implied_by_negative] == positive) {
        units.push_back(implied_by_negative);
      } else if (implied_by[implied_by_negative ^ 1] == positive) {
        found.second.emplace_back(literal_of(implied_by_negative), literal_of(positive + 1));
        has_equal[implied_by_negative / 2] = true;
      }
    };
    settle(meter);
    for (u32 code = 0; !refuted_ && code < value_.size() && meter.work() < budget; code += 2) {
      if (value_[code] || has_equal[code / 2]) continue;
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
          else compare(code, implied);
        }
      }
      backtrack(0);
      for (u32 unit : units) assign(unit, none);
      settle(meter);
    }
    if (refuted_) return std::nullopt;
    for (u32 code : trail_) found.first.push_back(literal_of(code));
    return found;
  }

  // Each of the literals under which propagation makes some of the others false, with those.
  vector<std::pair<int, vector<int>>> exclusions(const vector<int>& literals, u64 budget,
                                                 Meter& meter) {
    vector<bool> is_listed(value_.size());
    for (int literal : literals) is_listed[checked_code(literal)] = true;
    vector<std::pair<int, vector<int>>> found;
    for (int literal : literals) {
      if (meter.work() > budget || !settle(meter)) break;
      if (value_[code_of(literal)] || !assume(code_of(literal), meter)) continue;
      vector<int> excluded;
      for (u32 code : span(trail_).subspan(level_starts_[0]))
        if (is_listed[code ^ 1]) excluded.push_back(literal_of(code ^ 1));
      meter.spend(10 * (trail_.size() - level_starts_[0]) + 100 * excluded.size());
      if (!excluded.empty()) found.emplace_back(literal, std::move(excluded));
    }
    return found;
  }

  // Proves which literals are true in every model, for as long as it keeps finding some.
  void find_backbone(u64 budget, Meter& meter) {
    constexpr u32 most_misses = 16;  // in a row. Each tends to halve the false candidates
    Patience patience(budget, meter);
    if (solve({}, patience.end(), meter) != true) return;
    patience.note_gain();
    vector<u32> candidates = trail_;
    u32 misses = 0;
    while (!candidates.empty() && misses < most_misses && patience.lasts() && settle(meter)) {
      const u32 code = candidates.back();
      candidates.pop_back();
      if (value_[code]) continue;
      for (u32 other : candidates) phase_[other / 2] = ~other & 1;  // rule out many at once
      meter.spend(2 * candidates.size());
      const std::optional<bool> has_other = solve({-literal_of(code)}, patience.soon(), meter);
      if (!has_other) {
        candidates.insert(candidates.begin(), code);  // it may be easier once others are known
      } else if (*has_other) {
        std::erase_if(candidates, [&](u32 other) { return value_[other] < 0; });
        ++misses;
      } else {
        patience.note_gain();
        misses = 0;
      }
    }
  }

  // Each clause without the literals that propagation shows it not to need.
  Clauses strengthened(const Clauses& clauses, u64 budget, Meter& meter) {
    Clauses result;
    result.variables = clauses.variables;
    Patience patience(budget, meter);
    for (u32 index = 0; index < clauses.size(); ++index) {
      const span<int> clause = clauses[index];
      if (clause.size() < 3 || !patience.lasts()) result.items.append(clause);
      else result.items.append(shortened(clause, meter));
      result.close();
      if (result[index].size() < clause.size()) patience.note_gain();
    }
    return result;
  }

 private:
  // Trying the literals backwards and then forwards finds most of what one order misses.
  vector<int> shortened(span<const int> literals, Meter& meter) {
    vector<int> clause(literals.begin(), literals.end());
    if (!settle(meter)) return clause;
    for (int pass = 0; pass < 2; ++pass) {
      std::ranges::reverse(clause);
      clause = needed_literals(clause, meter);
    }
    return clause;
  }

  // Makes the literals false in turn, until that is impossible. Skips those that already are.
  vector<int> needed_literals(const vector<int>& clause, Meter& meter) {
    vector<int> needed;
    for (int literal : clause) {
      const u32 code = checked_code(literal);
      if (value_[code] < 0) continue;
      needed.push_back(literal);
      if (value_[code] > 0) break;
      const bool may_be_false = assume(code ^ 1, meter);
      if (!may_be_false) break;
    }
    backtrack(0);
    return needed;
  }
};

}  // namespace ranksat
