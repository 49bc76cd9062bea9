// Arrays of equally wide bit sets, and a table that numbers the distinct ones.
#pragma once

#include "decompose/classes.hpp"
#include "runtime/random.hpp"
#include "runtime/vectorise.hpp"

namespace ranksat {

struct States {
  u32 words = 1, size = 0;  // at least one word, so that every loop has the same shape
  Buffer<u64> bits;

  void reset(u32 new_words, u32 new_size, u64 fill = 0) {
    words = std::max(new_words, 1u);
    size = new_size;
    bits.truncate(0);
    std::fill_n(bits.extend(size_t{words} * size), size_t{words} * size, fill);
  }
  u64* operator[](size_t state) const { return bits.data() + state * words; }
  bool is_empty(size_t state) const {
    return std::all_of((*this)[state], (*this)[state + 1], [](u64 word) { return !word; });
  }
};

inline void mask_all(const u64* in, u64 mask, u64* out, size_t count) {
  vectorised([=] {
    for (size_t i = 0; i < count; ++i) out[i] = in[i] & mask;
  });
}

inline void move_bit(const u64* in, u32 from, u64* out, u32 to, size_t count) {
  vectorised([=] {
    for (size_t i = 0; i < count; ++i) out[i] |= (in[i] >> from & 1) << to;
  });
}

// Maps all states at once, a move at a time.
inline void carry(const vector<Move>& moves, BitMap map, const States& in, u32 words, States& out,
                  Meter& meter) {
  out.reset(words, 0);
  out.size = in.size;
  fill(out.bits.extend(size_t{in.size} * out.words), size_t{in.size} * out.words, u64{0}, meter);
  if (!in.size) return;
  const span<const Move> list(moves.data() + map.first, moves.data() + map.last);
  for (u32 word = 0; map.copies && word < std::min(in.words, out.words); ++word) {
    u64 kept = ~u64{0};
    for (auto [_, to] : list)
      if (to / 64 == word) kept &= ~(u64{1} << to % 64);
    if (in.words == 1 && out.words == 1) mask_all(in[0], kept, out[0], in.size);
    else
      for (size_t i = 0; i < in.size; ++i) out[i][word] = in[i][word] & kept;
    meter.spend(in.size);
  }
  for (auto [from, to] : list) {
    if (from == none) continue;
    if (in.words == 1 && out.words == 1) move_bit(in[0], from, out[0], to, in.size);
    else
      for (size_t i = 0; i < in.size; ++i)
        out[i][to / 64] |= (in[i][from / 64] >> from % 64 & 1) << to % 64;
    meter.spend(4 + (in.words + out.words == 2 ? in.size / 2 : in.size * u64{2 + out.words / 2}));
  }
  meter.spend(20);
}

// With `Narrow`, every set is known to be one word, and the loops over words vanish.
template <bool Narrow>
u32 words_if(u32 words) {
  return Narrow ? 1 : words;
}

// Requests are served in batches, so that memory is fetched ahead and few branches are guessed.
class Numbering {
 public:
  static constexpr u32 batch_size = 256;       // what it fetches ahead stays in the first cache
  using Column = std::array<u64, batch_size>;  // one word of each set of a batch

  States states;

  // What a look-up in so many slots loses, for missing the cache.
  static u64 miss_work(size_t slots) {
    return slots < many_slots ? 0 : slots < very_many_slots ? 12 : 40;
  }

  void reset(u32 words, size_t expected) {
    states.reset(words, 0);
    const size_t slots = std::bit_ceil(3 * std::min(expected, most_expected) + 4);
    slots_.truncate(0);
    std::fill_n(slots_.extend(slots), slots, none);
    batch_.resize(size_t{batch_size + 1} * states.words);
  }

  // Target i becomes the number of set i, or none if that is dead.
  void number(const Column* sets, const u64* is_dead, u32 count, u32* target, Meter& meter) {
    const u32 words = states.words;
    u32 live = 0;
    for (u32 i = 0; i < count; ++i, ++target) {
      if (words == 1) batch_[live] = sets[0][i];
      else
        for (u32 word = 0; word < words; ++word) batch_[live * words + word] = sets[word][i];
      *target = none;
      targets_[live] = target;
      live += !is_dead[i];
    }
    if (words == 1) serve<true>(live, meter);
    else serve<false>(live, meter);
  }

