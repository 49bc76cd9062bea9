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

  // What the third pass needs. A node's table has a *cell* for each expectation and supply.
  bool is_for(const PostOrder& tree, u32 count) const {
    return is_planned() && !is_broken_ && count == variables && tree.original == tree_.original &&
           tree.first == tree_.first;
  }
  u64 cells(u32 at) const { return u64{nodes_[at].expectations} * nodes_[at].supplies; }
  u64 supplies_at(u32 at) const { return nodes_[at].supplies; }
  u64 steps_at(u32 at) const { return nodes_[at].steps; }
  bool is_soft(u32 leaf) const { return soft_[tree_.original[leaf] - variables]; }

  // The index tables of one node.
  class Steps {
   public:
    bool is_satisfied(u32 expectation) const { return is_always_true_ || pairs_[expectation]; }

    // Calls `visit(cell, light cell, heavy cell)` for the cells of some whole expectations.
    void for_each(u64 first, u64 last, double work_each, Meter& meter, auto visit) const {
      const size_t supplies = node_->supplies, lights = light_->supplies,
                   heavies = heavy_->supplies;
      const u64 work = 4 + heavies * work_each;
      for (size_t row = first / supplies; row < last / supplies; ++row) {
        const u32* light_rows = light_rows_.data() + row * heavy_->views;
        for (size_t a = 0; a < lights; ++a) {
          const size_t heavy_row = heavy_rows_[row * light_->views + light_view_[a]];
          if (heavy_row == none) continue;
          const u32 *joined = pairs_.data() + a * heavies, *heavy_view = heavy_view_.data();
          for (size_t b = 0; b < heavies; ++b)
            if (const size_t light_row = light_rows[heavy_view[b]];
                light_row != none && joined[b] != none)
              visit(row * supplies + joined[b], light_row * lights + a, heavy_row * heavies + b);
          meter.spend(work);
        }
      }
    }

   private:
    friend Plan;
    const Node *node_, *light_, *heavy_;
    span<const u32> pairs_, light_view_, heavy_view_, light_rows_, heavy_rows_;
    bool is_always_true_;
    Buffer<u32> scratch_[5];
  };

  // Of a join, or of a clause.
  void fetch(u32 at, Steps& steps) const {
    steps.node_ = &nodes_[at];
    steps.pairs_ = shelf.get(nodes_[at].pairs, steps.scratch_[0]);
    if (tree_.is_leaf(at)) {
      steps.is_always_true_ = always_true_[tree_.original[at] - variables];
      return;
    }
    steps.light_ = &nodes_[tree_.light(at)];
    steps.heavy_ = &nodes_[tree_.heavy(at)];
    steps.light_view_ = shelf.get(steps.light_->view_of, steps.scratch_[1]);
    steps.heavy_view_ = shelf.get(steps.heavy_->view_of, steps.scratch_[2]);
    steps.light_rows_ = shelf.get(steps.light_->rows, steps.scratch_[3]);
    steps.heavy_rows_ = shelf.get(steps.heavy_->rows, steps.scratch_[4]);
  }

 private:
  u32 threads_ = 1;
  bool is_broken_ = false;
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
