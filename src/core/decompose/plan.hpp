// The order in which a tree's nodes are planned. Planning can pause between nodes, and when it ends
// the number of join steps is known.
#pragma once

#include "decompose/expectations.hpp"
#include "decompose/lanes.hpp"
#include "runtime/parallel.hpp"

namespace ranksat {

class Plan : public ExpectationPass {
 public:
  u64 steps = 0;    // join steps of the third pass, over the nodes planned so far
  u64 largest = 1;  // entries in the largest table so far

  // Clauses with a true entry in `soft` may be falsified.
  Plan(const Clauses& clauses, vector<bool> soft, const Joins& joins, Meter& meter)
      : ExpectationPass(clauses, std::move(soft), joins, meter) {
    schedule({});
  }

  bool is_planned() const { return stages_.empty(); }
  double progress() const { return done_ / (2.0 * tree_.size()); }

  // The costliest node that planning has reached, by its number in the joins.
  u32 frontier() const { return tree_.original[is_planned() ? 0 : costliest()]; }
  u64 next_work() const { return is_planned() ? 0 : work_at(costliest()); }

  // The join steps at each node, by its number in the joins.
  vector<u64> node_steps() const {
    vector<u64> result(tree_.size());
    for (u32 node = 0; node < tree_.size(); ++node)
      result[tree_.original[node]] = nodes_[node].steps;
    return result;
  }

  // Lets all further work use these threads. Returns whether the tree has lanes for them.
  bool share(u32 threads, Meter& meter) {
    require(threads > 0, "no thread");
    if (threads == threads_) return has_lanes_;
    threads_ = threads;
    schedule(choose_lanes(tree_.first, threads, [](u32) { return 1; }, meter));
    return has_lanes_;
  }

  // Plans until it is done, or each thread's next node would pass the budget. After an exception,
  // the object is of no further use.
  void plan(u64 budget, Meter& meter) {
    require(!is_broken_, "planning was interrupted");
    is_broken_ = true;
    for (; !is_planned(); stages_.pop_back()) {
      vector<Queue>& queues = stages_.back();
      const u64 each = budget - std::min(budget, meter.work());
      scratches_.resize(std::max<size_t>(scratches_.size(), threads_));
      if (queues.size() == 1) drain(queues[0], budget, scratches_[0], meter);
      else
        in_parallel(queues.size(), threads_, meter, [&](size_t index, u32 thread, Meter& own) {
          drain(queues[index], each, scratches_[thread], own);
        });
      std::erase_if(queues, [](const Queue& queue) { return queue.empty(); });
      if (!queues.empty()) break;
    }
    if (is_planned()) scratches_.clear();
    is_broken_ = false;
  }

 protected:
  u32 threads_ = 1;
  bool is_broken_ = false;

 private:
  using Queue = vector<u32>;      // of nodes, the next one last
  vector<vector<Queue>> stages_;  // the next one last; none is empty, nor is any queue
  vector<Scratch> scratches_;
  std::mutex tally_;
  u32 done_ = 0;
  bool has_lanes_ = false;

  u32 costliest() const {
    u32 found = none;
    for (const Queue& queue : stages_.back())
      if (!queue.empty() && (found == none || work_at(queue.back()) > work_at(found)))
        found = queue.back();
    return found == none ? 0 : found;
  }

  // Queues what is left: up the lanes, up the rest, down the rest, and down the lanes.
  void schedule(const vector<u32>& lanes) {
    has_lanes_ = !lanes.empty();
    vector<u32> lane_of(tree_.size(), lanes.size());
    for (u32 lane = 0; lane < lanes.size(); ++lane)
      std::fill(&lane_of[tree_.first[lanes[lane]]], &lane_of[lanes[lane]] + 1, lane);
    vector<Queue> up(lanes.size() + 1), down(lanes.size() + 1);
    for (u32 node = 0; node < tree_.size(); ++node)
      if (nodes_[node].passes < 2) down[lane_of[node]].push_back(node);
    for (u32 node = tree_.size(); node--;)
      if (nodes_[node].passes < 1) up[lane_of[node]].push_back(node);
    vector<Queue> rest(1, std::move(down.back()));
    rest[0].insert(rest[0].end(), up.back().begin(), up.back().end());
    up.pop_back();
    down.pop_back();
    stages_.clear();
    for (vector<Queue>* queues : {&down, &rest, &up}) {
      std::erase_if(*queues, [](const Queue& queue) { return queue.empty(); });
      if (!queues->empty()) stages_.push_back(std::move(*queues));
    }
  }

  // Takes a node through its next pass: the first after its children, the second after its parent.
  void pass_over(u32 at, Scratch& scratch, Meter& meter) {
    u32& passes = nodes_[at].passes;
    require_memory(entries_at(at), passes ? 12 + 8 * classes_[at].expectation_words : 4);
    meter.spend(400);
    if (!passes && is_narrow(at)) find_supplies<true>(at, scratch, meter);
    else if (!passes) find_supplies<false>(at, scratch, meter);
    else if (is_narrow(at)) find_expectations<true>(at, scratch, meter);
    else find_expectations<false>(at, scratch, meter);
    ++passes;
  }

  void drain(Queue& queue, u64 budget, Scratch& scratch, Meter& meter) {
    u64 new_steps = 0, most = 0, count = 0;
    for (; !queue.empty() && meter.work() + work_at(queue.back()) <= budget; queue.pop_back()) {
      const Node& node = nodes_[queue.back()];
      pass_over(queue.back(), scratch, meter);
      new_steps += node.steps;
      ++count;
      most = std::max(most, u64{node.expectations} * node.supplies);
    }
    const std::lock_guard locked(tally_);
    steps += new_steps;
    done_ += count;
    largest = std::max(largest, most);
  }
};

}  // namespace ranksat
