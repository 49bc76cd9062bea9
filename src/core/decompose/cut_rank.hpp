// Ranks over GF(2): of a few vectors, and of every cut of a tree.
#pragma once

#include <map>

#include "decompose/graph.hpp"
#include "model/tree.hpp"

namespace ranksat {

// The span of some vectors over GF(2), each in one integer.
template <class Vector>
class Basis {
 public:
  u32 rank = 0;

  // Returns whether the vector was independent of those before.
  bool add(Vector row) {
    for (u32 i = 0; i < rank; ++i) row ^= rows_[i] & -Vector((row & pivots_[i]) != 0);
    if (!row) return false;
    rows_[rank] = row;
    pivots_[rank] = row & -row;
    ++rank;
    return true;
  }

 private:
  Vector rows_[8 * sizeof(Vector)], pivots_[8 * sizeof(Vector)];
};

struct CutRow {
  u32 vertex;
  vector<u32> columns;  // ascending, counted from the start of the subtree
};
using Echelon = std::map<u32, CutRow>;  // by pivot

// Reduces a row by those before, ignoring the columns below `inside`, and keeps what is left of it.
inline void add_row(Echelon& echelon, u32 vertex, vector<u32> columns, u32 inside, vector<u32>& sum,
                    Meter& meter) {
  while (!columns.empty()) {
    const auto [found, is_new] = echelon.try_emplace(columns.back());
    if (is_new) {
      found->second = {vertex, std::move(columns)};
      break;
    }
    const vector<u32>& other = found->second.columns;
    sum.clear();
    std::ranges::set_symmetric_difference(
        columns, span(std::ranges::lower_bound(other, inside), other.end()), back_inserter(sum));
    meter.spend(50 + 3 * (columns.size() + other.size()));
    columns.swap(sum);
  }
}

// Calls `visit(node, vertices)` bottom-up, with inside vertices whose rows are a basis of the
// node's cut matrix. Stops, and returns false, when that call returns false.
//
// Along a heavy path the inside grows to the right. With columns ordered cyclically from there,
// and each row's pivot at its last column, a row is dead exactly when its pivot comes inside.
inline bool for_each_cut(const Graph& graph, const PostOrder& tree, Meter& meter, auto visit) {
  const u32 layers = graph.layers, circle = tree.size() * layers;
  vector<Echelon> stack;
  vector<u32> sum, basis;
  for (u32 node = 0; node < tree.size(); ++node) {
    const u32 start = tree.first[node] * layers, inside = (node + 1) * layers - start;
    basis.clear();
    if (tree.is_leaf(node)) {
      for (u32 layer = 0; layer < layers; ++layer)
        basis.push_back(tree.original[node] * layers + layer);
      stack.emplace_back();
    } else {
      for (const auto& [_, row] : stack.back()) basis.push_back(row.vertex);
      stack.pop_back();
    }
    Echelon& echelon = stack.back();
    echelon.erase(echelon.begin(), echelon.lower_bound(inside));
    for (u32 vertex : basis) {
      vector<u32> columns;
      for (u32 other : graph.neighbours[vertex]) {
        const u32 column =
            (tree.position[other / layers] * layers + other % layers + circle - start) % circle;
        if (column >= inside) columns.push_back(column);
      }
      std::ranges::sort(columns);
      meter.spend(50 + 30 * graph.neighbours[vertex].size());
      add_row(echelon, vertex, std::move(columns), inside, sum, meter);
    }
    basis.clear();
    for (const auto& [_, row] : echelon) basis.push_back(row.vertex);
    meter.spend(50 + 5 * basis.size());
    const bool goes_on = visit(tree.original[node], basis);
    if (!goes_on) return false;
  }
  return true;
}

inline vector<u32> cut_ranks(const Graph& graph, const Joins& joins, Meter& meter) {
  const PostOrder tree(joins, graph.leaves);
  vector<u32> ranks(tree.size());
  for_each_cut(graph, tree, meter, [&](u32 node, const vector<u32>& basis) {
    ranks[node] = basis.size();
    return true;
  });
  return ranks;
}

}  // namespace ranksat
