// The numbers of the elementwise join. Each has a fixed size and no branches, so that a loop over
// an array of them becomes vector instructions. A ring has an Entry, `zero`, `one`, `add` and
// `multiply`.
#pragma once

#include <limits>

#include "runtime/basics.hpp"

namespace ranksat {

// Integers modulo a prime between 2^49 and 2^50, held exactly in doubles below it in magnitude.
struct Residues {
  using Entry = double;
  static constexpr Entry zero = 0, one = 1;
  double prime, inverse = 1 / prime;

  Entry add(Entry a, Entry b) const { return reduced(a + b); }

  Entry multiply(Entry a, Entry b) const {
    const double high = a * b;
    const double low = std::fma(a, b, -high);  // exactly what rounding took from the product
    return reduced(high) + low;
  }

 private:
  Entry reduced(double number) const {
    constexpr double rounder = 0x1.8p52;  // a sum with this has no fraction
    const double quotient = std::fma(number, inverse, rounder) - rounder;
    return std::fma(-quotient, prime, number);
  }
};

// mantissa * 2^exponent, where the mantissa is zero, or from 1 to 2 in magnitude.
struct Scaled {
  double mantissa;
  std::int64_t exponent;

  bool operator==(const Scaled&) const = default;
};

// Doubles that neither overflow nor underflow. An operation errs by at most 2^-53 of its result.
struct Floats {
  using Entry = Scaled;
  static constexpr Entry zero = {0, -(std::int64_t{1} << 60)}, one = {1, 0};

  static Entry add(Entry a, Entry b) {
    const std::int64_t top = a.exponent > b.exponent ? a.exponent : b.exponent;
    return normalised(a.mantissa * halved(top - a.exponent) + b.mantissa * halved(top - b.exponent),
                      top);
  }

  static Entry multiply(Entry a, Entry b) {
    return normalised(a.mantissa * b.mantissa, a.exponent + b.exponent);
  }

  static Entry normalised(double mantissa, std::int64_t exponent) {
    const u64 bits = std::bit_cast<u64>(mantissa);
    const std::int64_t field = bits >> 52 & 0x7ff;
    const u64 is_nonzero = -u64(field != 0);
    const u64 scaled = (bits - (u64(field - bias) << 52)) & is_nonzero;
    const u64 shifted = (u64(exponent + field - bias) & is_nonzero) | (zero.exponent & ~is_nonzero);
    return {std::bit_cast<double>(scaled), std::int64_t(shifted)};
  }

  static constexpr std::int64_t bias = 1023;

  // 2^-times, or zero if that is too small for a double.
  static double halved(std::int64_t times) {
    return std::bit_cast<double>(u64(times < bias ? bias - times : 0) << 52);
  }
};

// As Floats, with a second double for what the first has lost (Dekker). An operation errs by at
// most 2^-102 of its result or, if it subtracts, of its operands' magnitudes.
struct DoubleFloats {
  struct Entry {
    double high, low;
    std::int64_t exponent;

    bool operator==(const Entry&) const = default;
  };
  static constexpr Entry zero = {0, 0, Floats::zero.exponent}, one = {1, 0, 0};

  [[gnu::always_inline]] static Entry add(Entry a, Entry b) {
    const std::int64_t top = a.exponent > b.exponent ? a.exponent : b.exponent;
    const double of_a = Floats::halved(top - a.exponent), of_b = Floats::halved(top - b.exponent);
    const double sum = a.high * of_a + b.high * of_b;
    const double rest = lost(a.high * of_a, b.high * of_b) + (a.low * of_a + b.low * of_b);
    return normalised(sum, rest, top);
  }

  [[gnu::always_inline]] static Entry multiply(Entry a, Entry b) {
    const double product = a.high * b.high, cut = std::fma(a.high, b.high, -product);
    const double rest = std::fma(a.low, b.high, std::fma(a.high, b.low, cut));
    return normalised(product, rest, a.exponent + b.exponent);
  }

  [[gnu::always_inline]] static Entry normalised(double high, double low, std::int64_t exponent) {
    const Scaled sum = Floats::normalised(high + low, exponent);
    const u64 field = std::bit_cast<u64>(high + low) >> 52 & 0x7ff;
    const u64 scale = ((2 * Floats::bias - field) << 52) & -u64(field != 0);
    return {sum.mantissa, lost(high, low) * std::bit_cast<double>(scale), sum.exponent};
  }

 private:
  // Exactly what rounding takes from a + b (Knuth).
  [[gnu::always_inline]] static double lost(double a, double b) {
    const double sum = a + b, of_b = sum - a;
    return (a - (sum - of_b)) + (b - of_b);
  }
};

// Costs, where the better of two is their sum and both together are their product.
template <class Cost>
struct Costs {
  using Entry = Cost;
  static constexpr Entry zero = std::numeric_limits<Cost>::max() / 2, one = 0;

  static Entry add(Entry a, Entry b) { return a < b ? a : b; }
  static Entry multiply(Entry a, Entry b) { return add(a + b, zero); }
};

}  // namespace ranksat
