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

}  // namespace ranksat
