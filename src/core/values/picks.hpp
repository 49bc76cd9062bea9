// Picking many models at once, from the total down: at each sum, each model follows one term.
#pragma once

#include "model/clauses.hpp"
#include "runtime/buffers.hpp"
#include "values/numbers.hpp"

namespace ranksat {

// For each literal of a factor, by its code, the literals of the formula that are equal to it.
using Equals = vector<vector<int>>;

// Some models of a product, which its factors fill in one after another. Each has a number: the
// seed of its random choices, or its *rank* among all models. For ranks, all weights are 0 or 1.
class Picks {
 public:
  // Counts below this are exact in every type of number. Larger ones are all the same to a rank.
  static constexpr u64 most_rank = u64{1} << 52;

  const u32 variables;
  const bool is_random;

  Picks(u32 count, const vector<u64>& numbers, bool random)
      : variables(count),
        is_random(random),
        signs_(size_t{count} * numbers.size()),
        is_lost_(numbers.size()) {
    for (u64 number : numbers) {
      require(random || number < most_rank, "the rank is too large");
      numbers_.push_back({number});
    }
  }

  u32 size() const { return is_lost_.size(); }
  Random& random(u32 pick) { return numbers_[pick]; }
  bool is_lost(u32 pick) const { return is_lost_[pick]; }
  void lose(u32 pick) { is_lost_[pick] = true; }

  void set(u32 pick, int literal) {
    signs_[size_t{pick} * variables + variable_of(literal)] = literal > 0 ? 1 : -1;
  }

  void require_fit(const Equals& equals) const {
    for (const vector<int>& own : equals)
      for (int literal : own)
        require(literal && std::abs(i64{literal}) <= variables, "bad literal");
  }

  static u64 capped(const Wide& count) {
    if (count.is_zero() || count.exponent < -63) return 0;
    return count.exponent >= 0 ? most_rank : std::min(count.mantissa >> -count.exponent, most_rank);
  }

  // A rank within a product has one digit for each factor. This takes off the lowest.
  static u64 digit(u64& rank, const Wide& count) {
    if (!rank) return 0;
    const u64 base = std::max<u64>(capped(count), 1);
    return std::exchange(rank, rank / base) % base;
  }

  // The pick's rank within the next factor.
  u64 begin(u32 pick, const Wide& total) {
    if (total.is_zero()) lose(pick);
    return is_random ? 0 : digit(numbers_[pick].state, total);
  }

  // For a factor that picks on its own: a seed, or the pick's rank among so many models.
  u64 next(u32 pick, u64 models) {
    require(pick < size() && models, "no such pick");
    u64& state = numbers_[pick].state;
    return is_random ? random(pick)() : std::exchange(state, state / models) % models;
  }

  void set_all(u32 pick, const vector<int>& literals) {
    require(pick < size(), "no such pick");
    require_fit({literals});
    for (int literal : literals) set(pick, literal);
  }

  // With 0 for a variable that no factor has. Nothing if it is lost, or its rank is past the last.
  std::optional<vector<int>> model(u32 pick) const {
    require(pick < size(), "no such pick");
    if (is_lost(pick) || (!is_random && numbers_[pick].state)) return std::nullopt;
    vector<int> literals(variables);
    const std::int8_t* signs = signs_.data() + size_t{pick} * variables;
    for (u32 at = 0; at < variables; ++at) literals[at] = signs[at] * int(at + 1);
    return literals;
  }

 private:
  vector<Random> numbers_;  // a rank is kept as a state that is never advanced
  vector<std::int8_t> signs_;
  vector<bool> is_lost_;
};

// The choice among the terms of one rounded sum. Each term is a product, and holds *tickets*.
//
// Rounding does not bias a random pick. A term is followed with a chance of exactly its product
// over (1 + spare) times the rounded sum; otherwise, about once in 2^32 times, the pick is lost.
// The factors are the rounded sums of the next choices, so they cancel, and a model's chance is
// exactly its weight times a constant, provided that all models meet the same spares.
class Choice {
 public:
  explicit Choice(Picks& picks) : picks_(picks) {}

