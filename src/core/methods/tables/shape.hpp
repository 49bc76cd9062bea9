// What the recurrence knows of a tree before it has any state or value.
//
// A node's table has an *entry* for each key that its assignments reach. A *key* holds the classes
// of outside clauses that they satisfy, those of inside clauses that they do not, and the fields.
// Three things can add to that:
//
//   - With a plan, clauses are not in the key. An entry has the plan's *cells* instead.
//   - With an axis, each cell is a row of values.
//   - With hidden variables, an entry stands for the set of keys that they can reach.
#pragma once

#include "decompose/plan.hpp"
#include "methods/tables/axis.hpp"
#include "methods/tables/fields.hpp"

namespace ranksat {

class Shape {
 public:
  // Where the three parts of a key lie, in words. The supply comes first.
  struct Layout {
    u32 needs, fields, words;
  };

  const u32 variables;
  const PostOrder tree;
  const Plan* const plan;
  const Fields fields;
  std::optional<Axis> axis;
  vector<NodeClasses> classes;
  vector<Move> moves;
  vector<u64> costs;  // of each move's soft clause; empty if there is none
  u128 total_cost = 0;
  vector<bool> is_hidden;    // empty if none is
  u32 group_size = 1 << 12;  // keys that are joined within the cache: see groups.hpp

  // Without a plan, no clause may be a tautology, and `soft` may have a cost for each, or 0.
  Shape(const Clauses& clauses, const Joins& joins, const Plan* planned, vector<Sum> sums,
        std::optional<Sum> dense, const vector<u32>& hidden, const vector<u64>& soft, Meter& meter)
      : variables(clauses.variables),
        tree(joins, variables + clauses.size()),
        plan(planned),
        fields(std::move(sums), variables, tree, meter) {
    require(!plan || plan->is_for(tree, variables), "the plan is unfinished, or for another tree");
    require(hidden.empty() || !(plan || dense), "hidden variables need plain keys");
    require(soft.empty() || (soft.size() == clauses.size() && !plan && hidden.empty()),
            "bad costs");
    if (dense) axis.emplace(*dense, variables, tree);
    is_hidden.resize(hidden.empty() ? 0 : variables);
    for (u32 variable : hidden) is_hidden.at(variable - 1) = true;
    if (plan) return;
    const Clauses tidy = clauses.rewrite({}, {}, meter).first;
    require(tidy.size() == clauses.size(), "a clause is a tautology");
    for (u32 at = 0; at < soft.size(); ++at)
      require(!soft[at] || !tidy[at].empty(), "a soft clause is empty");
    Classes found(tidy, tree, meter, soft);
    costs = std::move(found.costs);
    total_cost = std::accumulate(soft.begin(), soft.end(), u128{0});
    require(total_cost >> 63 == 0, "the costs are too large");
    classes = std::move(found.nodes);
    moves = std::move(found.moves);
  }

  bool is_variable(u32 leaf) const { return tree.original[leaf] < variables; }
  u64 cells(u32 node) const { return plan ? plan->cells(node) : 1; }
  Window window(u32 node) const { return axis ? axis->windows[node] : Window{}; }

  const NodeClasses& classes_at(u32 node) const {
    static constexpr NodeClasses no_classes;
    return plan ? no_classes : classes[node];
  }
  span<const Move> moves_of(BitMap map) const {
    return {moves.data() + map.first, moves.data() + map.last};
  }

  // Calls `visit(class, the parent's class, cost)` for each class of a node's needs that moves.
  void for_each_origin(const NodeClasses& own, auto visit) const {
    for (u32 at = own.down.first; at < own.down.last; ++at)
      visit(moves[at].to, moves[at].from, costs.empty() ? 0 : costs[at]);
  }

  Layout layout(u32 node) const {
    const u32 needs = classes_at(node).supply_words,
              first = needs + classes_at(node).expectation_words;
    return {needs, first, first + fields.words[node]};
  }
};

}  // namespace ranksat
