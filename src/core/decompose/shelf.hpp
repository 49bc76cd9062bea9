// Keeps the index tables between passes: in memory up to a quota, and then with the owner.
// Several threads may use it at once.
#pragma once

#include <atomic>
#include <mutex>

#include "runtime/buffers.hpp"

namespace ranksat {

class Shelf {
 public:
  struct Ticket {
    u64 place = 0;  // an address, or what `evict` said
    u64 bytes : 63 = 0, is_evicted : 1 = false;
  };
  using Bytes = span<char>;

  u64 quota = ~u64{0};
  std::function<u64(Bytes)> evict;          // stores the bytes, and says where
  std::function<void(Bytes, u64)> restore;  // fills the bytes from there

  template <class T>
  Ticket put(const Buffer<T>& items) {
    const Bytes bytes(reinterpret_cast<char*>(items.data()), items.size() * sizeof(T));
    if (bytes.size() >= least_evicted && kept_ + bytes.size() > quota && evict) {
      const std::lock_guard locked(evicting_);
      return {evict(bytes), bytes.size(), true};
    }
    char* place = allot((bytes.size() + 7) / 8 * 8);
    std::ranges::copy(bytes, place);
    return {reinterpret_cast<std::uintptr_t>(place), bytes.size(), false};
  }

  // Evicted items stay valid until the next use of the scratch buffer.
  template <class T>
  span<const T> get(Ticket ticket, Buffer<T>& scratch) const {
    const size_t count = ticket.bytes / sizeof(T);
    if (!ticket.is_evicted) return {reinterpret_cast<const T*>(ticket.place), count};
    scratch.truncate(0);
    restore({reinterpret_cast<char*>(scratch.extend(count)), ticket.bytes}, ticket.place);
    return scratch;
  }

 private:
  static constexpr size_t least_evicted = 256;  // fewer bytes are not worth a call to the owner
  static constexpr u64 least_block = 4096, most_block = 32 << 20;  // between them, blocks double

  vector<Buffer<char>> blocks_;  // none of them ever grows, so what they hold never moves
  std::atomic<u64> kept_ = 0;
  std::mutex allotting_, evicting_;

  char* allot(size_t bytes) {
    const std::lock_guard locked(allotting_);
    kept_ += bytes;
    if (blocks_.empty() || blocks_.back().room() < bytes)
      blocks_.emplace_back().reserve(bytes + std::clamp<u64>(kept_, least_block, most_block));
    return blocks_.back().extend(bytes);
  }
};

}  // namespace ranksat
