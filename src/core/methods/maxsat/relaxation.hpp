// A lower bound on the sum of Q[i][j] x[i] x[j] over all i and j, where each x is 1 or -1.
//
// Each x becomes a unit vector, which is turned away from its neighbours again and again (the
// mixing method: Wang, Chang and Kolter). That only suggests numbers y. The proof is a Cholesky
// factor of Q - diag(y): if there is one, the sum exceeds that of the y for every x.
#pragma once

#include "runtime/meter.hpp"
#include "runtime/vectorise.hpp"

namespace ranksat {

class Relaxation {
 public:
  using Arrow = std::array<float, 8>;  // more dimensions would hardly raise the bound

  static float dot(const Arrow& one, const Arrow& other) {
    return std::inner_product(one.begin(), one.end(), other.begin(), 0.0f);
  }

  // Q is symmetric, with a zero diagonal. `magnitude` is at least the sum of its absolute values.
  void load(u32 size, double magnitude, auto entry) {
    size_ = size;
    magnitude_ = magnitude;
    matrix_.resize(size * size);
    scaled_.resize(size * size);
    for (u32 i = 0; i < size; ++i)
      for (u32 j = 0; j < size; ++j) matrix_[i * size + j] = entry(i, j);
    std::ranges::transform(matrix_, scaled_.begin(),
                           [by = 1 / magnitude](double q) { return q * by; });
    forces_.resize(size);
  }

  // How hard the others push this arrow.
  float force(u32 at) const { return forces_[at]; }

  // Is the sum proved to exceed the target? The arrows go on from where they are.
  bool exceeds(double target, span<Arrow> arrows, Meter& meter) {
    for (u32 round = 0; round < most_rounds; ++round) {
      for (u32 turn = 0; turn < turns_per_round; ++turn) vectorised([&] { turn_all(arrows); });
      meter.spend(turns_per_round * size_ * (size_ / 2 + 30));
      const double bound = -magnitude_ * std::accumulate(forces_.begin(), forces_.end(), 0.0);
      if (bound <= target) return false;
      set_diagonal(target, bound);
      bool is_proved;
      vectorised([&] { is_proved = has_cholesky_factor(); });
      meter.spend(size_ * size_ * (size_ / 30 + 2));
      if (is_proved) return true;
    }
    return false;
  }

 private:
  static constexpr u32 most_rounds = 4, turns_per_round = 4;
  static constexpr float momentum = 0.5;
  // Rounding, here and in the factor, costs less than 2^-52 of all magnitudes for each row (Rump).
  static constexpr double margin_per_row = 0x1p-46;

  u32 size_ = 0;
  double magnitude_ = 1;
  vector<double> matrix_, factor_;
  vector<float> scaled_, forces_;

  [[gnu::always_inline]] void turn_all(span<Arrow> arrows) {
    for (u32 i = 0; i < size_; ++i) {
      const Arrow push = push_on(i, arrows);
      const float force = forces_[i] = std::sqrt(dot(push, push));
      if (force < 1e-15f) continue;
      Arrow& arrow = arrows[i];
      for (u32 d = 0; d < arrow.size(); ++d)
        arrow[d] = -(1 + momentum) * push[d] - momentum * force * arrow[d];
      const float shrink = 1 / std::sqrt(dot(arrow, arrow));
      for (float& coordinate : arrow) coordinate *= shrink;
    }
  }

  // Four sums side by side, so that no addition waits for the one before.
  [[gnu::always_inline]] Arrow push_on(u32 i, span<const Arrow> arrows) const {
    using Lanes = float __attribute__((vector_size(sizeof(Arrow)), aligned(4), may_alias));
    const Lanes* others = reinterpret_cast<const Lanes*>(arrows.data());
    const float* row = &scaled_[i * size_];
    Lanes sums[4] = {};
    u32 j = 0;
    for (; j + 4 <= size_; j += 4)
      for (u32 k = 0; k < 4; ++k) sums[k] += row[j + k] * others[j + k];
    for (; j < size_; ++j) sums[0] += row[j] * others[j];
    Arrow push;
    *reinterpret_cast<Lanes*>(push.data()) = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    return push;
  }

  // Each y is its arrow's share of the bound, less an equal part of what the bound has to spare.
  void set_diagonal(double target, double bound) {
    const double margin = margin_per_row * size_ * (magnitude_ + std::abs(target) - bound);
    factor_ = matrix_;
    for (u32 i = 0; i < size_; ++i)
      factor_[i * size_ + i] = magnitude_ * forces_[i] + (bound - target) / size_ - margin;
  }

  [[gnu::always_inline]] bool has_cholesky_factor() {
    for (size_t last = size_; last--;) {
      const double* pivots = &factor_[last * size_];
      if (!(pivots[last] > 0)) return false;
      const double inverse = 1 / pivots[last];
      for (size_t i = 0; i < last; ++i) {
        double* __restrict row = &factor_[i * size_];
        const double times = pivots[i] * inverse;
        const size_t end = std::min((i + 4) & ~size_t{3}, size_t{size_});  // whole vectors
        for (size_t j = 0; j < end; ++j) row[j] -= times * pivots[j];
      }
    }
    return true;
  }
};

}  // namespace ranksat
