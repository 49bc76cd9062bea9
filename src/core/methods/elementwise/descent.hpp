// Models from the tables of a contraction without negative weights. Back through the order, each
// step chooses its variable, which completes the indices of its operands.
#pragma once

#include "methods/elementwise/elementwise.hpp"
#include "values/picks.hpp"

namespace ranksat {

class ContractionDescent {
 public:
  // `weights` has one for each literal. A clause that is false is a factor of zero.
  ContractionDescent(const Contraction& plan, vector<Scaled> weights, const Equals& equals,
                     Picks& picks, u32 threads, Meter& meter)
      : plan_(plan),
        weights_(std::move(weights)),
        equals_(equals),
        picks_(picks),
        threads_(threads),
        meter_(meter),
        choice_(picks),
        places_(plan.steps.size()) {
    require(equals.size() == 2 * plan.variables && weights_.size() == equals.size(), "bad lists");
    for (Scaled weight : weights_) require(weight.mantissa >= 0, "a weight is negative");
    picks.require_fit(equals);
    weights_.resize(equals.size() + plan.clauses, Floats::zero);
  }

  // First the slices are chosen. The tables of each then serve all its picks.
  void run() {
    const u64 slices = u64{1} << plan_.sliced.size();
    vector<vector<Wide>> terms;
    Wide total;
    for (u64 slice = 0; slice < slices; ++slice) {
      load(slice);
      vector<Wide>& factors = terms.emplace_back(1, entry(plan_.steps.size() - 1, 0));
      Wide weight = Wide::one();
      for (u32 bit = 0; bit < plan_.sliced.size(); ++bit) {
        factors.push_back(widened(weights_[sliced_code(bit)]));
        const Wide before = std::exchange(weight, {});
        weight.add_product(before, factors.back(), meter_);
      }
      total.add_product(weight, factors[0], meter_);
    }
    choice_.start(total, error_per_factor * (slices + plan_.sliced.size()));
    for (const vector<Wide>& factors : terms) choice_.add(factors);
    vector<vector<std::pair<u32, u64>>> chosen(slices);  // picks, each with its rank in the slice
    for (u32 pick = 0; pick < picks_.size(); ++pick) {
      u64 rank = picks_.begin(pick, total);
      if (const u32 slice = choice_.follow(pick, rank); slice != none)
        chosen[slice].emplace_back(pick, rank);
    }
    for (u64 slice = slices; slice--;) {
      if (slice != slice_ && !chosen[slice].empty()) load(slice);
      for (auto [pick, rank] : chosen[slice]) descend(pick, rank);
    }
  }

 private:
  using Step = Contraction::Step;

  static constexpr double error_per_factor = 0x1p-52;

  struct Place {
    u64 index, rank;
  };

  const Contraction& plan_;
  vector<Scaled> weights_;
  const Equals& equals_;
  Picks& picks_;
  const u32 threads_;
  Meter& meter_;
  Choice choice_;
  Workspace workspace_;
  u64 slice_ = 0;
  const Scaled* tables_ = nullptr;
  vector<Place> places_;  // of the pick at hand, in the result of each step
  vector<Wide> factors_;

  static Wide widened(Scaled number) {
    return number.mantissa ? Wide{u64(number.mantissa * 0x1p63), number.exponent - 63} : Wide{};
  }

  void load(u64 slice) {
    slice_ = slice;
    tables_ =
        Elementwise<Floats>(plan_, {}, weights_, slice, threads_, workspace_, meter_).all_tables();
  }

  Wide entry(u32 step, u64 index) const {
    return widened(tables_[plan_.steps[step].lasting_place + index]);
  }
  u32 sliced_code(u32 bit) const { return 2 * plan_.sliced[bit] + !(slice_ >> bit & 1); }

  void set(u32 pick, u32 code) {
    for (int literal : equals_[code]) picks_.set(pick, literal);
  }

  void descend(u32 pick, u64 rank) {
    for (u32 bit = 0; bit < plan_.sliced.size(); ++bit) set(pick, sliced_code(bit));
    places_.back() = {0, rank};
    for (size_t at = plan_.steps.size(); at--;) {
      const Step& step = plan_.steps[at];
      Place place = places_[at];
      choice_.start(entry(at, place.index), error_per_factor * (step.operands.size() + 2));
      for (u64 value = 0; value < step.terms(); ++value) add_term(step, place.index, value);
      const u64 value = choice_.follow(pick, place.rank);
      if (value == none) return;
      if (step.variable != none) set(pick, 2 * step.variable + !value);
      for (const auto [operand, mask] : step.operands) {
        const u64 index = extract(place.index | value << step.bits, mask);
        places_[operand] = {index, Picks::digit(place.rank, entry(operand, index))};
      }
      meter_.spend(60 * (1 + step.operands.size()) + 4 * step.clauses.size());
    }
  }

  void add_term(const Step& step, u64 index, u64 value) {
    index |= value << step.bits;
    auto is_false = [&](const Contraction::Falsity& clause) {
      return clause.slice.matches(slice_) && step.falsifies(clause, index);
    };
    factors_.clear();
    if (std::ranges::any_of(step.clauses, is_false)) {
      factors_.emplace_back();
    } else {
      if (step.variable != none) factors_.push_back(widened(weights_[2 * step.variable + !value]));
      for (const auto [operand, mask] : step.operands)
        factors_.push_back(entry(operand, extract(index, mask)));
    }
    choice_.add(factors_);
  }
};

}  // namespace ranksat
