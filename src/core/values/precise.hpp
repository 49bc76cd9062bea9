// Natural numbers cut to their highest limbs: for differences that a Wide would lose.
#pragma once

#include "values/numbers.hpp"

namespace ranksat {

// limbs * 2^(64 * exponent), with the top limb other than zero unless all are.
// An operation truncates, and so loses less than 2^-191 of its result.
class Precise {
 public:
  Precise() = default;
  explicit Precise(const Natural& number) : Precise(number.limbs(), 0) {}

  static Precise one() { return {std::array<u64, 1>{1}, 0}; }
  bool is_zero() const { return limbs_.back() == 0; }

  // A whole number, and the power of two that it is multiplied by.
  std::pair<Natural, u64> parts() const {
    return {Natural(span(limbs_).subspan(std::max<i64>(-exponent_, 0))),
            64 * std::max<i64>(exponent_, 0)};
  }

  void add_product(const Precise& a, const Precise& b, Meter&) {
    if (a.is_zero() || b.is_zero()) return;
    std::array<u64, 2 * size> product{};
    for (i64 i = 0; i < size; ++i) {
      if (!a.limbs_[i]) continue;
      u128 carry = 0;
      for (i64 j = 0; j < size; ++j, carry >>= 64)
        product[i + j] = carry += u128{a.limbs_[i]} * b.limbs_[j] + product[i + j];
      product[i + size] = carry;
    }
    add({product, a.exponent_ + b.exponent_});
  }

 private:
  static constexpr i64 size = 4;

  std::array<u64, size> limbs_{};
  i64 exponent_ = 0;

  Precise(span<const u64> limbs, i64 exponent) {
    i64 used = limbs.size();
    while (used && !limbs[used - 1]) --used;
    if (!used) return;
    for (i64 at = std::max<i64>(size - used, 0); at < size; ++at)
      limbs_[at] = limbs[used - size + at];
    exponent_ = exponent + used - size;
  }

  void add(Precise term) {
    if (is_zero() || exponent_ < term.exponent_) std::swap(*this, term);
    if (term.is_zero()) return;
    const i64 gap = exponent_ - term.exponent_;
    std::array<u64, size + 1> sum;
    u128 carry = 0;
    for (i64 at = 0; at < size; ++at, carry >>= 64)
      sum[at] = carry += u128{limbs_[at]} + (at + gap < size ? term.limbs_[at + gap] : 0);
    sum[size] = carry;
    *this = {sum, exponent_};
  }
};

}  // namespace ranksat
