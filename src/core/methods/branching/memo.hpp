// What branching remembers: the keys of components, numbered in the order of their arrival.
#pragma once

#include <string_view>

#include "runtime/buffers.hpp"

namespace ranksat {

// A hash table with linear probing. Entries always enter it in the order of their numbers, so no
// entry lies behind a newer one, and the newest can be dropped by emptying its slot.
class Memo {
 public:
  Memo() { index(); }

  static u32 hash_of(span<const char> key) {
    return std::hash<std::string_view>{}({key.data(), key.size()});
  }

  u32 size() const { return entries_.size(); }
  // With room for the slots to double.
  size_t bytes() const { return keys_.size() + size() * (sizeof(Entry) + 4 * sizeof(Slot)); }

  // The number of the entry, or none.
  u32 find(span<const char> key, u32 hash) {
    for (size_t at = home(hash); slots_[at].entry != none; at = home(at + 1)) {
      const u32 entry = slots_[at].entry;
      if (slots_[at].hash != hash || !std::ranges::equal(key, key_of(entry))) continue;
      entries_[entry].idle_rounds = 0;
      return entry;
    }
    return none;
  }

  // `work` is what its value took to find.
  void insert(span<const char> key, u32 hash, u64 work) {
    keys_.append(key);
    entries_.push_back({keys_.size(), hash, u8(std::bit_width(work / (key.size() + overhead)))});
    if (2 * size_t{size()} > slots_.size()) index();
    else place(size() - 1);
  }

  void truncate(u32 count) {
    for (u32 entry = size(); entry-- > count;) {
      size_t at = home(entries_[entry].hash);
      while (slots_[at].entry != entry) at = home(at + 1);
      slots_[at].entry = none;
    }
    keys_.truncate(start_of(count));
    entries_.truncate(count);
  }

  // Drops the less useful half, and returns which entries stay. They keep their order.
  vector<bool> halve(Meter& meter) {
    const vector<bool> is_kept = better_half();
    u32 kept = 0;
    u64 start = 0, kept_end = 0;
    for (u32 entry = 0; entry < size(); ++entry) {
      Entry own = entries_[entry];
      if (is_kept[entry]) {
        std::memmove(&keys_[kept_end], &keys_[start], own.end - start);
        kept_end += own.end - start;
        entries_[kept++] = {kept_end, own.hash, own.cost, u8(std::min(own.idle_rounds + 1, 63))};
      }
      start = own.end;
    }
    keys_.truncate(kept_end);
    entries_.truncate(kept);
    keys_.reserve(kept_end + 1);  // gives the rest back
    entries_.reserve(kept + 1);
    index();
    meter.spend(40 * is_kept.size());
    return is_kept;
  }

 private:
  struct Entry {
    u64 end;  // of its key
    u32 hash;
    u8 cost;             // the logarithm of the work that it saves for each of its bytes
    u8 idle_rounds = 0;  // the halvings since it was last of use

    // An entry is worth half as much with each round in which it is idle.
    u32 worth() const { return 63 + cost - idle_rounds; }
  };
  struct Slot {
    u32 hash = 0, entry = none;
  };
  static constexpr size_t overhead = 64;  // about the bytes of an entry, besides its key

  Buffer<Entry> entries_;
  Buffer<char> keys_;
  Buffer<Slot> slots_;  // a power of two, and at most half full

  size_t home(size_t hash) const { return hash & (slots_.size() - 1); }
  u64 start_of(u32 entry) const { return entry ? entries_[entry - 1].end : 0; }
  span<char> key_of(u32 entry) const {
    return {keys_.data() + start_of(entry), keys_.data() + entries_[entry].end};
  }

  void place(u32 entry) {
    size_t at = home(entries_[entry].hash);
    while (slots_[at].entry != none) at = home(at + 1);
    slots_[at] = {entries_[entry].hash, entry};
  }

  void index() {
    constexpr u32 lead = 16;  // so many slots are on their way from memory
    const size_t count = std::bit_ceil(2 * size_t{size()} + 64);
    slots_ = {};
    slots_.reserve(count);
    std::fill_n(slots_.extend(count), count, Slot{});
    for (u32 entry = 0; entry < size(); ++entry) {
      if (entry + lead < size()) __builtin_prefetch(&slots_[home(entries_[entry + lead].hash)]);
      place(entry);
    }
  }

  // Of equal worth, the newer ones.
  vector<bool> better_half() const {
    std::array<u32, 128> counts{};
    for (const Entry& entry : entries_) ++counts[entry.worth()];
    u32 median = 0, to_drop = (size() + 1) / 2;
    while (counts[median] < to_drop) to_drop -= counts[median++];
    vector<bool> is_kept(size());
    for (u32 entry = 0; entry < size(); ++entry) {
      const u32 worth = entries_[entry].worth();
      if (worth == median && to_drop) --to_drop;
      else is_kept[entry] = worth >= median;
    }
    return is_kept;
  }
};

}  // namespace ranksat
