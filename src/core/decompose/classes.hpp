// Names each state by its effect. At a node, clauses that look the same across the cut form one
// class and share one bit: outside clauses in a supply, inside clauses in an expectation.
//
// The classes come from partition refinement along heavy paths. A class keeps its bit while the
// path lasts, so that carrying a state across a join is a copy and a few moves of single bits.
#pragma once

#include "model/clauses.hpp"
#include "model/tree.hpp"

namespace ranksat {

struct Move {
  u32 from, to;  // a move from none clears the bit
};

// Turns a set of classes at one node into a set at a neighbouring node.
struct BitMap {
  u32 first = 0, last = 0;  // a range of moves
  bool copies = false;      // bits that no move touches stay as they are

  u32 size() const { return last - first; }
};

struct NodeClasses {
  u32 supply_words = 0, expectation_words = 0;
  u32 count = 0;                   // of its classes of both kinds
  u32 leaf_bit[2] = {none, none};  // of a variable's two literals, or of a clause itself
  BitMap up;                       // supply here to supply at the parent
  BitMap down;                     // expectation at the parent to expectation here
  BitMap across;                   // supply at the sibling to expectation here
};

class Classes {
 public:
  vector<NodeClasses> nodes;
  vector<Move> moves;
  vector<u64> costs;  // for each move that gives a soft clause its class; empty if there is none

  // No clause may be a tautology or repeat a literal. An inside clause with a cost is soft, and has
  // a class to itself.
  Classes(const Clauses& clauses, const PostOrder& tree, Meter& meter, span<const u64> soft = {})
      : nodes(tree.size()), clauses_(clauses), tree_(tree), class_of_(clauses.size(), none) {
    find_supply_classes(meter);
    std::ranges::fill(class_of_, none);
    soft_ = soft;
    find_expectation_classes(meter);
    if (!soft.empty()) costs.resize(moves.size());
    seen_by_sibling_ = {};
    class_of_ = {};
  }

 private:
  struct Member {
    u32 clause, bit;
  };
  using Members = vector<Member>;

  // The classes along one heavy path.
  struct Partition {
    vector<u32> sizes;  // of the class at each bit; 0 if the bit is free
    u32 first_free = 0, count = 0;

    u32 words() {
      while (!sizes.empty() && !sizes.back()) sizes.pop_back();
      first_free = std::min<u32>(first_free, sizes.size());
      return (sizes.size() + 63) / 64;
    }
    u32 open(u32 size) {
      while (first_free < sizes.size() && sizes[first_free]) ++first_free;
      if (first_free == sizes.size()) sizes.push_back(0);
      sizes[first_free] = size;
      ++count;
      return first_free;
    }
  };

  const Clauses& clauses_;
  const PostOrder& tree_;
  span<const u64> soft_;
  vector<u32> class_of_;
  vector<Members> seen_by_sibling_;     // a node's clauses, with their supply class at its sibling
  vector<u32> group_size_, group_bit_;  // by old bit plus one, so that none is at 0
  vector<u32> starts_;
  vector<Move> crossing_;

  u32 node_of(u32 clause) const { return tree_.position[clauses_.variables + clause]; }

  void for_each_clause(u32 node, auto visit) const {
    for (u32 at = tree_.first[node]; at <= node; ++at)
      if (tree_.is_leaf(at) && tree_.original[at] >= clauses_.variables)
        visit(tree_.original[at] - clauses_.variables);
  }

  void remove(Partition& partition, u32 clause) {
    const u32 bit = std::exchange(class_of_[clause], none);
    if (bit == none) return;
    --partition.sizes[bit];
    if (partition.sizes[bit]) return;
    moves.push_back({none, bit});
    --partition.count;
    partition.first_free = std::min(partition.first_free, bit);
  }

