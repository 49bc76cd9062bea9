// How a long loop accounts for its work, and how it is stopped.
#pragma once

#include <atomic>
#include <chrono>

#include "runtime/basics.hpp"

namespace ranksat {

// The work of all meters that have reported to it. Copies share the sum.
class Ledger {
 public:
  u64 work() const { return *work_; }
  void add(u64 units) { *work_ += units; }

 private:
  std::shared_ptr<std::atomic<u64>> work_ = std::make_shared<std::atomic<u64>>(0);
};

// Counts work, in units of about a nanosecond, so that budgets repeat from run to run. Every
// 20 ms it calls the owner's check, which stops the computation by throwing.
class Meter {
 public:
  static constexpr std::chrono::milliseconds interval{20};

  explicit Meter(std::function<void()> check, vector<Ledger> ledgers = {})
      : check_(std::move(check)), ledgers_(std::move(ledgers)) {}
  Meter(const Meter&) = delete;
  // A finaliser in Python cannot do this: it would swallow a Ctrl-C that came during the loop.
  ~Meter() {
    for (Ledger& ledger : ledgers_) ledger.add(work_);
  }

  u64 work() const { return work_; }

  void spend(u64 units) {
    work_ += units;
    if (work_ < next_look_) return;
    next_look_ = work_ + work_between_looks;
    if (Clock::now() - last_check_ >= interval) check();
  }

  // For long work that is counted elsewhere.
  void look_after(u64 units) {
    next_look_ -= std::min(units, next_look_);
    spend(0);
  }

  void check() {
    check_();
    last_check_ = Clock::now();
  }

 private:
  static constexpr u64 work_between_looks = 200'000;  // so that reading the clock costs little
  using Clock = std::chrono::steady_clock;
  std::function<void()> check_;
  vector<Ledger> ledgers_;
  Clock::time_point last_check_ = Clock::now();
  u64 work_ = 0, next_look_ = 0;
};

// Fresh memory is slow to touch, so an array is filled in pieces, between which the meter checks.
inline constexpr size_t fill_piece = 1 << 16;

template <class T>
void fill(T* first, size_t count, T value, Meter& meter) {
  for (size_t done = 0; done < count; done += fill_piece) {
    const size_t piece = std::min(count - done, fill_piece);
    std::fill_n(first + done, piece, value);
    meter.spend(piece);
  }
}

}  // namespace ranksat
