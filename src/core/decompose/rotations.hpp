// Improves a tree by simulated annealing. A rotation changes one cut. Each side of each edge
// keeps a few vertices that span its rows, so the new rank comes from a small matrix.
#pragma once

#include "decompose/cut_rank.hpp"
#include "runtime/random.hpp"

namespace ranksat {

class Rotations {
 public:
  static constexpr u32 most_rank = 64;  // the vertices of two cuts fit in one u128

  // A tree costs the sum of growth^rank over its cuts.
  Rotations(const Graph& graph, const Joins& joins, double growth, Meter& meter)
      : graph_(graph), nodes_(2 * size_t{graph.leaves} - 1) {
    auto keep_basis = [&](u32 node, const vector<u32>& basis) {
      nodes_[node].inside = basis;
      return basis.size() <= most_rank;
    };
    const bool is_narrow = for_each_cut(graph, PostOrder(joins, graph.leaves), meter, keep_basis);
    is_usable_ = is_narrow && graph.leaves > 3;  // smaller trees all have the same cuts
    for (u32 at = joins.size(); is_usable_ && at--;) {
      const u32 parent = graph.leaves + at / 2;
      nodes_[parent].children[at % 2] = joins[at];
      Node& node = nodes_[joins[at]];
      node.parent = parent;
      unite(nodes_[parent].outside, nodes_[joins[at ^ 1]].inside, columns_);
      select(columns_, node.inside, node.outside, meter);
    }
    for (u32 rank = 0; rank <= most_rank; ++rank) price_.push_back(std::pow(growth, rank));
  }

  // Cools to zero while the budget is spent. Heat is in units of the average cut's cost.
  std::optional<Joins> anneal(double heat, u64 budget, u64 seed, Meter& meter) {
    if (!is_usable_ || meter.work() >= budget) return std::nullopt;
    Random random{seed};
    auto uniform = [&] { return std::ldexp((random() >> 11) + 1, -53); };
    const double length = budget - meter.work();
    vector<u32> busy;  // nodes to try, the wide ones several times
    while (meter.work() < budget) {
      double total = 0;
      for (u32 node = graph_.leaves; node < root(); ++node)
        total += price_[nodes_[node].inside.size()];
      const double temperature = heat * total / graph_.leaves * (budget - meter.work()) / length;
      busy.clear();
      for (u32 node = graph_.leaves; node < root(); ++node) {
        const double share = std::sqrt(price_[nodes_[node].inside.size()] / total * graph_.leaves);
        busy.insert(busy.end(), size_t(share + uniform()), node);
      }
      meter.spend(20 * graph_.leaves);
      for (size_t tried = 0; tried < busy.size() && meter.work() < budget; ++tried) {
        const double slack = -temperature * std::log(uniform());
        const u32 side = random() % 2;
        try_rotation(busy[random() % busy.size()], side, slack, meter);
      }
    }
    return joins();
  }

 private:
  struct Node {
    u32 parent = none, children[2] = {none, none};
    vector<u32> inside, outside;
  };

  const Graph& graph_;
  vector<Node> nodes_;
  vector<double> price_;
  vector<u32> rows_, columns_, chosen_;
  bool is_usable_;

  u32 root() const { return nodes_.size() - 1; }

  static void unite(const vector<u32>& one, const vector<u32>& other, vector<u32>& both) {
    both = one;
    both.insert(both.end(), other.begin(), other.end());
  }

  // Chooses a basis among the rows. Gives up when it has more than `most`.
  void select(const vector<u32>& rows, const vector<u32>& columns, vector<u32>& chosen,
              Meter& meter, u32 most = none) {
    if (columns.size() <= 64) select_as<u64>(rows, columns, chosen, meter, most);
    else select_as<u128>(rows, columns, chosen, meter, most);
  }

  template <class Vector>
  void select_as(const vector<u32>& rows, const vector<u32>& columns, vector<u32>& chosen,
                 Meter& meter, u32 most) {
    Basis<Vector> basis;
    chosen.clear();
    for (u32 row : rows) {
      if (basis.add(graph_.row<Vector>(row, columns))) chosen.push_back(row);
      meter.spend(40 + 5 * columns.size());
      if (basis.rank > most) return;
    }
  }

  // Swaps one child of the node with the node's sibling, if the cost rises by at most `slack`.
  void try_rotation(u32 at, u32 side, double slack, Meter& meter) {
    Node& node = nodes_[at];
    Node& parent = nodes_[node.parent];
    u32& child = node.children[side];
    u32& sibling = parent.children[parent.children[0] == at];
    unite(nodes_[node.children[1 - side]].inside, nodes_[sibling].inside, rows_);
    unite(nodes_[child].inside, parent.outside, columns_);
    u32 most = node.inside.size();
    while (most < most_rank && price_[most + 1] <= price_[node.inside.size()] + slack) ++most;
    select(rows_, columns_, chosen_, meter, most);
    meter.spend(100);
    if (chosen_.size() > most) return;
    node.inside = chosen_;
    select(columns_, node.inside, node.outside, meter);
    std::swap(nodes_[child].parent, nodes_[sibling].parent);
    std::swap(child, sibling);
  }

  Joins joins() const {
    vector<u32> order{root()}, number(nodes_.size());
    std::iota(number.begin(), number.end(), 0);
    for (size_t at = 0; at < order.size(); ++at) {
      number[order[at]] = root() - at;
      for (u32 child : nodes_[order[at]].children)
        if (child >= graph_.leaves) order.push_back(child);
    }
    Joins result;
    for (size_t at = order.size(); at--;)
      for (u32 child : nodes_[order[at]].children) result.push_back(number[child]);
    return result;
  }
};

}  // namespace ranksat