  Members sorted_by_bit(const Members& members) {
    starts_.clear();
    for (auto [_, bit] : members) {
      starts_.resize(std::max<size_t>(starts_.size(), bit + 2));
      ++starts_[bit + 1];
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    Members sorted(members.size());
    for (Member member : members) sorted[starts_[member.bit]++] = member;
    return sorted;
  }

  bool is_new_and_soft(u32 clause) const {
    return !soft_.empty() && soft_[clause] && class_of_[clause] == none;
  }

  // Splits the classes by a second partition, given class by class, and completes the map `own`
  // from the old classes. Returns the map from the second partition's classes.
  BitMap refine(Partition& partition, const Members& members, BitMap& own) {
    crossing_.clear();
    const u32 old_bits = partition.sizes.size();
    group_size_.resize(std::max<size_t>(group_size_.size(), old_bits + 1));
    group_bit_.resize(group_size_.size());
    for (auto run = members.begin(), end = run; run != members.end(); run = end) {
      for (; end != members.end() && end->bit == run->bit; ++end)
        group_size_[class_of_[end->clause] + 1] += !is_new_and_soft(end->clause);
      for (auto [clause, other_bit] : span(run, end)) {
        if (is_new_and_soft(clause)) {
          class_of_[clause] = partition.open(1);
          crossing_.push_back({other_bit, class_of_[clause]});
          costs.resize(moves.size());
          costs.push_back(soft_[clause]);
          moves.push_back({none, class_of_[clause]});
          continue;
        }
        const u32 old = class_of_[clause];
        if (const u32 size = group_size_[old + 1]) {  // the first of its group
          group_size_[old + 1] = 0;
          u32 bit = old;
          if (old == none || partition.sizes[old] > size) {
            if (old != none) partition.sizes[old] -= size;
            bit = partition.open(size);
            moves.push_back({old, bit});
          }
          group_bit_[old + 1] = bit;
          crossing_.push_back({other_bit, bit});
        }
        class_of_[clause] = group_bit_[old + 1];
      }
    }
    own.last = moves.size();
    moves.insert(moves.end(), crossing_.begin(), crossing_.end());
    return {own.last, u32(moves.size())};
  }

  // Children before parents, and light subtrees first, so only one path at a time uses `class_of_`.
  vector<u32> light_first_order() const {
    vector<u32> order, pending{tree_.size() - 1};
    while (!pending.empty()) {
      const u32 node = pending.back();
      pending.pop_back();
      order.push_back(node);
      if (!tree_.is_leaf(node))
        pending.insert(pending.end(), {tree_.light(node), tree_.heavy(node)});
    }
    std::ranges::reverse(order);
    return order;
  }

  // The state of the walk up the heavy paths.
  struct Ascent {
    Partition partition;
    vector<u32> touched;  // the clauses that have had a class on this path
    Members outside;
    vector<Members> finished;  // the classes at the top of each light subtree not yet joined
  };

  // Sets the last path's classes aside, and gives each literal of the leaf a class.
  void begin_path(u32 node, const Lists<u32>& occurs, Ascent& ascent) {
    auto& [partition, touched, outside, finished] = ascent;
    for (u32 clause : touched) {
      if (class_of_[clause] != none) outside.push_back({clause, class_of_[clause]});
      class_of_[clause] = none;
    }
    finished.push_back(sorted_by_bit(outside));
    touched.clear();
    partition.sizes.clear();
    partition.first_free = partition.count = 0;
    for (u32 sign = 0; sign < 2 && tree_.original[node] < clauses_.variables; ++sign) {
      const span<u32> own = occurs[2 * tree_.original[node] + sign];
      if (own.empty()) continue;
      nodes[node].leaf_bit[sign] = partition.open(own.size());
      for (u32 clause : own) class_of_[clause] = nodes[node].leaf_bit[sign];
      touched.insert(touched.end(), own.begin(), own.end());
    }
  }

  // Removes the light child's clauses from the path's classes, and refines them by the child's.
  void extend_path(u32 node, Ascent& ascent, Meter& meter) {
    const u32 light = tree_.light(node), heavy = tree_.heavy(node);
    nodes[heavy].up = {u32(moves.size()), 0, true};
    for_each_clause(light, [&](u32 clause) {
      if (class_of_[clause] != none) seen_by_sibling_[light].push_back({clause, class_of_[clause]});
      remove(ascent.partition, clause);
    });
    for (Member member : ascent.finished.back()) {
      const bool is_inside = tree_.holds(heavy, node_of(member.clause));
      (is_inside ? seen_by_sibling_[heavy] : ascent.outside).push_back(member);
      if (!is_inside && class_of_[member.clause] == none) ascent.touched.push_back(member.clause);
    }
    ascent.finished.pop_back();
    nodes[light].up = refine(ascent.partition, ascent.outside, nodes[heavy].up);
    meter.spend(3 * (node - heavy));
  }

  void find_supply_classes(Meter& meter) {
    const Lists<u32> occurs = clauses_.occurrences(meter);
    seen_by_sibling_.resize(tree_.size());
    Ascent ascent;
    for (u32 node : light_first_order()) {
      ascent.outside.clear();
      if (tree_.is_leaf(node)) begin_path(node, occurs, ascent);
      else extend_path(node, ascent, meter);
      nodes[node].supply_words = ascent.partition.words();
      nodes[node].count = ascent.partition.count;
      meter.spend(150 + 30 * ascent.outside.size());
    }
  }

  // Top-down, one heavy path at a time.
  void find_expectation_classes(Meter& meter) {
    vector<std::pair<u32, Partition>> pending(1, {tree_.size() - 1, {}});
    auto split = [&](u32 node, Partition& partition) {
      const Members members = sorted_by_bit(std::exchange(seen_by_sibling_[node], {}));
      nodes[node].across = refine(partition, members, nodes[node].down);
      nodes[node].expectation_words = partition.words();
      nodes[node].count += partition.count;
      meter.spend(150 + 30 * members.size());
    };
    Members leaving;
    while (!pending.empty()) {
      u32 node = pending.back().first;
      Partition partition = std::move(pending.back().second);
      pending.pop_back();
      for (; !tree_.is_leaf(node); node = tree_.heavy(node)) {
        const u32 light = tree_.light(node), heavy = tree_.heavy(node);
        leaving.clear();
        nodes[heavy].down = {u32(moves.size()), 0, true};
        for_each_clause(light, [&](u32 clause) {
          if (class_of_[clause] != none) leaving.push_back({clause, class_of_[clause]});
          remove(partition, clause);
        });
        split(heavy, partition);
        // The light child numbers its classes afresh: first by the parent's, then by the sibling's.
        Partition fresh;
        BitMap unused;
        const BitMap inherited = refine(fresh, sorted_by_bit(leaving), unused);
        vector<u32> origin(fresh.sizes.size());
        for (u32 at = inherited.first; at < inherited.last; ++at)
          origin[moves[at].to] = moves[at].from;
        nodes[light].down = inherited;
        split(light, fresh);
        for (u32 at = inherited.last; at < nodes[light].down.last; ++at)
          if (moves[at].from != none) moves[at].from = origin[moves[at].from];
        pending.emplace_back(light, std::move(fresh));
        meter.spend(3 * (node - heavy));
      }
      if (tree_.original[node] >= clauses_.variables)
        nodes[node].leaf_bit[0] = class_of_[tree_.original[node] - clauses_.variables];
    }
  }
};

}  // namespace ranksat
