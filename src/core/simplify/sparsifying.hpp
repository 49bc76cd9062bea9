// Drops the literals and the clauses that the SAT solver proves needless. Hand-written rules are
// full of them, and each widens the tree (as Korhonen and Järvisalo found for sharpSAT-TD).
#pragma once

#include "simplify/solver.hpp"

namespace ranksat {

// Each clause, without the literals that the formula lets it do without.
inline Clauses shortened(const Clauses& clauses, u64 budget, Meter& meter) {
  Solver solver(clauses, meter);
  Clauses result;
  result.variables = clauses.variables;
  Patience patience(budget, meter);
  size_t left = clauses.items.size();
  vector<int> needed, assumptions;
  for (u32 index = 0; index < clauses.size(); ++index) {
    needed.assign(clauses[index].begin(), clauses[index].end());
    for (size_t at = needed.size(); clauses[index].size() > 2 && at-- && patience.lasts();) {
      assumptions.clear();
      for (size_t other = 0; other < needed.size(); ++other)
        if (other != at) assumptions.push_back(-needed[other]);
      if (solver.refutes(assumptions, left, patience, meter)) needed.erase(needed.begin() + at);
    }
    left -= clauses[index].size();
    result.add(needed);
  }
  return result;
}

// The clauses that those that remain are not shown to imply. The last ones are tried first.
inline vector<u32> irredundant(const Clauses& clauses, u64 budget, Meter& meter) {
  constexpr size_t most_waiting = 64;  // switches that stay on, before they become units
  Clauses no_clauses;
  no_clauses.variables = clauses.variables;
  Solver solver(no_clauses, meter);
  vector<int> switches, literals, waiting;
  for (u32 index = 0; index < clauses.size(); ++index) {
    switches.push_back(solver.add_variable());
    literals.assign(clauses[index].begin(), clauses[index].end());
    literals.push_back(-switches.back());
    solver.add_clause(literals, meter);
  }
  Patience patience(budget, meter);
  vector<u32> kept;
  for (u32 index = clauses.size(); index--;) {
    const int own = switches.back();
    switches.pop_back();
    if (!patience.lasts()) {
      kept.push_back(index);
      continue;
    }
    literals = switches;
    literals.insert(literals.end(), waiting.begin(), waiting.end());
    for (int literal : clauses[index]) literals.push_back(-literal);
    const bool is_implied = solver.refutes(literals, index, patience, meter);
    // Few are implied, but each may narrow the tree. So a pass that the budget covers is finished.
    if (meter.work() / (clauses.size() - index) * clauses.size() < budget) patience.note_gain();
    if (!is_implied) kept.push_back(index);
    waiting.push_back(is_implied ? -own : own);
    if (waiting.size() < most_waiting) continue;
    for (int settled : std::exchange(waiting, {})) solver.add_clause(std::array{settled}, meter);
  }
  std::reverse(kept.begin(), kept.end());
  return kept;
}

}  // namespace ranksat
