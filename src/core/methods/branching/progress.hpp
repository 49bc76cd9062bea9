// Estimates what is left of a search in a binary tree, from the path to where it stands. A second
// branch that has not begun is taken to relate to its first as the finished ones of that size did.
#pragma once

#include "runtime/basics.hpp"

namespace ranksat {

class Progress {
 public:
  // Each of these takes the work so far. A choice that `is_last` ends the branch that it is in.
  void enter(u64 now, bool is_last = true) { path_.push_back({now, now, is_last}); }
  void turn(u64 now) {
    path_.back().turned = now;
    path_.back().is_second = true;
  }
  // Its second branch goes to a helper.
  void give_away(size_t choice) { path_[choice].is_second = path_[choice].is_given = true; }
  void leave(u64 now) {
    const Choice choice = path_.back();
    path_.pop_back();
    if (choice.is_given) return;
    Sums& sums = by_size_[std::bit_width(choice.turned - choice.entered)];
    sums.first += choice.turned - choice.entered;
    sums.second += now - choice.turned;
  }

  double remaining(u64 now) const {
    double left = 0;
    for (size_t at = path_.size(); at--;) {
      const Choice& choice = path_[at];
      const double first = now - choice.entered + left;
      if (!choice.is_second) left += first * ratio_at(first);
      if (!choice.is_last) left += now - choice.entered + left;  // the next is at least as large
    }
    return left;
  }

 private:
  struct Choice {
    u64 entered, turned;
    bool is_last, is_second = false, is_given = false;
  };
  struct Sums {
    double first = 0, second = 0;
  };

  vector<Choice> path_;
  std::array<Sums, 65> by_size_{};  // by the number of bits in the work of the first branch

  // Of a second branch to a first of this size. Few are as large, so all that are smaller count.
  double ratio_at(double size) const {
    Sums all{1, 1};
    for (u32 bits = 0; bits < by_size_.size() && std::ldexp(0.5, bits) <= size; ++bits) {
      all.first += by_size_[bits].first;
      all.second += by_size_[bits].second;
    }
    return all.second / all.first;
  }
};

}  // namespace ranksat
