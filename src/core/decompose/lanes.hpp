// Subtrees that share no node are independent in every pass, so threads can take one each.
#pragma once

#include <queue>

#include "model/tree.hpp"
#include "runtime/meter.hpp"

namespace ranksat {

// The roots of the subtrees, costliest first, with which the threads should end soonest. All other
// nodes are left to one thread. There are none if that would save less than a tenth.
inline vector<u32> choose_lanes(const PostOrder& tree, u32 threads, auto cost_of, Meter& meter) {
  if (threads < 2) return {};
  vector<double> before(tree.size() + 1);
  for (u32 node = 0; node < tree.size(); ++node) before[node + 1] = before[node] + cost_of(node);
  using Lane = std::pair<double, u32>;
  auto lane = [&](u32 node) { return Lane{before[node + 1] - before[tree.first[node]], node}; };
  const double total = before.back();
  std::priority_queue<Lane> lanes;
  double shared = 0;
  auto restart = [&] { lanes = {}, lanes.push(lane(tree.size() - 1)), shared = total; };
  auto split_costliest = [&] {
    const auto [cost, node] = lanes.top();
    lanes.pop(), shared -= cost;
    if (tree.is_leaf(node)) return;
    for (const Lane& child : {lane(tree.light(node)), lane(tree.heavy(node))})
      if (child.first * 64 * threads > total) lanes.push(child), shared += child.first;
  };
  double soonest = 0.9 * total;
  u32 best = 0, splits = 0;
  for (restart(); !lanes.empty() && total - shared < soonest; split_costliest(), ++splits) {
    const double longest = lanes.top().first;
    const double end = total - shared + std::max(longest, (shared + longest / 4) / threads);
    if (end < soonest) soonest = end, best = splits;
    meter.spend(50);
  }
  if (!best) return {};
  for (restart(); best--;) split_costliest();
  vector<u32> roots;
  for (; !lanes.empty(); lanes.pop()) roots.push_back(lanes.top().second);
  return roots;
}

}  // namespace ranksat
