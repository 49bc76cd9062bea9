// Ranks variables by their part in recent conflicts (VSIDS).
#pragma once

#include <queue>

#include "runtime/meter.hpp"

namespace ranksat {

class Activities {
 public:
  void add_variable() {
    activity_.push_back(0);
    queued_at_.push_back(not_queued);
    if (is_queueing_) enqueue(activity_.size() - 1);
  }

  // In units of what the next conflict adds.
  double of(u32 variable) const { return activity_[variable] / bump_; }
  void bump(u32 variable) { activity_[variable] += bump_; }

  // Makes later conflicts count for more than earlier ones.
  void decay() {
    bump_ *= growth;
    if (bump_ <= largest_bump) return;
    for (double& activity : activity_) activity /= bump_;
    bump_ = 1;
    if (is_queueing_) requeue();
  }

  // Only a search needs the queue. Probing and branching do not pay for it.
  bool is_queueing() const { return is_queueing_; }
  void start_queueing() {
    if (!is_queueing_) requeue();
    is_queueing_ = true;
  }

  void enqueue(u32 variable) {
    if (queued_at_[variable] == activity_[variable]) return;
    queued_at_[variable] = activity_[variable];
    queue_.emplace(activity_[variable], variable);
  }

  void drop_stale_entries_if_due() {
    if (queue_.size() > most_entries_each * activity_.size()) requeue();
  }

  // Takes the most active variable from the queue, which must hold one.
  u32 pop(Meter& meter) {
    while (true) {
      const auto [activity, variable] = queue_.top();
      queue_.pop();
      meter.spend(150);
      if (activity != queued_at_[variable]) continue;
      queued_at_[variable] = not_queued;
      return variable;
    }
  }

 private:
  static constexpr double growth = 1.05;          // a conflict's weight halves after some 14 more
  static constexpr double largest_bump = 1e100;   // far from overflow
  static constexpr size_t most_entries_each = 4;  // keeps the queue linear in the variables
  static constexpr double not_queued = -1;

  vector<double> activity_;
  vector<double> queued_at_;  // an entry with any other activity is stale
  std::priority_queue<std::pair<double, u32>> queue_;
  double bump_ = 1;
  bool is_queueing_ = false;

  void requeue() {
    queue_ = {};
    std::ranges::fill(queued_at_, not_queued);
    for (u32 variable = 0; variable < activity_.size(); ++variable) enqueue(variable);
  }
};

}  // namespace ranksat
