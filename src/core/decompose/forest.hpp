// The tree that follows a forest on the variables, with each clause beside its lowest variable.
#pragma once

#include "model/clauses.hpp"
#include "model/tree.hpp"

namespace ranksat {

// `order` has each vertex before its `parent`, which is none at a root. Vertices past the variables
// only hold others together. At each vertex, the smaller subtrees join the largest one by one.
// A clause with a cost in `soft` goes beside its highest variable, so that it is paid at once.
inline Joins tree_of_forest(const Clauses& clauses, const vector<u32>& order,
                            const vector<int>& parent, Meter& meter, const vector<u64>& soft) {
  const u32 vertices = order.size(), leaves = clauses.variables + clauses.size();
  require(parent.size() == vertices && vertices >= clauses.variables, "bad forest");
  vector<u32> rank(vertices, none);
  for (u32 at = 0; at < vertices; ++at) {
    require(order[at] < vertices && rank[order[at]] == none, "bad order");
    rank[order[at]] = at;
  }
  Joins joins;
  vector<u32> sizes(leaves, 1);
  auto join = [&](u32 one, u32 other) {
    if (one == none || other == none) return std::min(one, other);
    joins.insert(joins.end(), {one, other});
    sizes.push_back(sizes[one] + sizes[other]);
    return u32(sizes.size() - 1);
  };
  vector<u32> own(vertices + 1, none);  // by rank; the last stands above the roots
  for (u32 variable = 0; variable < clauses.variables; ++variable) own[rank[variable]] = variable;
  for (u32 clause = 0; clause < clauses.size(); ++clause) {
    u32 lowest = vertices, highest = 0;
    for (int literal : clauses[clause]) {
      lowest = std::min(lowest, rank[variable_of(literal)]);
      highest = std::max(highest, rank[variable_of(literal)]);
    }
    u32& subtree = own[clause < soft.size() && soft[clause] ? highest : lowest];
    subtree = join(subtree, clauses.variables + clause);
  }
  vector<vector<u32>> below(vertices + 1);
  for (u32 at = 0; at <= vertices; ++at) {
    std::ranges::stable_sort(below[at], std::greater{}, [&](u32 node) { return sizes[node]; });
    const u32 node = join(std::accumulate(below[at].begin(), below[at].end(), none, join), own[at]);
    meter.spend(100);
    if (at == vertices || node == none) continue;
    const int above = parent[order[at]];
    require(above < 0 || (u32(above) < vertices && rank[above] > at), "a parent comes too soon");
    below[above < 0 ? vertices : rank[above]].push_back(node);
  }
  return joins;
}

}  // namespace ranksat
