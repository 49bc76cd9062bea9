// The number types. Each starts at zero, and has `one()`, `is_zero()` and `add_product(a, b)`.
#pragma once

#include <compare>

#include "runtime/meter.hpp"
#include "runtime/random.hpp"

namespace ranksat {

// A natural number of any size. Copies share their limbs, since most join steps multiply by one;
// the count of owners is not atomic, so numbers that share limbs stay on one thread at a time.
class Natural {
 public:
  Natural() = default;
  explicit Natural(span<const u64> limbs) {
    std::ranges::copy(limbs, writable(limbs.size() + 2));
    trim();
  }
  Natural(const Natural& other) : word_(other.word_), block_(other.block_) {
    if (block_) ++block_[owners];
  }
  Natural(Natural&& other) noexcept
      : word_(std::exchange(other.word_, 0)), block_(std::exchange(other.block_, nullptr)) {}
  Natural& operator=(Natural other) noexcept {
    std::swap(word_, other.word_);
    std::swap(block_, other.block_);
    return *this;
  }
  ~Natural() {
    if (!block_) return;
    --block_[owners];
    if (block_[owners] == 0) std::free(block_);
  }

  static Natural one() {
    Natural number;
    number.word_ = 1;
    return number;
  }
  bool is_zero() const { return word_ == 0; }
  span<const u64> limbs() const {
    return {block_ ? block_ + first_limb : &word_, block_ ? word_ : 1};
  }

  void add_product(const Natural& a, const Natural& b, Meter& meter) {
    if (a.is_zero() || b.is_zero()) return;
    if (!block_ && !a.block_ && !b.block_) {
      const u128 sum = u128{a.word_} * b.word_ + word_;
      if (sum >> 64 == 0) {
        word_ = sum;
        return;
      }
    }
    if (is_zero() && (a.is_one() || b.is_one())) *this = a.is_one() ? b : a;
    else add_long_product(a.limbs(), b.limbs(), meter);
  }

  // True with probability exactly *this / whole. Draws only the limbs that decide.
  bool is_drawn_from(const Natural& whole, Random& random) const {
    const span<const u64> part = limbs(), all = whole.limbs();
    while (true) {
      // Compares a random number with both, from the top limb. One past the whole is drawn again.
      auto to_part = std::strong_ordering::equal;
      auto to_all = std::strong_ordering::equal;
      for (size_t at = all.size(); at--;) {
        const u64 limb = random() >> (at + 1 == all.size() ? std::countl_zero(all[at]) : 0);
        if (to_part == 0) to_part = limb <=> (at < part.size() ? part[at] : 0);
        if (to_all == 0) to_all = limb <=> all[at];
        if (to_all > 0 || (to_part != 0 && to_all != 0)) break;
      }
      if (to_all < 0) return to_part < 0;
    }
  }

 private:
  static constexpr size_t owners = 0, capacity = 1, first_limb = 2;  // positions in a block

  u64 word_ = 0;          // the number itself or, with a block, how many limbs it has
  u64* block_ = nullptr;  // owners, capacity, then the limbs from the least significant

  bool is_one() const { return !block_ && word_ == 1; }

  // Schoolbook multiplication, with the longer number in the inner loop.
  void add_long_product(span<const u64> few, span<const u64> many, Meter& meter) {
    if (few.size() > many.size()) std::swap(few, many);
    u64* sum = writable(std::max(limbs().size(), few.size() + many.size()) + 1);
    for (u64 factor : few) {
      u64* limb = sum++;
      if (!factor) continue;
      u64 carry = 0;
      for (u64 other : many) {
        const u128 total = u128{factor} * other + *limb + carry;
        *limb++ = total;
        carry = total >> 64;
      }
      for (; carry; ++limb) {
        *limb += carry;
        carry = *limb < carry;
      }
      meter.spend(10 + many.size());
    }
    trim();
  }

