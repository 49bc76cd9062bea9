// Runs independent tasks on several threads, under one meter.
#pragma once

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <system_error>
#include <thread>

#include "runtime/meter.hpp"

namespace ranksat {

// The calling thread, which is number 0, and its helpers. They start with the first round of tasks
// and stay for the next, as a round may take less time than starting a thread.
class Team {
 public:
  const u32 size;

  explicit Team(u32 threads) : size(std::max(threads, 1u)) {}
  ~Team() {
    announce([&] { is_over_ = true; });
    for (std::thread& helper : helpers_) helper.join();
  }

  // Calls `task(index, thread, its meter)` for each index below `count`. The first exception stops
  // all, and is thrown once they have ended.
  void run(size_t count, Meter& meter, auto task) {
    if (size > 1 && count > 1) return run_round(count, task, meter);
    for (size_t index = 0; index < count; ++index) task(index, 0, meter);
  }

 private:
  using Task = std::function<void(size_t, u32, Meter&)>;
  struct Stopped {};

  static constexpr std::chrono::microseconds patience{200};  // before a waiting thread sleeps

  vector<std::thread> helpers_;
  std::mutex mutex_;
  std::condition_variable has_changed_;
  std::atomic<u64> round_ = 0, busy_ = 0, work_ = 0;
  std::atomic<bool> is_over_ = false, has_failed_ = false;
  std::exception_ptr failure_;
  Task task_;
  size_t count_ = 0;
  vector<std::atomic<size_t>> taken_;  // of each thread's own indices

  void run_round(size_t count, Task task, Meter& meter) {
    hire();
    task_ = std::move(task);
    count_ = count;
    taken_ = vector<std::atomic<size_t>>(size);
    busy_ = helpers_.size();
    announce([&] { ++round_; });
    work(0, [&] { meter.check(); });
    while (!wait([&] { return !busy_; }))
      if (!has_failed_) guarded([&] { meter.check(); });
    if (has_failed_.exchange(false)) std::rethrow_exception(std::exchange(failure_, {}));
    meter.spend(work_.exchange(0));
  }

  void hire() try {
    while (helpers_.size() + 1 < size)
      helpers_.emplace_back(&Team::help, this, helpers_.size() + 1, round_.load());
  } catch (const std::system_error&) {  // no room for another stack
    throw std::bad_alloc();
  }

  void help(u32 thread, u64 seen) {
    for (;; ++seen) {
      while (!wait([&] { return round_ != seen || is_over_; })) continue;
      if (is_over_) return;
      work(thread, [] {});
      announce([&] { --busy_; });
    }
  }

  // The indices are dealt like cards. A thread takes its own, and then helps with the others. So
  // from round to round, it mostly meets the data that is in its cache.
  void work(u32 thread, auto check) {
    guarded([&] {
      Meter own([&] {
        if (has_failed_) throw Stopped{};
        check();
      });
      for (u32 step = 0; step < size; ++step) {
        const u32 owner = (thread + step) % size;
        for (size_t index; !has_failed_ && (index = owner + size * taken_[owner]++) < count_;)
          task_(index, thread, own);
      }
      work_ += own.work();
    });
  }

  void guarded(auto body) try { body(); } catch (...) {
    if (!has_failed_.exchange(true)) failure_ = std::current_exception();
  }

  void announce(auto change) {
    const std::lock_guard lock(mutex_);
    change();
    has_changed_.notify_all();
  }

  // False if it is time to look at the meter.
  bool wait(auto is_due) {
    const auto end = std::chrono::steady_clock::now() + patience;
    for (; std::chrono::steady_clock::now() < end; std::this_thread::yield())
      if (is_due()) return true;
    std::unique_lock lock(mutex_);
    return has_changed_.wait_for(lock, Meter::interval, is_due);
  }
};

// One round, by a team of its own.
inline void in_parallel(size_t count, u32 threads, Meter& meter, auto task) {
  Team(std::min<size_t>(threads, count)).run(count, meter, task);
}

}  // namespace ranksat
