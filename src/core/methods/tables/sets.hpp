// With hidden variables, an entry stands for all keys that one assignment of the shown ones
// reaches.
#pragma once

#include "runtime/buffers.hpp"
#include "runtime/random.hpp"

namespace ranksat {

class SetJoin {
 public:
  // As KeyJoin::join, for sets of keys. `key_of(light key, heavy key)` is below `keys`, or none.
  void join(const Lists<u32>& heavy, const Lists<u32>& light, u32 keys, auto key_of,
            Lists<u32>& sets, u32* joined, Meter& meter) {
    sets.clear();
    hashes_.clear();
    marks_.assign(keys, none);
    slots_.resize(std::bit_ceil(2 * size_t{heavy.size()} * light.size() + 1));
    fill(slots_.data(), slots_.size(), none, meter);
    for (u32 a = 0, pair = 0; a < light.size(); ++a)
      for (u32 b = 0; b < heavy.size(); ++b, ++pair) {
        const size_t start = sets.items.size();
        if (start + keys >= none) throw std::bad_alloc();
        u64 hash = 0;
        for (u32 one : light[a]) {
          for (u32 other : heavy[b]) {
            const u32 key = key_of(one, other);
            if (key == none || std::exchange(marks_[key], pair) == pair) continue;
            sets.items.push_back(key);
            hash += scramble(key + 1);
          }
          meter.spend(60 + 10 * heavy[b].size());
        }
        joined[pair] = sets.items.size() == start ? none : number(sets, start, hash, pair);
      }
  }

 private:
  vector<u32> marks_;  // for each key, the last pair that has reached it
  vector<u64> hashes_;
  Buffer<u32> slots_;

  // Of the set that has been written from `start` on. It is kept only if it is new.
  u32 number(Lists<u32>& sets, size_t start, u64 hash, u32 pair) {
    auto is_same = [&](u32 known) {
      return hashes_[known] == hash && sets[known].size() == sets.items.size() - start &&
             std::ranges::all_of(sets[known], [&](u32 key) { return marks_[key] == pair; });
    };
    for (size_t at = hash;; ++at) {
      u32& slot = slots_[at & (slots_.size() - 1)];
      if (slot == none) {
        slot = sets.size();
        sets.close();
        hashes_.push_back(hash);
        return slot;
      }
      if (!is_same(slot)) continue;
      sets.items.truncate(start);
      return slot;
    }
  }
};

}  // namespace ranksat