  // Pads to `size` limbs that no other number shares.
  u64* writable(size_t size) {
    const span<const u64> old = limbs();
    if (!block_ || block_[owners] > 1 || block_[capacity] < size) {
      Natural fresh;
      fresh.block_ = static_cast<u64*>(std::malloc((first_limb + size + 1) * sizeof(u64)));
      if (!fresh.block_) throw std::bad_alloc();
      fresh.block_[owners] = 1;
      fresh.block_[capacity] = size + 1;
      std::ranges::copy(old, fresh.block_ + first_limb);
      *this = std::move(fresh);
    }
    std::fill(block_ + first_limb + old.size(), block_ + first_limb + size, 0);
    word_ = size;
    return block_ + first_limb;
  }

  // Drops leading zeros, and the block if one limb is left.
  void trim() {
    while (word_ > 1 && block_[first_limb + word_ - 1] == 0) --word_;
    if (word_ > 1) return;
    word_ = block_[first_limb];
    std::free(std::exchange(block_, nullptr));
  }
};

// mantissa * 2^exponent, never negative, with the mantissa's top bit set unless it is zero.
// An operation truncates, and so loses less than 2^-62 of its result.
struct Wide {
  u64 mantissa = 0;
  std::int64_t exponent = 0;

  static Wide one() { return {u64{1} << 63, -63}; }
  bool is_zero() const { return mantissa == 0; }

  void add_product(const Wide& a, const Wide& b, Meter&) {
    if (a.is_zero() || b.is_zero()) return;
    const u128 product = u128{a.mantissa} * b.mantissa;
    const int shift = 63 + int(product >> 127);
    Wide term{u64(product >> shift), a.exponent + b.exponent + shift};
    if (is_zero() || exponent < term.exponent) std::swap(*this, term);
    if (term.is_zero() || exponent - term.exponent > 63) return;
    const u128 sum = u128{mantissa} + (term.mantissa >> (exponent - term.exponent));
    const int carry = sum >> 64;
    mantissa = sum >> carry;
    exponent += carry;
  }

  double share_of(const Wide& whole) const {
    constexpr int most_gap = 2000;  // past the range of a double, and within that of an int
    const int gap = std::clamp<std::int64_t>(exponent - whole.exponent, -most_gap, most_gap);
    return is_zero() ? 0 : std::ldexp(double(mantissa) / whole.mantissa, gap);
  }

  bool is_drawn_from(const Wide& whole, Random& random) const {
    return std::ldexp(random() >> 11, -53) < share_of(whole);
  }
};

// A Wide that knows how many operations have truncated any one of its terms, at most.
struct Rounded {
  Wide value;
  u64 roundings = 0;

  static Rounded one() { return {Wide::one()}; }
  bool is_zero() const { return value.is_zero(); }

  void add_product(const Rounded& a, const Rounded& b, Meter& meter) {
    if (a.is_zero() || b.is_zero()) return;
    roundings = std::max(roundings, a.roundings + b.roundings + 1) + 1;
    value.add_product(a.value, b.value, meter);
  }
};

// plus - minus. Nothing is subtracted here, so the caller sees how much would cancel.
template <class Number>
struct Signed {
  Number plus, minus;

  static Signed one() { return {Number::one(), {}}; }
  bool is_zero() const { return plus.is_zero() && minus.is_zero(); }

  void add_product(const Signed& a, const Signed& b, Meter& meter) {
    plus.add_product(a.plus, b.plus, meter);
    plus.add_product(a.minus, b.minus, meter);
    minus.add_product(a.plus, b.minus, meter);
    minus.add_product(a.minus, b.plus, meter);
  }
};

// The least cost, and the number of ways to reach it.
struct Optima {
  u64 cost = 0;
  Natural ways;

  static Optima one() { return {0, Natural::one()}; }
  bool is_zero() const { return ways.is_zero(); }

  void add_product(const Optima& a, const Optima& b, Meter& meter) {
    if (a.is_zero() || b.is_zero()) return;
    if (is_zero() || a.cost + b.cost < cost) *this = {a.cost + b.cost, {}};
    if (a.cost + b.cost == cost) ways.add_product(a.ways, b.ways, meter);
  }
};

}  // namespace ranksat
