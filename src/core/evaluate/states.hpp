// Arrays of equally wide bit sets, and a table that numbers the distinct ones.
#pragma once

#include "classes.hpp"

namespace ranksat {

struct States {
  u32 words = 1, size = 0;  // at least one word, so that every loop has the same shape
  Buffer<u64> bits;

  void reset(u32 new_words, u32 new_size, u64 fill = 0) {
    words = std::max(new_words, 1u), size = new_size;
    bits.truncate(0);
    std::fill_n(bits.extend(size_t{words} * size), size_t{words} * size, fill);
  }
  u64* operator[](size_t state) const { return bits.data() + state * words; }
  bool is_empty(size_t state) const {
    return std::all_of((*this)[state], (*this)[state + 1], [](u64 word) { return !word; });
  }
};

VECTORISED inline void move_bit(const u64* __restrict in, u32 from, u64* __restrict out, u32 to,
                                size_t count) {
  for (size_t i = 0; i < count; ++i) out[i] |= (in[i] >> from & 1) << to;
}

// Maps all states at once, a move at a time.
inline void carry(const vector<Move>& moves, BitMap map, const States& in, u32 words, States& out,
                  Meter& meter) {
  out.reset(words, in.size);
  if (!in.size) return;
  const span<const Move> list(moves.data() + map.first, moves.data() + map.last);
  for (u32 word = 0; map.copies && word < std::min(in.words, out.words); ++word) {
    u64 kept = ~u64{0};
    for (auto [_, to] : list)
      if (to / 64 == word) kept &= ~(u64{1} << to % 64);
    for (size_t i = 0; i < in.size; ++i) out[i][word] = in[i][word] & kept;
  }
  for (auto [from, to] : list) {
    if (from == none) continue;
    if (in.words == 1 && out.words == 1) move_bit(in[0], from, out[0], to, in.size);
    else
      for (size_t i = 0; i < in.size; ++i)
        out[i][to / 64] |= (in[i][from / 64] >> from % 64 & 1) << to % 64;
    meter.spend(2 + in.size * in.words / 2);
  }
  meter.spend(20 + in.size * out.words);
}

class Numbering {
 public:
  States states;

  void reset(u32 words, size_t expected) {
    states.reset(words, 0);
    slots_.assign(std::bit_ceil(2 * std::min(expected, size_t{1} << 24) + 2), none);
  }

  // The number of the union of two sets.
  u32 number(const u64* a, const u64* b) {
    return states.words == 1 ? find<1>(a, b) : states.words == 2 ? find<2>(a, b) : find<0>(a, b);
  }

 private:
  vector<u32> slots_;

  template <u32 FixedWords>
  u32 find(const u64* a, const u64* b) {
    const u32 words = FixedWords ? FixedWords : states.words;
    for (size_t slot = hash(a, b, words);; ++slot) {
      u32& entry = slots_[slot & (slots_.size() - 1)];
      if (entry == none) {
        u64* fresh = states.bits.extend(words);
        for (u32 word = 0; word < words; ++word) fresh[word] = a[word] | b[word];
        entry = states.size++;
        if (2 * size_t{states.size} > slots_.size()) [[unlikely]] grow();
        return states.size - 1;
      }
      const u64* known = states.bits.data() + size_t{entry} * words;
      u32 word = 0;
      while (word < words && known[word] == (a[word] | b[word])) ++word;
      if (word == words) return entry;
    }
  }

  static u64 hash(const u64* a, const u64* b, u32 words) {
    u64 mixed = 0;
    for (u32 word = 0; word < words; ++word) mixed = scramble(mixed + (a[word] | b[word]));
    return mixed;
  }

  void grow() {
    slots_.assign(2 * slots_.size(), none);
    for (u32 state = 0; state < states.size; ++state) {
      size_t slot = hash(states[state], states[state], states.words);
      while (slots_[slot & (slots_.size() - 1)] != none) ++slot;
      slots_[slot & (slots_.size() - 1)] = state;
    }
  }
};

}  // namespace ranksat
