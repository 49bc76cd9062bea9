// Branch and bound over tables that were cut down to size (mini-buckets: Kask and Dechter).
//
// Where a step would be too wide, its factors are dealt into several small ones, each of which may
// choose its own value of the variable. So each entry is a lower bound. The search gives the
// variables their values, last first, and adds what it costs to make the small steps agree.
#pragma once

#include "methods/elementwise/elementwise.hpp"

namespace ranksat {

class MiniBuckets {
 public:
  using Ring = Costs<std::int64_t>;
  using Cost = Ring::Entry;

  // `weights` are as for `Elementwise`. No table has more bits than `widest`, or the longest
  // clause.
  MiniBuckets(const Clauses& clauses, vector<Cost> weights, const vector<u32>& order, u32 widest,
              Meter& meter)
      : plan_(clauses, order, 0, 1, meter, widest),
        weights_(std::move(weights)),
        order_(order),
        tables_(order.size()),
        values_(order.size()),
        other_bound_(order.size()),
        place_(order.size()) {}

  u64 entries() const { return plan_.lasting_room; }
  Cost least() const { return least_; }  // the bound before any choice, once it has run
  bool is_exhausted() const { return is_exhausted_; }

  // Searches on, until the budget ends. Returns the true variables of the cheapest assignment that
  // it meets below the limit, and below all that it has returned before.
  std::optional<vector<u32>> run(Cost limit, u64 budget, Meter& meter) {
    if (!has_tables_) compute_tables(meter);
    limit_ = std::min(limit, limit_);
    std::optional<vector<u32>> best;
    while (!is_exhausted_ && meter.work() < budget) {
      if (bound_ >= limit_) {
        go_back();
      } else if (place_) {
        meter.spend(go_down());
      } else {
        limit_ = bound_;
        best = true_variables();
      }
    }
    return best;
  }

 private:
  struct Table {
    const Cost *if_false, *if_true;
    span<const u32> others;  // the places of the index's variables, from its highest bit
  };

  Contraction plan_;
  vector<Cost> weights_;
  vector<u32> order_;
  Workspace workspace_;
  vector<vector<Table>> tables_;  // by place in the order, as are the next two
  vector<u8> values_;
  vector<Cost> other_bound_;  // of the value that is not taken; infinite once it has been
  u32 place_;                 // from which the variables have values
  Cost least_ = 0, bound_ = 0, limit_ = Ring::zero;
  bool has_tables_ = false, is_exhausted_ = false;

  void compute_tables(Meter& meter) {
    const Cost* room = Elementwise<Ring>(plan_, {}, weights_, 0, 1, workspace_, meter).all_tables();
    for (const Contraction::Step& step : plan_.steps) {
      if (step.scope.empty()) continue;
      const Cost* entries = room + step.lasting_place;
      tables_[step.scope[0]].push_back(
          {entries, entries + (u64{1} << (step.bits - 1)), span(step.scope).subspan(1)});
    }
    least_ = bound_ = room[plan_.steps.back().lasting_place];
    has_tables_ = true;
  }

  // Gives the next variable its cheaper value. Returns the work.
  u64 go_down() {
    Cost bounds[2] = {bound_, bound_};
    u64 work = 20;
    for (const Table& table : tables_[--place_]) {
      u64 index = 0;
      for (u32 other : table.others) index = 2 * index + values_[other];
      const Cost costs[2] = {table.if_false[index], table.if_true[index]};
      const Cost counted = std::min(costs[0], costs[1]);
      for (u32 value : {0, 1}) {
        const Cost more = costs[value] == Ring::zero ? Ring::zero : costs[value] - counted;
        bounds[value] = Ring().multiply(bounds[value], more);
      }
      work += 15 + 3 * table.others.size() / 2;
    }
    const bool value = bounds[1] < bounds[0];
    values_[place_] = value;
    bound_ = bounds[value];
    other_bound_[place_] = tables_[place_].empty() ? Ring::zero : bounds[!value];
    return work;
  }

  void go_back() {
    while (place_ < order_.size() && other_bound_[place_] >= limit_) ++place_;
    is_exhausted_ = place_ == order_.size();
    if (is_exhausted_) return;
    values_[place_] ^= 1;
    bound_ = std::exchange(other_bound_[place_], Ring::zero);
  }

  vector<u32> true_variables() const {
    vector<u32> variables;
    for (u32 place = 0; place < order_.size(); ++place)
      if (values_[place]) variables.push_back(order_[place] + 1);
    return variables;
  }
};

}  // namespace ranksat
