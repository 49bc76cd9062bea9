// The arithmetic of least costs. A value is one word: the cost, and below it the *trail* of the
// choices that led there. So a step is an addition and a minimum. When the trails of a table grow
// too long, they are set aside, and each value keeps only its position among them.
#pragma once

#include "methods/tables/entries.hpp"

namespace ranksat {

template <class Word>
class Trails {
  static constexpr int word_bits = 8 * sizeof(Word) - 2;
  static constexpr Word infinite = Word{1} << word_bits;

  // Some bits of a trail: whether a variable is true, or a position among trails set aside.
  struct Stretch {
    u32 bits, origin;  // the origins past the variables were set aside
  };
  struct Aside {
    vector<Stretch> stretches;
    Buffer<Word> trails;
  };

 public:
  static constexpr bool is_thread_safe = true;

  struct Values {
    Buffer<Word> words;
    vector<Stretch> stretches;  // from the lowest bit
    int bits = 0;
  };

  struct Kernel {
    static constexpr double work = sizeof(Word) / 8;

    Word* own;
    const Word *heavy, *light;
    int room;
    Word charge = 0;

    Kernel charged(u64 cost) const { return {own, heavy, light, room, Word{cost} << room}; }
    bool is_zero(size_t l) const { return light[l] == infinite; }
    void clear(size_t o, size_t count) const { std::fill_n(own + o, count, infinite); }
    void add(size_t o, size_t h, size_t l, Meter&) const {
      own[o] = std::min(own[o], heavy[h] + light[l] + charge);
    }
    void add_row(size_t o, size_t h, size_t l, size_t count, Meter&) const {
      vectorised([least = own + o, term = heavy + h, added = light[l] + charge, count] {
        for (size_t i = 0; i < count; ++i) least[i] = std::min(least[i], term[i] + added);
      });
    }
  };

  // The bits that the costs leave for a trail.
  static int room(const vector<u64>& costs) {
    const u128 total = std::accumulate(costs.begin(), costs.end(), u128{0});
    return word_bits -
           int(total >> 64 ? 64 + std::bit_width(u64(total >> 64)) : std::bit_width(u64(total)));
  }

  Trails(u32 variables, vector<u64> costs)
      : variables_(variables), room_(room(costs)), costs_(std::move(costs)) {}

  static double limbs(const Values&) { return 0; }

  void leaf(Values& values, span<const u32> inputs) const {
    values.words.truncate(0);
    values.stretches.clear();
    for (u32 input : inputs) {
      const bool is_true = input < 2 * variables_ && input % 2 == 0;
      const Word cost = input < costs_.size() ? costs_[input] : 0;
      values.words.push_back(input == input_zero ? infinite : cost << room_ | is_true);
      if (is_true) values.stretches.push_back({1, input / 2});
    }
    values.bits = values.stretches.size();
  }

  Kernel prepare(Values& own, size_t size, Values& heavy, Values& light, u64 spare_bytes,
                 Meter& meter) {
    require_room(sizeof(Word) * double(size), spare_bytes);
    const bool is_heavy_first = gain(heavy) > gain(light);
    for (Values* child : {is_heavy_first ? &heavy : &light, is_heavy_first ? &light : &heavy})
      if (heavy.bits + light.bits > room_) set_aside(*child, meter);
    if (heavy.bits + light.bits > room_) throw std::bad_alloc();
    for (Word& word : light.words) word = (word - trail_of(word)) | trail_of(word) << heavy.bits;
    own.bits = heavy.bits + light.bits;
    own.stretches = heavy.stretches;
    own.stretches.insert(own.stretches.end(), light.stretches.begin(), light.stretches.end());
    own.words.resize(size);
    return {own.words.data(), heavy.words.data(), light.words.data(), room_};
  }

  // The cost and the true variables, or nothing if there is no model.
  std::optional<std::pair<u64, vector<u32>>> result(const Values& values) const {
    if (values.words[0] == infinite) return std::nullopt;
    vector<u32> true_variables;
    vector<std::pair<const vector<Stretch>*, Word>> pending{{&values.stretches, values.words[0]}};
    while (!pending.empty()) {
      auto [stretches, trail] = pending.back();
      pending.pop_back();
      for (auto [bits, origin] : *stretches) {
        const size_t own = trail & ((Word{1} << bits) - 1);
        trail >>= bits;
        if (origin >= variables_)
          pending.emplace_back(&aside_[origin - variables_].stretches,
                               aside_[origin - variables_].trails[own]);
        else if (own) true_variables.push_back(origin + 1);
      }
    }
    return {{u64(values.words[0] >> room_), true_variables}};
  }

 private:
  u32 variables_;
  int room_;
  vector<u64> costs_;
  vector<Aside> aside_;

  Word trail_of(Word word) const { return word & ((Word{1} << room_) - 1); }
  static u32 position_bits(const Values& values) {
    return std::bit_width((values.words.size() - !!values.words.size()) | 1);
  }
  static int gain(const Values& values) { return values.bits - int(position_bits(values)); }

  void set_aside(Values& values, Meter& meter) {
    if (gain(values) <= 0) return;
    const u32 bits = position_bits(values), origin = variables_ + aside_.size();
    aside_.push_back({std::exchange(values.stretches, {{bits, origin}}), {}});
    aside_.back().trails.append(values.words);
    for (size_t at = 0; at < values.words.size(); ++at)
      if (Word& word = values.words[at]; word != infinite) word = (word - trail_of(word)) | at;
    values.bits = bits;
    meter.spend(50 + 4 * values.words.size());
  }
};

}  // namespace ranksat
