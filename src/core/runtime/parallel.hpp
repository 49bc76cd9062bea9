// Runs independent tasks on several threads, under one meter.
#pragma once

#include <atomic>
#include <future>
#include <system_error>

#include "runtime/meter.hpp"

namespace ranksat {

// Calls `task(index, thread, its meter)` for each index below `count`. The calling thread only
// watches its own meter. The first exception stops all, and is thrown once they have ended.
inline void in_parallel(size_t count, u32 threads, Meter& meter, auto task) {
  struct Stopped {};
  std::atomic<size_t> next = 0;
  std::atomic<bool> has_failed = false;
  auto work = [&](u32 thread) {
    Meter own([&] {
      if (has_failed) throw Stopped{};
    });
    try {
      for (size_t index = next++; index < count && !has_failed; index = next++)
        task(index, thread, own);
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
