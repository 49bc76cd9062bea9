// The innermost loops of the elementwise join, each over one block of entries. They are inlined
// into a function that `vectorised` compiles for each instruction set.
#pragma once

#include "methods/elementwise/contraction.hpp"
#include "methods/elementwise/rings.hpp"

#define RANKSAT_LOOP [[gnu::always_inline]] inline

namespace ranksat {

inline constexpr size_t block_size = size_t{1} << Contraction::block_bits;

// The bits of the index that the mask selects, moved together.
constexpr u64 extract(u64 index, u64 mask) {
  u64 result = 0;
  for (u32 to = 0; mask; mask &= mask - 1, ++to) result |= u64((index & mask & -mask) != 0) << to;
  return result;
}

template <class Ring, class Entry = typename Ring::Entry>
RANKSAT_LOOP void multiply_by(Ring ring, Entry* __restrict out, const Entry* __restrict other,
                              size_t size) {
  for (size_t i = 0; i < size; ++i) out[i] = ring.multiply(out[i], other[i]);
}

template <class Ring, class Entry = typename Ring::Entry>
RANKSAT_LOOP void multiply_into(Ring ring, Entry* __restrict out, const Entry* __restrict one,
                                const Entry* __restrict other, size_t size) {
  for (size_t i = 0; i < size; ++i) out[i] = ring.multiply(one[i], other[i]);
}

template <class Ring, class Entry = typename Ring::Entry>
RANKSAT_LOOP void add_into(Ring ring, Entry* __restrict out, const Entry* __restrict one,
                           const Entry* __restrict other, size_t size) {
  for (size_t i = 0; i < size; ++i) out[i] = ring.add(one[i], other[i]);
}

template <class Ring, class Entry = typename Ring::Entry>
RANKSAT_LOOP void add_to(Ring ring, Entry* __restrict out, const Entry* __restrict other,
                         size_t size) {
  for (size_t i = 0; i < size; ++i) out[i] = ring.add(out[i], other[i]);
}

// Multiplies the entries whose index matches the pattern. The two arrays may be the same.
template <class Ring, class Entry = typename Ring::Entry>
RANKSAT_LOOP void scale_where(Ring ring, Entry* out, u32 mask, u32 bits, Entry weight, u32 size) {
  for (u32 i = 0; i < size; ++i)
    out[i] = ring.multiply(out[i], (i & mask) == bits ? weight : Ring::one);
}

template <class Ring, class Entry = typename Ring::Entry>
RANKSAT_LOOP void scale_into(Ring ring, Entry* __restrict out, const Entry* __restrict in,
                             Entry weight, size_t size) {
  for (size_t i = 0; i < size; ++i) out[i] = ring.multiply(in[i], weight);
}

// Repeats a table's entries so that they line up with a block, of whose index it has only some
// bits. The lowest three bits are a shuffle within a vector, which is fixed at compile time.
class Widening {
 public:
  Widening(u32 mask, u32 size) : mask_(mask), size_(size) {
    starts_[0] = 0;
    u32 stride = 1 << std::popcount(mask % group);
    for (u32 known = 1; known * group < size; known *= 2) {
      const u32 step = mask & known * group ? std::exchange(stride, 2 * stride) : 0;
      for (u32 i = 0; i < known; ++i) starts_[known + i] = starts_[i] + step;
    }
  }

  bool is_needed() const { return mask_ != size_ - 1; }

  template <class Entry>
  RANKSAT_LOOP void apply(Entry* __restrict out, const Entry* __restrict in) const {
    if (size_ >= group) return apply_with<0>(out, in);
    for (u32 i = 0; i < size_; ++i) out[i] = in[extract(i, mask_)];
  }

 private:
  static constexpr u32 group = 8;
  u32 mask_, size_;
  std::uint16_t starts_[block_size / group];

  template <u32 Low, class Entry>
  RANKSAT_LOOP void apply_with(Entry* __restrict out, const Entry* __restrict in) const {
    if constexpr (Low + 1 < group) {
      if (mask_ % group != Low) return apply_with<Low + 1>(out, in);
    }
    for (u32 at = 0; at < size_ / group; ++at)
      shuffle<Low>(out + at * group, in + starts_[at], std::make_index_sequence<group>());
  }

  template <u32 Low, class Entry, size_t... Lane>
  RANKSAT_LOOP static void shuffle(Entry* __restrict out, const Entry* __restrict in,
                                   std::index_sequence<Lane...>) {
    ((out[Lane] = in[std::integral_constant<u64, extract(Lane, Low)>::value]), ...);
  }
};

// The opposite of widening: adds up the entries that differ only in bits outside the mask. The
// sums replace the first entries. Returns their number.
template <class Ring, class Entry = typename Ring::Entry>
RANKSAT_LOOP size_t fold(Ring ring, Entry* block, u32 mask, size_t size) {
  for (size_t run = size / 2; run; run /= 2) {
    if (mask & run) continue;
    add_to(ring, block, block + run, run);
    for (size_t from = 2 * run; from < size; from += 2 * run)
      add_into(ring, block + from / 2, block + from, block + from + run, run);
    size /= 2;
  }
  return size;
}

}  // namespace ranksat