  template <bool Narrow>
  class Batch {
   public:
    Batch(Numbering& owner, Meter& meter)
        : owner_(owner), meter_(meter), sets_(owner.batch_.data()), words_(owner.states.words) {}

    // By the next flush, `*target` is the number of the union of two sets, or none if unwanted.
    void request(const u64* a, const u64* b, bool is_wanted, u32* target) {
      const u32 words = words_if<Narrow>(words_);
      for (u32 word = 0; word < words; ++word) sets_[waiting_ * words + word] = a[word] | b[word];
      *target = none;
      owner_.targets_[waiting_] = target;
      waiting_ += is_wanted;  // an unwanted request is overwritten by the next
      if (waiting_ == batch_size) flush();
    }

    void flush() {
      const u32 count = std::exchange(waiting_, 0);
      if (words_ == 1) owner_.serve<true>(count, meter_);
      else owner_.serve<false>(count, meter_);
    }

   private:
    Numbering& owner_;
    Meter& meter_;
    u64* sets_;
    u32 words_;
    size_t waiting_ = 0;
  };

 private:
  static constexpr size_t most_expected = 1 << 22;  // a larger guess could waste much memory
  // From so many slots on, a look-up misses the second cache, and then the last.
  static constexpr size_t many_slots = 1 << 18, very_many_slots = 1 << 21;

  Buffer<u32> slots_;
  vector<u64> batch_;
  std::array<u32*, batch_size + 1> targets_;

  static u64 hash(const u64* set, u32 words) {
    u64 mixed = 0;
    for (u32 word = 0; word < words; ++word) mixed = scramble(mixed + set[word]);
    return mixed;
  }

  template <bool Narrow>
  [[gnu::noinline]] void serve(u32 count, Meter& meter) {
    const u32 words = words_if<Narrow>(states.words);
    const u64 miss = miss_work(slots_.size());
    meter.spend(count * (4 + miss + 8 * words));
    if (2 * (size_t{states.size} + count) > slots_.size()) grow(size_t{states.size} + count, meter);
    u32* slots = slots_.data();
    u32 size = states.size;
    u32 homes[batch_size];
    const u32 mask = slots_.size() - 1;
    for (u32 i = 0; i < count; ++i) {
      homes[i] = hash(&batch_[i * words], words) & mask;
      __builtin_prefetch(slots + homes[i]);
    }
    states.bits.extend(size_t{count} * words);
    u64* known = states.bits.data();
    for (u32 i = 0; i < count && miss; ++i)
      __builtin_prefetch(known + size_t{std::min(slots[homes[i]], size)} * words);
    for (u32 i = 0; i < count; ++i) {
      // The set is first written as a new state, which an empty slot then stands for.
      const u64* set = &batch_[i * words];
      for (u32 word = 0; word < words; ++word) known[size_t{size} * words + word] = set[word];
      for (u32 slot = homes[i];; slot = (slot + 1) & mask) {
        const u32 number = std::min(slots[slot], size);
        u64 difference = 0;
        for (u32 word = 0; word < words; ++word)
          difference |= known[size_t{number} * words + word] ^ set[word];
        if (difference) continue;
        slots[slot] = number;
        *targets_[i] = number;
        size += number == size;
        break;
      }
    }
    states.size = size;
    states.bits.truncate(size_t{size} * words);
  }

  void grow(size_t size, Meter& meter) {
    slots_.truncate(0);
    fill(slots_.extend(std::bit_ceil(3 * size)), std::bit_ceil(3 * size), none, meter);
    for (u32 state = 0; state < states.size; ++state) {
      meter.spend(20);
      size_t slot = hash(states[state], states.words);
      while (slots_[slot & (slots_.size() - 1)] != none) ++slot;
      slots_[slot & (slots_.size() - 1)] = state;
    }
  }
};

}  // namespace ranksat
