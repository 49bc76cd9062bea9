// Subtrees that share no node are independent in every pass, so threads can take one each.
#pragma once

#include <atomic>
#include <future>
#include <queue>

#include "runtime/basics.hpp"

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

// Calls `task(index, thread, its meter)` for each index below `count`. The calling thread only
// watches its own meter. The first exception stops all, and is thrown once they have ended.
inline void in_parallel(size_t count, u32 threads, Meter& meter, auto task) {
  struct Stopped {};
  std::atomic<size_t> next = 0;
  std::atomic<bool> has_failed = false;
  auto work = [&](u32 thread) {
    Meter own([&] { has_failed ? throw Stopped{} : void(); });
    try {
      for (size_t index; !has_failed && (index = next++) < count;) task(index, thread, own);
    } catch (Stopped) {
    } catch (...) {
      has_failed = true;
      throw;
    }
    return own.work();
  };
  vector<std::future<u64>> helpers;  // destroying one waits for its thread
  try {
    for (u32 thread = 0; thread < std::min<size_t>(threads, count); ++thread)
      helpers.push_back(std::async(std::launch::async, work, thread));
    for (std::future<u64>& helper : helpers) {
      while (helper.wait_for(Meter::interval) != std::future_status::ready) meter.check();
      meter.spend(helper.get());
    }
  } catch (const std::system_error&) {  // no room for another stack
    has_failed = true;
    throw std::bad_alloc();
  } catch (...) {
    has_failed = true;
    throw;
  }
}

}  // namespace ranksat