  // The sum is short by at most `error` as a share, which must not depend on the pick.
  void start(const Wide& sum, double error) {
    factors_.clear();
    ends_.assign(1, 0);
    unit_ = sum.exponent - fine_bits;
    tickets_ = u128{sum.mantissa} * ((u64{1} << fine_bits) + 1 + u64(2 * error * fine));
  }

  void add(span<const Wide> factors) {
    factors_.items.append(factors);
    factors_.close();
    const u128 own = picks_.is_random ? tickets(factors, Upwards{}) : count(factors);
    ends_.push_back(ends_.back() + own);
  }

  // The term that a pick follows, or none if it is lost. Its rank becomes that within the term.
  u32 follow(u32 pick, u64& rank) {
    if (picks_.is_lost(pick)) return none;
    require(!picks_.is_random || (tickets_ && ends_.back() <= tickets_), "a sum is too small");
    Random& random = picks_.random(pick);
    const u128 ticket = picks_.is_random ? below(tickets_, random) : rank;
    const u32 term = std::ranges::upper_bound(ends_, ticket) - ends_.begin() - 1;
    // Rounded at random, a number of tickets is right on average.
    const auto at_random = [&](u64 rest, u64 mask) { return rest > (random() & mask); };
    if (term == factors_.size() ||
        (picks_.is_random && ticket - ends_[term] >= tickets(factors_[term], at_random))) {
      picks_.lose(pick);
      return none;
    }
    rank = picks_.is_random ? 0 : ticket - ends_[term];
    return term;
  }

 private:
  static constexpr int fine_bits = 32;  // of a ticket, below the last of the sum's mantissa
  static constexpr double fine = u64{1} << fine_bits;

  struct Upwards {
    bool operator()(u64, u64) const { return true; }
  };

  Picks& picks_;
  Lists<Wide> factors_;
  vector<u128> ends_;  // of each term's tickets, after a zero
  u128 tickets_ = 0;
  i64 unit_ = 0;  // the exponent of one ticket

  static int bits_of(u128 number) {
    return number >> 64 ? 64 + std::bit_width(u64(number >> 64)) : std::bit_width(u64(number));
  }

  static u128 below(u128 bound, Random& random) {
    while (true) {
      const u128 high = random(), drawn = (high << 64 | random()) >> (128 - bits_of(bound));
      if (drawn < bound) return drawn;
    }
  }

  static u64 count(span<const Wide> factors) {
    u64 product = 1;
    for (const Wide& factor : factors)
      product = std::min<u128>(u128{product} * Picks::capped(factor), Picks::most_rank);
    return product;
  }

  // `goes_up(rest, mask)` says whether to round up, given the bits that are cut off.
  static u128 shifted(u128 number, i64 bits, auto goes_up) {
    if (std::is_same_v<decltype(goes_up), Upwards>) bits = std::min<i64>(bits, 128);  // 1 stays 1
    for (; bits > 0 && number; bits -= 64) {
      const int step = std::min<i64>(bits, 64);
      const u64 mask = ~u64{0} >> (64 - step), rest = number & mask;
      number = (number >> step) + (rest && goes_up(rest, mask));
    }
    return number;
  }

  u128 tickets(span<const Wide> factors, auto goes_up) const {
    u128 product = 1;
    i64 exponent = -unit_;
    for (const Wide& factor : factors) {
      const int excess = std::max(bits_of(product) - 63, 0);
      product = shifted(product, excess, goes_up) * factor.mantissa;
      exponent += excess + factor.exponent;
    }
    if (!product) return 0;
    require(bits_of(product) + exponent < 100, "a sum is too small");
    return exponent >= 0 ? product << exponent : shifted(product, -exponent, goes_up);
  }
};

}  // namespace ranksat
