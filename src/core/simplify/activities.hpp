// Ranks variables by their part in recent conflicts (VSIDS).
#pragma once

#include "runtime/meter.hpp"

namespace ranksat {

class Activities {
 public:
  void add_variable() {
    activity_.push_back(0);
    place_.push_back(none);
    enqueue(activity_.size() - 1);
  }

  // In units of what the next conflict adds.
  double of(u32 variable) const { return activity_[variable] / bump_; }

  void bump(u32 variable) {
    activity_[variable] += bump_;
    if (place_[variable] != none) lift(variable, place_[variable]);
  }

  // Makes later conflicts count for more than earlier ones.
  void decay() {
    bump_ *= growth;
    if (bump_ <= largest_bump) return;
    for (double& activity : activity_) activity /= bump_;
    bump_ = 1;
  }

  void enqueue(u32 variable) {
    if (place_[variable] != none) return;
    heap_.push_back(variable);
    lift(variable, heap_.size() - 1);
  }

  bool is_queue_empty() const { return heap_.empty(); }
  void clear_queue() {
    for (u32 variable : heap_) place_[variable] = none;
    heap_.clear();
  }

  // Takes the most active variable from the queue, which must hold one.
  u32 pop() {
    const u32 top = heap_[0], last = heap_.back();
    heap_.pop_back();
    if (!heap_.empty()) sink(last);
    place_[top] = none;
    return top;
  }

 private:
  static constexpr double growth = 1.05;         // a conflict's weight halves after some 14 more
  static constexpr double largest_bump = 1e100;  // far from overflow

  vector<double> activity_;
  vector<u32> heap_;   // no variable is more active than the one above it
  vector<u32> place_;  // by variable: in the heap, or none
  double bump_ = 1;

  void put(u32 variable, u32 place) {
    heap_[place] = variable;
    place_[variable] = place;
  }

  void lift(u32 variable, u32 place) {
    for (; place && activity_[heap_[(place - 1) / 2]] < activity_[variable];
         place = (place - 1) / 2)
      put(heap_[(place - 1) / 2], place);
    put(variable, place);
  }

  void sink(u32 variable) {
    u32 place = 0;
    for (u32 child = 1; child < heap_.size(); child = 2 * place + 1) {
      child += child + 1 < heap_.size() && activity_[heap_[child + 1]] > activity_[heap_[child]];
      if (activity_[heap_[child]] <= activity_[variable]) break;
      put(heap_[child], place);
      place = child;
    }
    put(variable, place);
  }
};

}  // namespace ranksat
