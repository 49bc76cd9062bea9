// Decomposition trees: as Python passes them, and in the order that the passes visit them.
#pragma once

#include "runtime/basics.hpp"

namespace ranksat {

// A binary tree: entries 2j and 2j+1 are the children of node `leaves + j`.
using Joins = vector<u32>;

inline void require_tree(const Joins& joins, size_t leaves) {
  require(leaves > 0 && joins.size() == 2 * (leaves - 1), "the tree has the wrong size");
  vector<bool> joined(2 * leaves);
  for (size_t at = 0; at < joins.size(); ++at) {
    require(joins[at] < leaves + at / 2 && !joined[joins[at]], "the joins do not form a tree");
    joined[joins[at]] = true;
  }
}

// A tree renumbered in post-order, the child with more leaves (the heavy one) first. A subtree
// is then a range of nodes, and a path from a leaf to the root has few light nodes.
struct PostOrder {
  vector<u32> original;  // each node's number in the joins
  vector<u32> position;  // the inverse
  vector<u32> first;     // where each node's subtree starts

  PostOrder(const Joins& joins, u32 leaves) {
    require_tree(joins, leaves);
    const u32 nodes = 2 * leaves - 1;
    vector<u32> size(nodes, 1);
    for (u32 j = 0; j + 1 < leaves; ++j)
      size[leaves + j] += size[joins[2 * j]] + size[joins[2 * j + 1]];
    original.resize(nodes);
    first.resize(nodes);
    position.assign(nodes, nodes - 1);
    for (u32 node = nodes; node--;) {
      const u32 at = position[node];
      original[at] = node;
      first[at] = at + 1 - size[node];
      if (node < leaves) continue;
      u32 heavy = joins[2 * (node - leaves)], light = joins[2 * (node - leaves) + 1];
      if (size[heavy] < size[light]) std::swap(heavy, light);
      position[light] = at - 1;
      position[heavy] = at - 1 - size[light];
    }
  }

  u32 size() const { return first.size(); }
  bool is_leaf(u32 node) const { return first[node] == node; }
  bool holds(u32 node, u32 other) const { return first[node] <= other && other <= node; }
  u32 light(u32 node) const { return node - 1; }
  u32 heavy(u32 node) const { return first[node - 1] - 1; }
};

}  // namespace ranksat
