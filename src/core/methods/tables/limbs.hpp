// The arithmetic of natural numbers. All values of a table have the same number of limbs, enough
// that none can overflow. So a whole row is added as if it were one long number.
#pragma once

#include "methods/tables/entries.hpp"
#include "values/numbers.hpp"

namespace ranksat {

// Modulo 2^(64 * count), which is at least one limb.
inline void add_multiple(u64* sum, const u64* term, size_t count, u64 factor) {
#ifdef __x86_64__
  if (factor == 1) {  // no compiler keeps the carry in its flag across a loop
    u64 limb;
    i64 at = -count;
    asm volatile(
        "clc\n"
        "1: mov (%[term], %[at], 8), %[limb]\n"
        "adc (%[sum], %[at], 8), %[limb]\n"
        "mov %[limb], (%[sum], %[at], 8)\n"
        "inc %[at]\n"
        "jnz 1b"
        : [limb] "=&r"(limb), [at] "+&r"(at)
        : [sum] "r"(sum + count), [term] "r"(term + count)
        : "cc", "memory");
    return;
  }
#endif
  u64 carry = 0;
  for (size_t at = 0; at < count; ++at) {
    const u128 total = u128{factor} * term[at] + sum[at] + carry;
    sum[at] = total;
    carry = total >> 64;
  }
}

class Limbs {
 public:
  static constexpr bool is_thread_safe = true;

  struct Values {
    Buffer<u64> limbs;
    size_t width = 1;
    double bits = 0;  // log2 of a bound on the sum of the values, under any choice of expectations
  };

  struct Kernel {
    u64* own;
    const u64 *heavy, *light;
    size_t width, light_width;  // the heavy values are as wide as the node's own
    double work;

    bool is_zero(size_t l) const {
      return std::all_of(light + l * light_width, light + (l + 1) * light_width,
                         std::logical_not{});
    }
    void clear(size_t o, size_t count) const { std::fill_n(own + o * width, count * width, 0); }
    void add(size_t o, size_t h, size_t l, Meter& meter) const {
      if (width == 1) own[o] += heavy[h] * light[l * light_width];
      else if (light_width == 1) add_multiple(own + o * width, heavy + h * width, width, light[l]);
      else add_limbs(own + o * width, heavy + h * width, l, width, meter);
    }
    void add_row(size_t o, size_t h, size_t l, size_t count, Meter& meter) const {
      if (width > 1 || count < long_row)
        return add_limbs(own + o * width, heavy + h * width, l, count * width, meter);
      vectorised([sum = own + o, term = heavy + h, factor = light[l * light_width], count] {
        for (size_t i = 0; i < count; ++i) sum[i] += factor * term[i];
      });
    }

    void add_limbs(u64* sum, const u64* term, size_t l, size_t count, Meter& meter) const {
      for (size_t at = 0; at < std::min(light_width, width); ++at) {
        if (const u64 factor = light[l * light_width + at])
          add_multiple(sum + at, term, count - at, factor);
        if (at) meter.look_after(count);
      }
    }
  };

  explicit Limbs(vector<Natural> weights) : weights_(std::move(weights)) {}

  static double limbs(const Values& values) { return values.bits / 64; }

  void leaf(Values& values, span<const u32> inputs) const {
    values.width = 1;
    for (u32 input : inputs) values.width = std::max(values.width, weight(input).size());
    values.limbs.resize(values.width * inputs.size());
    std::ranges::fill(values.limbs, 0);
    for (size_t at = 0; at < inputs.size(); ++at)
      std::ranges::copy(weight(inputs[at]), &values.limbs[at * values.width]);
    const bool is_clause =
        std::ranges::all_of(inputs, [](u32 input) { return input >= input_one; });
    values.bits = is_clause ? 0 : measured(values);
  }

  Kernel prepare(Values& own, size_t size, Values& heavy, Values& light, u64 spare_bytes,
                 Meter& meter) {
    if (width_for(heavy, light) > heavy.width)  // the bounds may have drifted far from the values
      for (Values* child : {&heavy, &light}) child->bits = std::min(child->bits, measured(*child));
    const size_t width = std::max(width_for(heavy, light), heavy.width);
    require_room(sizeof(u64) * double(width) * std::max(size, heavy.limbs.size() / heavy.width),
                 spare_bytes);
    if (width > heavy.width) widen(heavy, width, own.limbs, meter);
    own.width = width;
    own.bits = heavy.bits + light.bits + slack;
    own.limbs.resize(size * width);
    return {own.limbs.data(), heavy.limbs.data(),       light.limbs.data(), width,
            light.width,      0.5 * width * light.width};
  }

  Natural result(const Values& values) const {
    return Natural({values.limbs.data(), values.width});
  }

 private:
  static constexpr size_t long_row = 16;  // a shorter one gains nothing from vectors
  static constexpr double slack = 1e-5;   // bits: far more than the rounding of a bound can lose

  vector<Natural> weights_;  // those that are not listed are one

  span<const u64> weight(u32 input) const {
    static constexpr u64 zero = 0, one = 1;
    return input < weights_.size() ? weights_[input].limbs()
                                   : span(input == input_zero ? &zero : &one, 1);
  }

  static size_t width_for(const Values& heavy, const Values& light) {
    return (heavy.bits + light.bits + slack) / 64 + 1;
  }

  // Log2 of a bound on the sum of all values, from the two highest limbs that any of them uses.
  static double measured(const Values& values) {
    auto column = [&](size_t limb) {
      double sum = 0;
      for (size_t at = limb; at < values.limbs.size(); at += values.width) sum += values.limbs[at];
      return sum;
    };
    size_t top = values.width - 1;
    double sum = column(top);
    while (top && !sum) sum = column(--top);
    if (top) sum += std::ldexp(column(top - 1) + values.limbs.size(), -64);
    return 64.0 * top + std::log2(std::max(sum, 1.0)) + slack;
  }

  static void widen(Values& values, size_t width, Buffer<u64>& spare, Meter& meter) {
    const size_t count = values.limbs.size() / values.width;
    spare.resize(count * width);
    fill(spare.data(), spare.size(), u64{0}, meter);
    for (size_t at = 0; at < count; ++at)
      std::copy_n(&values.limbs[at * values.width], values.width, &spare[at * width]);
    std::swap(values.limbs, spare);
    values.width = width;
  }
};

}  // namespace ranksat
