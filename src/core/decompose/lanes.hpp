// Subtrees that share no node are independent in every pass, so threads can take one each.
#pragma once

#include <queue>

#include "runtime/meter.hpp"

namespace ranksat {

// The roots of the subtrees, costliest first, with which the threads should end soonest. All other
// nodes are left to one thread. There are none if that would save less than a tenth. The nodes are
// numbered in post-order, and `first` has the lowest number in each one's subtree.
inline vector<u32> choose_lanes(const vector<u32>& first, u32 threads, auto cost_of, Meter& meter) {
  constexpr double worthwhile = 0.9;      // of the time on one thread
  constexpr double most_lanes_each = 64;  // a smaller lane is not worth handing to a thread
  constexpr double imbalance = 0.25;      // of the longest lane: what uneven shares typically add
  if (threads < 2) return {};
  vector<double> before(first.size() + 1);
  for (u32 node = 0; node < first.size(); ++node) before[node + 1] = before[node] + cost_of(node);
  using Lane = std::pair<double, u32>;
  auto lane = [&](u32 node) { return Lane{before[node + 1] - before[first[node]], node}; };
  const double total = before.back();
  std::priority_queue<Lane> lanes;
  double shared = 0;
  auto restart = [&] {
    lanes = {};
    lanes.push(lane(first.size() - 1));
    shared = total;
  };
  auto split_costliest = [&] {
    const auto [cost, node] = lanes.top();
    lanes.pop();
    shared -= cost;
    for (u32 end = node; end > first[node]; end = first[end - 1]) {
      const Lane child = lane(end - 1);
      if (child.first * most_lanes_each * threads <= total) continue;
      lanes.push(child);
      shared += child.first;
    }
  };
  double soonest = worthwhile * total;
  u32 best = 0;  // how many splits end soonest
  restart();
  for (u32 splits = 0; !lanes.empty() && total - shared < soonest; ++splits) {
    const double longest = lanes.top().first;
    const double end = total - shared + std::max(longest, (shared + imbalance * longest) / threads);
    if (end < soonest) {
      soonest = end;
      best = splits;
    }
    meter.spend(50);
    split_costliest();
  }
  if (!best) return {};
  restart();
  for (u32 splits = 0; splits < best; ++splits) split_costliest();
  vector<u32> roots;
  for (; !lanes.empty(); lanes.pop()) roots.push_back(lanes.top().second);
  return roots;
}

}  // namespace ranksat
