// The queries on a circuit under one set of weights: totals, marginals, samples and models.
#pragma once

#include "values/circuit.hpp"
#include "values/picks.hpp"
#include "values/precise.hpp"

namespace ranksat {

// Keeps the value of every gate.
template <class Number>
class Valuation {
 public:
  Valuation(const Circuit& circuit, const vector<Number>& weights, Meter& meter)
      : circuit_(circuit), root_(circuit.root) {
    if (2 * sizeof(Number) * circuit.size() > circuit.spare_bytes) throw std::bad_alloc();
    values_.resize(circuit.size());
    const Sums<Number> sums{weights};
    values_[1] = sums.one();
    for (u32 code = 0; code < 2 * circuit.variables; ++code) values_[2 + code] = sums.input(code);
    for (u32 gate = circuit.first_gate(); gate <= root_; ++gate) {
      meter.spend(10);
      const auto [rest, left, right] = circuit[gate];
      values_[gate] = values_[rest];
      values_[gate].add_product(values_[left], values_[right], meter);
    }
  }

  // The total with these literals false. Only the gates above them are computed again.
  Number total_without(const vector<u32>& codes, Meter& meter) {
    if (codes.empty()) return values_[root_];
    constexpr u32 zero_slot = 1;       // shared by all gates that become zero
    vector<u32> slot(values_.size());  // 0, or where the gate's new value is
    vector<Number> changed(zero_slot + 1);
    for (u32 code : codes) {
      require(code < 2 * circuit_.variables, "bad literal");
      slot[2 + code] = zero_slot;
    }
    auto value = [&](u32 gate) -> Number& {
      return slot[gate] ? changed[slot[gate]] : values_[gate];
    };
    for (u32 gate = circuit_.first_gate(); gate <= root_; ++gate) {
      meter.spend(2);
      const auto [rest, left, right] = circuit_[gate];
      if (!(slot[rest] | slot[left] | slot[right])) continue;
      Number sum = value(rest);
      sum.add_product(value(left), value(right), meter);
      slot[gate] = sum.is_zero() ? zero_slot : changed.size();
      if (!sum.is_zero()) changed.push_back(sum);
    }
    return value(root_);
  }

  // For each literal, the total over the models in which it is true.
  vector<Number> shares(Meter& meter) const {
    const vector<Number> by_weight = derivatives(meter);
    vector<Number> result(by_weight.size());
    for (u32 code = 0; code < result.size(); ++code)
      result[code].add_product(by_weight[code], values_[2 + code], meter);
    return result;
  }

  // The total's derivative by the weight of each literal: one backward pass.
  vector<Number> derivatives(Meter& meter) const {
    vector<Number> outside(values_.size());  // the derivative of the total by each gate
    const Number one = Number::one();
    outside[root_] = one;
    for (u32 gate = root_; gate >= circuit_.first_gate(); --gate) {
      meter.spend(20);
      const Number here = std::exchange(outside[gate], Number{});
      const auto [rest, left, right] = circuit_[gate];
      if (rest > 1) outside[rest].add_product(here, one, meter);
      if (left > 1) outside[left].add_product(here, values_[right], meter);
      if (right > 1) outside[right].add_product(here, values_[left], meter);
    }
    return {outside.begin() + 2, outside.begin() + circuit_.first_gate()};
  }

  // Follows one term of each sum, for each pick. Ranks need Wide numbers.
  void pick(Picks& picks, Meter& meter) const {
    require(picks.variables == circuit_.variables && (picks.is_random || is_wide), "bad picks");
    vector<Place> pending;
    for (u32 pick = 0; pick < picks.size(); ++pick) {
      if (values_[root_].is_zero()) picks.lose(pick);
      if (picks.is_lost(pick)) continue;
      pending.push_back({root_, 0});
      if constexpr (is_wide) pending.back().rank = picks.begin(pick, values_[root_]);
      while (!pending.empty()) {
        Place place = pending.back();
        pending.pop_back();
        while (place.gate >= circuit_.first_gate()) {
          meter.spend(20);
          descend(place, picks, pick, pending);
        }
        if (place.gate > 1) picks.set(pick, literal_of(place.gate - 2));
      }
    }
  }

