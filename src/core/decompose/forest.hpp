// The tree that follows a forest on the variables, with each clause beside its lowest variable.
#pragma once

#include "model/clauses.hpp"
#include "model/tree.hpp"

namespace ranksat {

// `order` has each vertex before its `parent`, which is none at a root. Vertices past the variables
// only hold others together. At each vertex, the smaller subtrees join the largest one by one.
inline Joins tree_of_forest(const Clauses& clauses, const vector<u32>& order,
                            const vector<int>& parent, Meter& meter) {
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
  u32 leaf = clauses.variables;
  for (u32 lowest : clauses.least({rank.begin(), rank.begin() + clauses.variables})) {
    u32& subtree = own[std::min(lowest, vertices)];
    subtree = join(subtree, leaf++);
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
