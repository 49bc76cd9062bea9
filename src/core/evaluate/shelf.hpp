// Keeps the index tables between passes: in memory up to a quota, and then with the owner.
#pragma once

#include "../basics.hpp"

namespace ranksat {

class Shelf {
 public:
  struct Ticket {
    u64 offset = 0;
    u64 bytes : 63 = 0, is_evicted : 1 = false;
  };
  using Bytes = span<char>;

  u64 quota = ~u64{0};
  std::function<u64(Bytes)> evict;          // stores the bytes, and says where
  std::function<void(u64, Bytes)> restore;  // fills the bytes from there

  template <class T>
  Ticket put(const Buffer<T>& items) {
    const Bytes bytes(reinterpret_cast<char*>(items.data()), items.size() * sizeof(T));
    if (bytes.size() >= 256 && kept_.size() + bytes.size() > quota && evict)
      return {evict(bytes), bytes.size(), true};
    const u64 offset = kept_.size();
    kept_.append(bytes);
    kept_.extend(-bytes.size() % 8);
    return {offset, bytes.size(), false};
  }

  // The items stay valid until the next `put`, or the next use of the scratch buffer.
  template <class T>
  span<const T> get(Ticket ticket, Buffer<T>& scratch) const {
    const size_t count = ticket.bytes / sizeof(T);
    if (!ticket.is_evicted)
      return {reinterpret_cast<const T*>(kept_.data() + ticket.offset), count};
    scratch.truncate(0);
    restore(ticket.offset, {reinterpret_cast<char*>(scratch.extend(count)), ticket.bytes});
    return scratch;
  }

 private:
  Buffer<char> kept_;
};

}  // namespace ranksat
