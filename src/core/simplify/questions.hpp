// Many questions to the solver under one budget. Each hopes that there is no model.
#pragma once

#include "simplify/solver.hpp"

namespace ranksat {

class Questions {
 public:
  Questions(Solver& solver, u64 budget, Meter& meter)
      : solver_(solver), meter_(meter), budget_(budget), end_(meter.work() + budget / patience) {}

  // False once the budget is spent, or a good part of it has brought no refutation.
  bool may_go_on() const { return meter_.work() < std::min(budget_, end_); }

  // `left` says how many more questions there are.
  bool refutes(const vector<int>& assumptions, size_t left) {
    const u64 spare = budget_ - std::min(budget_, meter_.work());
    const u64 deadline = meter_.work() + spare / (left / hardest_share + 2);
    const bool is_refuted = solver_.solve(assumptions, deadline, meter_) == false;
    if (is_refuted) end_ = meter_.work() + budget_ / patience;
    return is_refuted;
  }

 private:
  static constexpr u64 patience = 12;
  static constexpr u64 hardest_share = 16;  // times an even share, which one question may take

  Solver& solver_;
  Meter& meter_;
  u64 budget_, end_;
};

}  // namespace ranksat
