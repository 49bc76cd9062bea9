// The paper's recurrence on any tree, in three passes:
//
//   1. bottom-up, the supplies that each node can offer;
//   2. top-down, the expectations that each node can meet with;
//   3. bottom-up, the table of values indexed by both, in any semiring.
//
// This file has what the first two share; supplies.hpp and expectations.hpp have each at one node,
// plan.hpp their order, and methods/tables the third. The two record every join as index tables, so
// the third hashes nothing.
//
// A supply carries its *need*: the classes of hard inside clauses that every assignment with that
// supply leaves to the outside. A state whose need cannot be met is never created. What a supply
// does for the sibling is its *view*; the second pass only looks at distinct views.
#pragma once

#include "decompose/shelf.hpp"
#include "decompose/states.hpp"

namespace ranksat {

class Planner {
 public:
  Shelf shelf;
  u64 spare_bytes = ~u64{0};  // what one join may take; past it, planning throws bad_alloc
  const u32 variables;

 protected:
  Planner(const Clauses& clauses, vector<bool> soft, const Joins& joins, Meter& meter)
      : variables(clauses.variables),
        tree_(joins, clauses.variables + clauses.size()),
        nodes_(tree_.size()),
        soft_(std::move(soft)),
        pending_(tree_.size()) {
    soft_.resize(clauses.size());
    auto [tidy, kept] = clauses.rewrite({}, {}, meter);
    Clauses all;  // a tautology becomes an empty clause that is marked as true
    all.variables = variables;
    for (bool is_kept : kept) always_true_.push_back(!is_kept);
    for (u32 index = 0, next = 0; index < clauses.size(); ++index) {
      if (!always_true_[index]) all.items.append(tidy[next++]);
      all.close();
    }
    tidy = {};
    Classes classes(all, tree_, meter);
    classes_ = std::move(classes.nodes);
    moves_ = std::move(classes.moves);
  }

  static constexpr u64 most_entries = 1 << 30;  // of one table, so that its indices fit in 32 bits
  static constexpr u64 most_counted = u64{1}
                                      << 36;  // entries in a forecast, so that it cannot overflow
  static constexpr u64 cached_entries = 1 << 19;  // a larger table misses the cache

  struct Node {
    u32 supplies = 0, expectations = 0, views = 0;
    u32 passes = 0;  // how many of the first two are done
    u64 steps = 0;
    Shelf::Ticket pairs;      // [light supply][heavy supply] -> supply here, or none
    Shelf::Ticket view_of;    // [supply] -> view
    Shelf::Ticket view_list;  // [view] -> its classes at the sibling, its need, its supplies
    Shelf::Ticket rows;       // [parent's expectation][sibling's view] -> expectation, or none
  };

  PostOrder tree_;
  vector<Node> nodes_;
  vector<bool> soft_, always_true_;

  // One child of the join at hand.
  struct Side {
    States carried;  // each supply as the parent's, or each of the parent's expectations as ours
    States offers;   // each supply as an expectation at the sibling
    States reach;    // all that the parent's expectations, or the sibling's views, can satisfy
    States floor;    // what all of our supplies need
    Numbering numbering;
    Buffer<u32> indices;
    Buffer<u64> list;
    vector<u32> origins;
  };

  // One for each thread.
  struct alignas(64) Scratch {
    Side sides[2];
    States everything;
    Numbering numbering;
    Buffer<u32> pairs;
    vector<u64> need;
  };

  // About what a node's next pass costs.
  u64 work_at(u32 at) const {
    const NodeClasses& classes = classes_[at];
    const u64 entries = entries_at(at);
    const u64 each = nodes_[at].passes ? 10 * classes.expectation_words
                                       : 8 * classes.supply_words + 40 * classes.expectation_words;
    return std::min(entries, most_counted) * (each + (entries < cached_entries ? 20 : 60));
  }

  // The states of a node that waits for its turn. Expectations have no needs.
  struct Pending {
    States states, needs;
  };

  vector<NodeClasses> classes_;
  vector<Move> moves_;
  vector<std::unique_ptr<Pending>> pending_;

  u32 expectation_words(u32 node) const { return std::max(classes_[node].expectation_words, 1u); }

  // The size of the index tables that a node gets in its next pass.
  u64 entries_at(u32 at) const {
    if (tree_.is_leaf(at)) return 0;
    const Node &light = nodes_[tree_.light(at)], &heavy = nodes_[tree_.heavy(at)];
    return nodes_[at].passes ? u64{nodes_[at].expectations} * (light.views + heavy.views)
                             : u64{light.supplies} * heavy.supplies;
  }

  // Does every set at a join fit in one word?
  bool is_narrow(u32 at) const {
    return tree_.is_leaf(at) ||
           std::ranges::all_of(std::array{at, tree_.light(at), tree_.heavy(at)}, [&](u32 node) {
             return classes_[node].supply_words <= 1 && classes_[node].expectation_words <= 1;
           });
  }

  void require_memory(u64 entries, u64 bytes_each) const {
    if (entries >= most_entries || entries * bytes_each > spare_bytes) throw std::bad_alloc();
  }

  // Is the need within the union of two sets?
  static bool is_met(const u64* need, const u64* one, const u64* other, u32 words) {
    u64 missing = 0;
    for (u32 word = 0; word < words; ++word) missing |= need[word] & ~(one[word] | other[word]);
    return !missing;
  }
};

}  // namespace ranksat
