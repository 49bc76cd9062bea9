// Keeps the index tables between passes: in memory up to a quota, and then in a file.
// Several threads may use it at once.
#pragma once

#include <atomic>
#include <mutex>

#include "runtime/buffers.hpp"
#include "runtime/scratch_file.hpp"

namespace ranksat {

class Shelf {
 public:
  struct Ticket {
    u64 place = 0;  // an address, or an offset in the file
    u64 bytes : 63 = 0, is_evicted : 1 = false;
  };

  u64 quota = ~u64{0};
  std::function<int()> open_file;  // gives a descriptor, once the quota is used up

  template <class T>
  Ticket put(const Buffer<T>& items) {
    const span<char> bytes(reinterpret_cast<char*>(items.data()), items.size() * sizeof(T));
    if (bytes.size() >= least_evicted && kept_ + bytes.size() > quota && open_file) {
      const std::lock_guard locked(evicting_);
      if (!file_) file_.emplace(open_file());
      return {file_->append(bytes), bytes.size(), true};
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
    file_->read({reinterpret_cast<char*>(scratch.extend(count)), ticket.bytes}, ticket.place);
    return scratch;
  }

 private:
  static constexpr size_t least_evicted = 256;  // fewer bytes are not worth a system call
  static constexpr u64 least_block = 4096, most_block = 32 << 20;  // between them, blocks double

  vector<Buffer<char>> blocks_;  // none of them ever grows, so what they hold never moves
  std::optional<ScratchFile> file_;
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
