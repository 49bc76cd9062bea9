// Orders the variables so that few clauses are open, begun and not finished, at any point.
#pragma once

#include <queue>

#include "model/clauses.hpp"

namespace ranksat {

// From `start`, repeatedly takes the variable of an open clause that begins the fewest clauses.
// Among equals it takes the one reached first; `patience` lets that age outweigh new clauses.
inline vector<u32> sweep(const Clauses& clauses, u32 start, double patience, Meter& meter) {
  require(start < clauses.variables, "no such variable");
  const Lists<u32> occurs = clauses.occurrences(meter);
  vector<u32> unopened(clauses.variables), reached(clauses.variables, none), order, touched;
  vector<u32> changed_at(clauses.variables, none);
  vector<bool> is_placed(clauses.variables), is_open(clauses.size());
  for (int literal : clauses.items) ++unopened[variable_of(literal)];
  std::priority_queue<std::pair<double, u32>> queue;
  while (order.size() < clauses.variables) {
    while (!queue.empty() && is_placed[queue.top().second]) {
      queue.pop();
      meter.spend(40);
    }
    while (queue.empty() && is_placed[start]) start = (start + 1) % clauses.variables;
    const u32 next = queue.empty() ? start : queue.top().second;
    order.push_back(next);
    is_placed[next] = true;
    touched.clear();
    for (u32 code : {2 * next, 2 * next + 1})
      for (u32 clause : occurs[code]) {
        if (is_open[clause]) continue;
        is_open[clause] = true;
        for (int literal : clauses[clause]) {
          const u32 variable = variable_of(literal);
          --unopened[variable];
          if (is_placed[variable] || changed_at[variable] == next) continue;
          changed_at[variable] = next;
          touched.push_back(variable);
        }
      }
    for (u32 variable : touched) {
      reached[variable] = std::min<u32>(reached[variable], order.size());
      queue.emplace(-(unopened[variable] + patience * reached[variable]), variable);
    }
    meter.spend(100 + 80 * touched.size());
  }
  return order;
}

// Takes all variables of one clause after another: next the clause whose variables begin the fewest
// others. Among equals, it takes the one that has waited longest. The work grows with the square
// of the number of a variable's clauses, so it gives nothing if those are many.
inline vector<u32> sweep_scopes(const Clauses& clauses, Meter& meter) {
  const Lists<u32> occurs = clauses.occurrences(meter);
  constexpr u64 most_degree = 32;
  u64 pairs = 0;
  for (int literal : clauses.items)
    pairs += occurs[code_of(literal)].size() + occurs[code_of(-literal)].size();
  if (pairs > most_degree * clauses.items.size()) return {};
  meter.spend(60 * pairs);
  auto for_each_clause = [&](int literal, auto visit) {
    for (u32 code : {code_of(literal), code_of(-literal)})
      std::ranges::for_each(occurs[code], visit);
  };
  vector<u32> order, begun(clauses.size()), reached(clauses.size(), none);
  vector<bool> is_placed(clauses.variables), is_open(clauses.size());
  std::priority_queue<std::array<u32, 3>, vector<std::array<u32, 3>>, std::greater<>> queue;
  for (u32 clause = 0; clause < clauses.size(); ++clause) {
    for (int literal : clauses[clause])
      for_each_clause(literal, [&](u32 other) { begun[clause] += other != clause; });
    queue.push({none / 2 + begun[clause], none, clause});  // only to begin a component
  }
  auto open = [&](u32 opened) {
    if (is_open[opened]) return;
    is_open[opened] = true;
    for (int literal : clauses[opened]) {
      if (is_placed[variable_of(literal)]) continue;
      for_each_clause(literal, [&](u32 clause) {
        begun[clause] -= clause != opened;
        reached[clause] = std::min<u32>(reached[clause], order.size());
        queue.push({begun[clause], reached[clause], clause});
      });
    }
  };
  while (order.size() < clauses.variables && !queue.empty()) {
    const u32 next = queue.top()[2];
    queue.pop();
    for (int literal : clauses[next]) {
      if (is_placed[variable_of(literal)]) continue;
      for_each_clause(literal, open);
      is_placed[variable_of(literal)] = true;
      order.push_back(variable_of(literal));
    }
    meter.spend(60);
  }
  for (u32 variable = 0; variable < clauses.variables; ++variable)
    if (!is_placed[variable]) order.push_back(variable);
  return order;
}

}  // namespace ranksat