 private:
  static constexpr bool is_wide = std::is_same_v<Number, Wide>;

  struct Place {
    u32 gate;
    u64 rank;  // among the gate's models
  };

  const Circuit& circuit_;
  u32 root_;
  vector<Number> values_;

  // Moves to the rest, or to one factor while the other waits.
  void descend(Place& place, Picks& picks, u32 pick, vector<Place>& pending) const {
    const auto [rest, left, right] = circuit_[place.gate];
    bool is_rest = values_[left].is_zero() || values_[right].is_zero();
    u64 left_rank = 0;
    if (picks.is_random) {
      is_rest = is_rest || (!values_[rest].is_zero() &&
                            values_[rest].is_drawn_from(values_[place.gate], picks.random(pick)));
    } else if constexpr (is_wide) {
      const u64 before = Picks::capped(values_[rest]);
      is_rest = is_rest || place.rank < before;
      if (!is_rest) left_rank = Picks::digit(place.rank -= before, values_[left]);
    }
    if (!is_rest && left != 1) pending.push_back({left, left_rank});
    place.gate = is_rest ? rest : right;
  }
};

// The total's derivative by the weight of each literal, and then the total, as Precise::parts.
inline auto precise_derivatives(const Circuit& circuit, const vector<Natural>& weights,
                                Meter& meter) {
  Valuation<Precise> valuation(circuit, vector<Precise>(weights.begin(), weights.end()), meter);
  vector<std::pair<Natural, u64>> result;
  for (const Precise& each : valuation.derivatives(meter)) result.push_back(each.parts());
  result.push_back(valuation.total_without({}, meter).parts());
  return result;
}

// Only the derivatives, modulo a number.
inline vector<u64> residue_derivatives(const Circuit& circuit, const vector<u64>& weights,
                                       u64 modulus, Meter& meter) {
  static thread_local u64 own_modulus;
  struct Residue {
    u64 value = 0;

    static Residue one() { return {1}; }
    void add_product(Residue a, Residue b, Meter&) {
      value = (u128{a.value} * b.value + value) % own_modulus;
    }
  };
  require((own_modulus = modulus), "bad modulus");
  vector<Residue> inputs;
  for (u64 weight : weights) inputs.push_back({weight});
  vector<u64> result;
  for (Residue each : Valuation(circuit, inputs, meter).derivatives(meter))
    result.push_back(each.value);
  return result;
}

// How many roundings one term of the total, or of a derivative, suffers at most. On the way up it
// has a tree of gates. On the way down, each use of a gate adds to that gate's derivative.
inline double most_roundings(const Circuit& circuit, Meter& meter) {
  vector<double> up(circuit.size()), down(circuit.size());  // at first, `down` counts the uses
  for (u32 gate = circuit.first_gate(); gate < circuit.size(); ++gate) {
    for (u32 operand : {circuit[gate].rest, circuit[gate].left, circuit[gate].right})
      down[operand] += operand > 1;
    meter.spend(5);
  }
  for (u32 literal = 2; literal < circuit.first_gate(); ++literal) {
    up[literal] = 1;
    down[literal] += 1;
  }
  for (u32 gate = circuit.first_gate(); gate < circuit.size(); ++gate) {
    const auto [rest, left, right] = circuit[gate];
    up[gate] = std::max(up[rest], up[left] + up[right] + 1) + 1;
    down[gate] += std::max({down[rest], down[left], down[right]}) + 1;
    meter.spend(10);
  }
  return up[circuit.root] + down[circuit.root];
}

// Each variable's share of the total. It is 0 or 1 only if that is exact.
inline vector<double> marginals(const Valuation<Wide>& valuation, Meter& meter) {
  const vector<Wide> shares = valuation.shares(meter);
  vector<double> result;
  for (size_t code = 0; code < shares.size(); code += 2) {
    Wide total = shares[code];
    total.add_product(shares[code + 1], Wide::one(), meter);
    const double least = shares[code].is_zero() ? 0 : std::nextafter(0.0, 1.0);
    const double most = shares[code + 1].is_zero() ? 1 : std::nextafter(1.0, 0.0);
    result.push_back(std::clamp(shares[code].share_of(total), least, most));
  }
  return result;
}

}  // namespace ranksat
