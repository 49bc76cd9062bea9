// A budget for many small attempts, which ends early once a good part of it has brought nothing.
#pragma once

#include "runtime/meter.hpp"

namespace ranksat {

class Patience {
 public:
  Patience(u64 budget, const Meter& meter) : meter_(meter), budget_(budget) { note_gain(); }

  u64 end() const { return std::min(budget_, end_); }
  u64 soon() const { return std::min(end(), meter_.work() + budget_ / fruitless_share / 4); }
  bool lasts() const { return meter_.work() < end(); }
  void note_gain() { end_ = meter_.work() + budget_ / fruitless_share; }

  // Until when one attempt may go on, if so many are left.
  u64 deadline(size_t left) const {
    const u64 spare = budget_ - std::min(budget_, meter_.work());
    return meter_.work() + spare / (left / hardest_share + 2);
  }

 private:
  static constexpr u64 fruitless_share = 12;
  static constexpr u64 hardest_share = 16;  // times an even share, which one attempt may take

  const Meter& meter_;
  u64 budget_, end_ = 0;
};

}  // namespace ranksat
