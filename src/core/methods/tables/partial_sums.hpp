// The recurrence for parity and linear constraints, on a tree that is one line. A state holds the
// partial sum of each constraint that crosses the cut, in a field of a few bits. A sum that can no
// longer end in range is dropped, and all sums that can no longer leave it are one.
#pragma once

#include "decompose/states.hpp"
#include "values/circuit.hpp"

namespace ranksat {

class PartialSums {
 public:
  // What one variable does to one field.
  struct Update {
    u64 word, shift, mask;
    u64 if_true, if_false;      // what is added
    u64 least, most;            // the sums that can still end in range
    u64 safe_least, safe_most;  // the sums that will, whatever follows
    u64 safe;                   // what stands for all of those
  };
  using Fields = std::tuple<u64, u64, u64, u64, u64, u64, u64, u64, u64, u64>;  // of an Update

  u64 spare_bytes = ~u64{0};  // what one more variable may take

  explicit PartialSums(u32 words) {
    require(words > 0 && words < 1 << 16, "bad state size");
    states_.reset(words, 1);
  }

  u32 states() const { return states_.size; }

  // Moves the cut past a variable. Where it is true, it first flips these bits: the parities.
  void take(u32 variable, const vector<u64>& flips, const vector<Fields>& fields, Meter& meter) {
    const u32 words = states_.words;
    require(flips.size() == words, "one flip for each word");
    vector<Update> updates;
    for (const Fields& own : fields) {
      updates.push_back(std::apply([](auto... field) { return Update{field...}; }, own));
      require(updates.back().word < words && updates.back().shift < 64, "bad field");
    }
    const u64 count = states_.size;
    if (count >> 29 || count * (bytes_per_state + 24 * words) > spare_bytes) throw std::bad_alloc();
    Level level{variable, {}};
    u32* target = level.next.extend(2 * count);
    numbering_.reset(words, count);
    Numbering::Batch<false> batch(numbering_, meter);
    vector<u64> state(words);
    for (size_t at = 0; at < count; ++at) {
      for (bool value : {true, false}) {
        for (u32 word = 0; word < words; ++word)
          state[word] = states_[at][word] ^ (value ? flips[word] : 0);
        batch.request(state.data(), state.data(), apply(updates, value, state.data()), target++);
      }
      meter.spend(4 + 4 * words + 6 * updates.size());
    }
    batch.flush();
    std::swap(states_, numbering_.states);
    levels_.push_back(std::move(level));
  }

  // The circuit of all paths to the end, made from there backwards, so that no gate is zero.
  Circuit record(vector<bool> tracked, Meter& meter) const {
    Circuit circuit(std::move(tracked));
    vector<u32> gates(states_.size, 1), earlier;
    for (size_t at = levels_.size(); at--;) {
      const Level& level = levels_[at];
      require(level.variable < circuit.variables, "no such variable");
      const u32 literals[2] = {circuit.input(2 * level.variable).gate,
                               circuit.input(2 * level.variable + 1).gate};
      earlier.assign(level.next.size() / 2, 0);
      for (size_t edge = 0; edge < level.next.size(); ++edge) {
        meter.spend(5);
        if (const u32 next = level.next[edge]; next != none)
          earlier[edge / 2] = circuit.add(earlier[edge / 2], literals[edge % 2], gates[next]);
      }
      gates.swap(earlier);
    }
    circuit.root = gates[0];
    return circuit;
  }

 private:
  struct Level {
    u32 variable;
    Buffer<u32> next;  // of each state: where true leads, and where false does; or none
  };
  static constexpr u64 bytes_per_state = 64;  // its edges, and the hash table of the next states

  States states_;
  Numbering numbering_;
  vector<Level> levels_;

  // Returns whether all constraints can still hold.
  static bool apply(const vector<Update>& updates, bool value, u64* state) {
    bool is_alive = true;
    for (const Update& update : updates) {
      const u64 old = state[update.word] >> update.shift & update.mask;
      const u64 sum = old + (value ? update.if_true : update.if_false);
      is_alive &= (update.least <= sum) & (sum <= update.most);
      const bool is_safe = (update.safe_least <= sum) & (sum <= update.safe_most);
      state[update.word] ^= (old ^ (is_safe ? update.safe : sum)) << update.shift;
    }
    return is_alive;
  }
};

}  // namespace ranksat
