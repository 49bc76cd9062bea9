// Branch and bound for MaxSAT whose cost is mostly a quadratic function: soft clauses of up to two
// literals. Any other clause is paid for, or ends the branch, once all its literals are false.
//
// A variable is 1 or -1, and number 0 is always 1. Eight times the cost is then a constant plus
// the sum that relaxation.hpp bounds. A variable that gets a value is merged into number 0.
#pragma once

#include "methods/maxsat/relaxation.hpp"
#include "model/clauses.hpp"
#include "runtime/random.hpp"

namespace ranksat {

class Semidefinite {
 public:
  static constexpr i64 most_cost = i64{1} << 57;  // of all clauses together

  // A hard clause costs -1. No clause may be empty, or hold a variable twice.
  Semidefinite(const Clauses& clauses, const vector<i64>& costs, Meter& meter)
      : clauses_(clauses),
        costs_(costs),
        size_(clauses.variables + 1),
        others_(size_),
        values_(size_) {
    require(costs.size() == clauses.size() && size_ < 1 << 12, "bad sizes");
    couplings_.resize(size_ * size_);
    Node root;
    for (u32 index = 0; index < clauses.size(); ++index) {
      require(!clauses[index].empty() && costs[index] < most_cost - total_, "bad clause");
      root.constant += add(index);
      meter.spend(50 + 10 * clauses[index].size());
    }
    Random random{0};
    for (u32 variable = 0; variable < size_; ++variable) {
      root.open.push_back({variable, couplings_[variable]});
      for (float& each : root.arrows.emplace_back()) each = (random() % 1001 - 500.0) / 800;
    }
    path_.push_back(std::move(root));
  }

  bool is_exhausted() const { return path_.empty(); }
  double share_done() const { return share_done_; }  // as if both sides of a branch were alike

  // Searches on, until the budget ends. Returns the true variables of the cheapest assignment that
  // it meets below the limit, and below all that it has returned before.
  std::optional<vector<u32>> run(i64 limit, u64 budget, Meter& meter) {
    limit_ = std::clamp<i64>(limit, 0, limit_);
    std::optional<vector<u32>> best;
    while (!path_.empty() && meter.work() < budget) {
      Node& node = path_.back();
      if (node.open.size() == 1 && !node.is_broken && node.constant / 8 < limit_) {
        limit_ = node.constant / 8;
        best = true_variables();
      }
      if (node.open.size() == 1 || is_hopeless(node, meter)) go_back();
      else choose(node);
      if (!path_.empty()) go_down(meter);
    }
    return best;
  }

 private:
  struct Open {
    u32 variable;
    i64 field;  // its coupling with number 0
  };
  struct Node {
    vector<Open> open;  // number 0 is the first
    vector<Relaxation::Arrow> arrows;
    i64 constant = 0;
    bool is_broken = false;  // a hard clause is false
    u32 chosen = 0;          // a place among the open ones
    bool has_other_side = false;
    double share = 1;
  };

  const Clauses& clauses_;
  const vector<i64> costs_;
  const u32 size_;
  vector<i64> couplings_;
  vector<vector<u32>> others_;  // for each variable, its hard and its long clauses
  vector<int> values_;          // 0 while it is open
  vector<Node> path_;
  Relaxation relaxation_;
  i64 total_ = 0, grain_ = 0;  // the sum of the costs, and their greatest common divisor
  i64 limit_ = most_cost;
  double share_done_ = 0;
  bool has_others_ = false;

  // A literal l is false where (1 - l) / 2 is one. Returns the clause's part of the constant.
  i64 add(u32 index) {
    const auto clause = clauses_[index];
    const i64 cost = costs_[index];
    total_ += std::max<i64>(cost, 0);
    grain_ = std::gcd(grain_, std::max<i64>(cost, 0));
    if (cost < 0 || clause.size() > 2) {
      for (int literal : clause) others_[std::abs(literal)].push_back(index);
      has_others_ = true;
      return 0;
    }
    auto couple = [&](int one, int other, i64 by) {
      if ((one < 0) != (other < 0)) by = -by;
      couplings_[std::abs(one) * size_ + std::abs(other)] += by;
      couplings_[std::abs(other) * size_ + std::abs(one)] += by;
    };
    if (clause.size() == 1) {
      couple(0, clause[0], -2 * cost);
      return 4 * cost;
    }
    require(std::abs(clause[0]) != std::abs(clause[1]), "a clause holds a variable twice");
    for (int literal : clause) couple(0, literal, -cost);
    couple(clause[0], clause[1], cost);
    return 2 * cost;
  }

  bool is_hopeless(Node& node, Meter& meter) {
    if (node.is_broken || !limit_) return true;
    const vector<Open>& open = node.open;
    relaxation_.load(open.size(), 6.0 * total_ + 1, [&](u32 i, u32 j) {
      return i && j ? couplings_[open[i].variable * size_ + open[j].variable] : open[i + j].field;
    });
    meter.spend(300 + 2 * open.size() * open.size());
    const i64 better = (limit_ - 1) - (limit_ - 1) % std::max<i64>(grain_, 1);
    return relaxation_.exceeds(8 * better - node.constant, node.arrows, meter);
  }

  // The variable that is pushed hardest. Without a field, the two sides are mirror images.
  void choose(Node& node) {
    node.chosen = 1;
    for (u32 at = 2; at < node.open.size(); ++at)
      if (relaxation_.force(at) > relaxation_.force(node.chosen)) node.chosen = at;
    const bool is_opposed = Relaxation::dot(node.arrows[0], node.arrows[node.chosen]) < 0;
    values_[node.open[node.chosen].variable] = is_opposed ? -1 : 1;
    node.has_other_side = has_others_ || std::ranges::any_of(node.open, &Open::field);
    if (node.has_other_side) node.share /= 2;
  }

  // To the latest node with an untried side, which becomes the chosen one.
  void go_back() {
    share_done_ += path_.back().share;
    for (path_.pop_back(); !path_.empty(); path_.pop_back()) {
      Node& node = path_.back();
      int& value = values_[node.open[node.chosen].variable];
      value = std::exchange(node.has_other_side, false) ? -value : 0;
      if (value) return;
    }
  }

  void go_down(Meter& meter) {
    Node node = path_.back();
    const auto [variable, field] = node.open[node.chosen];
    node.open.erase(node.open.begin() + node.chosen);
    node.arrows.erase(node.arrows.begin() + node.chosen);
    node.constant += 2 * field * values_[variable];
    for (Open& other : span(node.open).subspan(1))
      other.field += couplings_[variable * size_ + other.variable] * values_[variable];
    auto is_false = [&](int literal) { return values_[std::abs(literal)] * literal < 0; };
    for (u32 index : others_[variable]) {
      if (!std::ranges::all_of(clauses_[index], is_false)) continue;
      node.is_broken |= costs_[index] < 0;
      node.constant += 8 * std::max<i64>(costs_[index], 0);
    }
    path_.push_back(std::move(node));
    meter.spend(200 + 10 * others_[variable].size());
  }

  vector<u32> true_variables() const {
    vector<u32> variables;
    for (u32 variable = 1; variable < size_; ++variable)
      if (values_[variable] > 0) variables.push_back(variable);
    return variables;
  }
};

}  // namespace ranksat
