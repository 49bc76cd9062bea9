// Russian doll search (Verfaillie, Lemaître and Schiex) along a line of variables. A *doll* is the
// clauses over the variables from some place on. The smallest is solved first, by branch and bound,
// and each optimum then bounds what the rest of the line must cost in all larger ones.
#pragma once

#include "model/clauses.hpp"

namespace ranksat {

class Dolls {
 public:
  // No clause may be empty, or hold a variable twice. The costs must add up to less than 2^63.
  Dolls(const Clauses& clauses, const vector<u64>& costs, const vector<u32>& order, Meter& meter)
      : order_(order),
        start_(order.size()),
        waiting_(order.size()),
        threats_(2 * order.size()),
        own_cost_(2 * order.size()),
        penalty_(2 * order.size()),
        optimum_(order.size() + 1),
        path_(order.size()),
        best_(order.size()) {
    require(costs.size() == clauses.size() && order.size() == clauses.variables, "bad sizes");
    vector<u32> place_of(order.size(), none), codes;
    for (u32 place = 0; place < order.size(); ++place) place_of.at(order[place]) = place;
    require(!std::ranges::count(place_of, none), "a variable is missing");
    for (u32 index = 0; index < clauses.size(); ++index) {
      codes.clear();
      for (int literal : clauses[index])
        codes.push_back(2 * place_of[variable_of(literal)] + (literal < 0));
      std::ranges::sort(codes);
      add(codes, costs[index]);
      meter.spend(100 + 10 * codes.size());
    }
    for (u32 place = 0; place < order.size(); ++place) best_[place] = 2 * place;
  }

  u32 solved() const { return order_.size() - start_ - is_searching_; }  // dolls

  // Works until the budget ends, or returns the true variables of a cheapest assignment.
  std::optional<vector<u32>> run(u64 budget, Meter& meter) {
    while (is_searching_ || start_) {
      if (meter.work() >= budget) return std::nullopt;
      if (!is_searching_) open_next_doll();
      meter.spend(step());
    }
    vector<u32> true_variables;
    for (u32 code : best_)
      if (code % 2) true_variables.push_back(order_[code / 2] + 1);
    return true_variables;
  }

 private:
  // Literals are numbered by place. Once all others are false, a clause threatens its last one.
  struct Threat {
    u32 last, earlier;  // the list of the literals before the last but one, or none
    u64 cost;
  };
  struct Choice {
    u32 falsified;
    bool is_second;
    u64 bound;  // before it: the cost so far, and the lesser penalty of each later variable
  };

  vector<u32> order_;
  u32 start_, next_ = 0;  // the first place of this doll, and the first without a choice
  bool is_searching_ = false;
  Lists<u32> earlier_;
  vector<vector<std::pair<u32, Threat>>> waiting_;  // by first place: for their doll
  vector<vector<Threat>> threats_;                  // by the last literal but one
  vector<u64> own_cost_, penalty_;                  // by literal: of making it false
  vector<u64> optimum_;                             // by first place; for this doll, so far
  vector<Choice> path_;
  vector<u32> best_;  // the false literal at each place
  u64 bound_ = 0;

  void add(span<const u32> codes, u64 cost) {
    require(!codes.empty(), "a clause is empty");
    if (codes.size() == 1) {
      own_cost_[codes[0]] += cost;
      return;
    }
    const Threat threat{codes.back(), codes.size() == 2 ? none : earlier_.size(), cost};
    waiting_[codes[0] / 2].emplace_back(codes.end()[-2], threat);
    earlier_.items.append(codes.first(codes.size() - 2));
    earlier_.close();
  }

  void open_next_doll() {
    next_ = --start_;
    for (const auto& [trigger, threat] : waiting_[start_]) threats_[trigger].push_back(threat);
    optimum_[start_] = ~u64{0};
    bound_ = 0;
    is_searching_ = true;
  }

  // Goes one place down, or back to the latest untried choice. Returns the work.
  u64 step() {
    const u64 least = next_ == start_ ? 0 : bound_ + optimum_[next_];
    if (least < optimum_[start_] && next_ < order_.size()) {
      path_[next_] = {best_[next_], false, bound_};
      return choose();
    }
    u64 work = 0;
    if (least < optimum_[start_]) {
      optimum_[start_] = least;
      for (u32 place = start_; place < next_; ++place) best_[place] = path_[place].falsified;
    }
    while (next_ > start_) {
      Choice& choice = path_[--next_];
      work += threaten(choice.falsified, -1);
      if (choice.is_second) continue;
      choice = {choice.falsified ^ 1, true, choice.bound};
      return work + choose();
    }
    is_searching_ = false;
    return work;
  }

  u64 choose() {
    const Choice& choice = path_[next_++];
    const u32 code = choice.falsified;
    bound_ = choice.bound + own_cost_[code] + penalty_[code] - lesser_penalty(code);
    return threaten(code, 1);
  }

  u64 lesser_penalty(u32 code) const { return std::min(penalty_[code], penalty_[code ^ 1]); }

  // Adds or takes back the penalties that follow from a false literal. Returns the work.
  u64 threaten(u32 code, u64 sign) {
    auto is_false = [&](u32 other) { return path_[other / 2].falsified == other; };
    u64 bound = bound_, work = 20 + 3 * threats_[code].size();
    for (const Threat& threat : threats_[code]) {
      if (threat.earlier != none) {
        work += 8;
        if (!std::ranges::all_of(earlier_[threat.earlier], is_false)) continue;
      }
      bound -= lesser_penalty(threat.last);
      penalty_[threat.last] += sign * threat.cost;
      bound += lesser_penalty(threat.last);
    }
    bound_ = bound;
    return work;
  }
};

}  // namespace ranksat
