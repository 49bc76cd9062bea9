// What branching remembers: a hash table from the keys of components to gates.
#pragma once

#include <string_view>

#include "runtime/buffers.hpp"

namespace ranksat {

// Each chain of entries starts at its newest, so the newest entries can be dropped.
class Memo {
 public:
  u32 size() const { return entries_.size(); }
  size_t bytes() const {
    return keys_.size() + entries_.size() * (sizeof(Entry) + 2 * sizeof(u32));
  }

  u32 find(span<const char> key) const {
    const u32 hash = hash_of(key);
    for (u32 at = heads_[bucket(hash)]; at != none; at = entries_[at].next) {
      const Entry& entry = entries_[at];
      if (entry.hash == hash && std::ranges::equal(key, key_of(entry))) return entry.gate;
    }
    return none;
  }

  void insert(span<const char> key, u32 gate) {
    entries_.push_back({keys_.size(), u32(key.size()), hash_of(key), none, gate});
    keys_.append(key);
    if (size() > heads_.size()) grow();
    else link(size() - 1);
  }

  void truncate(u32 count) {
    while (size() > count) {
      const Entry& newest = entries_[size() - 1];
      heads_[bucket(newest.hash)] = newest.next;
      keys_.truncate(newest.start);
      entries_.truncate(size() - 1);
    }
  }

 private:
  struct Entry {
    u64 start;
    u32 length, hash, next, gate;
  };
  Buffer<Entry> entries_;
  Buffer<char> keys_;
  vector<u32> heads_ = vector<u32>(64, none);  // always a power of two

  size_t bucket(u32 hash) const { return hash & (heads_.size() - 1); }
  span<char> key_of(const Entry& entry) const { return {&keys_[entry.start], entry.length}; }
  static u32 hash_of(span<const char> key) {
    return std::hash<std::string_view>{}({key.data(), key.size()});
  }

  void link(u32 at) {
    u32& head = heads_[bucket(entries_[at].hash)];
    entries_[at].next = head;
    head = at;
  }

  void grow() {
    heads_.assign(2 * heads_.size(), none);
    for (u32 at = 0; at < size(); ++at) link(at);
  }
};

}  // namespace ranksat
