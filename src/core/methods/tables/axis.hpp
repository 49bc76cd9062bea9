// A linear constraint whose partial sums lie close together. It has no field: a state holds a row
// of values instead, one for each sum, and a join adds shifted rows.
#pragma once

#include "methods/tables/sums.hpp"
#include "model/tree.hpp"

namespace ranksat {

// The sums that a node tells apart. Those from the floor up to the first are safe, and are merged
// into it. All others have failed.
struct Window : Range {
  i64 floor = 0;

  Range clipped(Range sums) const {
    if (sums.last < floor) return {0, -1};
    return {std::max(sums.first, first), std::min(std::max(sums.last, first), last)};
  }
};

class Axis {
 public:
  vector<Window> windows;  // of each node
  vector<i64> summands;    // of each literal

  Axis(Sum& sum, u32 variables, const PostOrder& tree) : summands(2 * variables) {
    vector<Portion> inside(tree.size());
    for (auto [code, portion] : sum.terms) {
      summands[code] = portion.total;
      inside[tree.position[code / 2]] = portion;
    }
    for (u32 node = 0; node < tree.size(); ++node) {
      if (!tree.is_leaf(node)) inside[node] = inside[tree.light(node)] + inside[tree.heavy(node)];
      const auto [alive, safe] = sum.at(inside[node]);
      const i64 first = safe.has(alive.first) ? std::min(safe.last, alive.last) : alive.first;
      windows.push_back({{first, alive.last}, alive.first});
    }
    sum.require_all_checked();
  }
};

}  // namespace ranksat
