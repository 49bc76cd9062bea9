// The chances that functions hold together with one condition, without building their conjunctions.
#pragma once

#include "methods/diagrams/diagrams.hpp"

namespace ranksat {

// From the top level down, a chance flows through the pairs of what is left of the condition and of
// the function, until one of them is decided. Nothing is subtracted, so rare events keep their
// digits.
class JointChances {
 public:
  // `chances` has two for each level, of true and of false, which add up to one.
  JointChances(const Diagrams& diagrams, u32 condition, vector<Rounded> chances)
      : diagrams_(diagrams),
        condition_(condition),
        chances_(std::move(chances)),
        waiting_(diagrams.level_of(0)) {
    require(condition / 2 < diagrams.size() && chances_.size() == 2 * waiting_.size(), "bad lists");
    if (2 * sizeof(Rounded) * diagrams.size() > diagrams.spare_bytes) throw std::bad_alloc();
    alone_.resize(2 * size_t{diagrams.size()});
    is_known_.resize(alone_.size());
    alone_[1] = Rounded::one();
    is_known_[0] = is_known_[1] = true;
  }

  // That the condition holds and the function is true, and that it holds and that is false.
  std::pair<Rounded, Rounded> of(u32 function, Meter& meter) {
    require(function < alone_.size(), "no such function");
    for (vector<Pair>& pairs : waiting_) pairs.clear();
    Sums total;
    pass_on({condition_, function, one_}, total, meter);
    for (u32 level = 0; level < waiting_.size(); ++level) {
      Sums own;  // short sums suffer fewer roundings
      vector<Pair> pairs = std::move(waiting_[level]);
      merge(pairs, meter);
      for (size_t at = 0; at < pairs.size(); ++at) {
        if (at + 2 * ahead < pairs.size()) prefetch(pairs[at + 2 * ahead], pairs[at + ahead]);
        for (bool value : {true, false}) {
          Pair next{diagrams_.child(pairs[at].condition, level, value),
                    diagrams_.child(pairs[at].function, level, value),
                    {}};
          next.chance.add_product(pairs[at].chance, chances_[2 * level + !value], meter);
          pass_on(next, own, meter);
        }
      }
      for (bool value : {true, false}) total[value].add_product(own[value], one_, meter);
    }
    return {total[true], total[false]};
  }

 private:
  static constexpr size_t ahead = 8;  // pairs, by which a node is asked for before its use

  using Sums = std::array<Rounded, 2>;  // by the function's value

  struct Pair {
    u32 condition, function;
    Rounded chance;  // of getting there
  };

  const Diagrams& diagrams_;
  const u32 condition_;
  const Rounded one_ = Rounded::one();
  vector<Rounded> chances_;
  vector<vector<Pair>> waiting_;  // at the higher of their two levels
  vector<Rounded> alone_;         // the chance of each function
  vector<bool> is_known_;
  vector<u32> slots_;

  // The condition is large, and most of the time would go into waiting for its nodes.
  [[gnu::always_inline]] void prefetch(const Pair& later, const Pair& sooner) const {
    __builtin_prefetch(&diagrams_.at(later.condition));
    __builtin_prefetch(&diagrams_.at(diagrams_.at(sooner.condition).low));
    __builtin_prefetch(&diagrams_.at(diagrams_.at(sooner.condition).high));
  }

  const Rounded& alone(u32 function, Meter& meter) {
    if (is_known_[function]) return alone_[function];
    meter.spend(60);
    const u32 level = diagrams_.level_of(function);
    Rounded sum;
    for (bool value : {true, false}) {
      const Rounded& rest = alone(diagrams_.child(function, level, value), meter);
      sum.add_product(chances_[2 * level + !value], rest, meter);
    }
    is_known_[function] = true;
    return alone_[function] = sum;
  }

  void pass_on(const Pair& pair, Sums& sums, Meter& meter) {
    const auto& [condition, function, chance] = pair;
    if (!condition || chance.is_zero()) return;
    if (function <= 1) {
      sums[function].add_product(chance, alone(condition, meter), meter);
    } else if (condition == 1) {
      for (bool value : {true, false})
        sums[value].add_product(chance, alone(function ^ !value, meter), meter);
    } else {
      const u32 level = std::min(diagrams_.level_of(condition), diagrams_.level_of(function));
      waiting_[level].push_back(pair);
    }
  }

  // Leaves each pair once, with the sum of its chances.
  void merge(vector<Pair>& pairs, Meter& meter) {
    slots_.assign(std::bit_ceil(2 * pairs.size()), none);
    u32 kept = 0;
    for (const Pair& pair : pairs) {
      meter.spend(50);
      for (u64 hash = scramble(u64{pair.condition} << 32 | pair.function);; ++hash) {
        u32& slot = slots_[hash & (slots_.size() - 1)];
        if (slot == none) {
          pairs[slot = kept++] = pair;
          break;
        }
        if (pairs[slot].condition == pair.condition && pairs[slot].function == pair.function) {
          pairs[slot].chance.add_product(pair.chance, one_, meter);
          break;
        }
      }
    }
    pairs.resize(kept);
  }
};

}  // namespace ranksat
