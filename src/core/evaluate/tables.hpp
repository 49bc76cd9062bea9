// The paper's recurrence on any tree, in three passes:
//
//   1. bottom-up, the supplies that each node can offer;
//   2. top-down, the expectations that each node can meet with;
//   3. bottom-up, the table of values indexed by both, in any semiring.
//
// The first two record every join as index tables, so the third hashes nothing. They can pause
// between nodes, and when they end the number of join steps is known.
//
// A supply carries its *need*: the classes of hard inside clauses that every assignment with that
// supply leaves to the outside. A state whose need cannot be met is never created. What a supply
// does for the sibling is its *view*; the second pass only looks at distinct views.
#pragma once

#include "shelf.hpp"
#include "states.hpp"

namespace ranksat {

class Tables {
 public:
  Shelf shelf;
  u64 steps = 0;          // join steps of the third pass, over the nodes planned so far
  u64 largest = 1;        // entries in the largest table so far
  u64 spare_bytes = ~u64{0};  // what one join may take; past it, planning throws bad_alloc
  const u32 variables;

  // Clauses with a true entry in `soft` may be falsified.
  Tables(const Clauses& clauses, vector<bool> soft, const Joins& joins, Meter& meter)
      : variables(clauses.variables),
        tree_(joins, clauses.variables + clauses.size()),
        soft_(std::move(soft)),
        nodes_(tree_.size()) {
    soft_.resize(clauses.size());
    auto [tidy, kept] = clauses.rewrite({}, {}, meter);
    Clauses all;  // a tautology becomes an empty clause that is marked as true
    all.variables = variables;
    always_true_.assign(clauses.size(), true);
    for (u32 index : kept) always_true_[index] = false;
    for (u32 index = 0, next = 0; index < clauses.size(); all.close(), ++index)
      if (!always_true_[index]) all.items.append(tidy[next++]);
    tidy = {};
    Classes classes(all, tree_, meter);
    classes_ = std::move(classes.nodes), moves_ = std::move(classes.moves);
  }

  bool is_planned() const { return done_ == 2 * tree_.size(); }
  double progress() const { return done_ / (2.0 * tree_.size()); }

  // The node that planning has reached, by its number in the joins.
  u32 frontier() const { return tree_.original[is_planned() ? 0 : current()]; }

  // What planning that node costs at most.
  u64 next_work() const {
    if (is_planned() || tree_.is_leaf(current())) return 0;
    const Node &light = nodes_[tree_.light(current())], &heavy = nodes_[tree_.heavy(current())];
    return 12 * (done_ < tree_.size()
                     ? u64{light.supplies} * heavy.supplies
                     : u64{nodes_[current()].expectations} * (light.views + heavy.views));
  }

  // The join steps at each node, by its number in the joins.
  vector<u64> node_steps() const {
    vector<u64> result(tree_.size());
    for (u32 node = 0; node < tree_.size(); ++node) result[tree_.original[node]] = nodes_[node].steps;
    return result;
  }

  // Plans until it is done, or the next node would pass the budget. After an exception, the
  // object is of no further use.
  void plan(u64 budget, Meter& meter) {
    require(!std::exchange(is_broken_, true), "planning was interrupted");
    for (; !is_planned() && meter.work() + next_work() <= budget; ++done_) {
      const NodeClasses& classes = classes_[current()];
      const u32 words = done_ < tree_.size() ? classes.supply_words : classes.expectation_words;
      require_memory(next_work() / 12, done_ < tree_.size() ? 4 : 12 + 8 * words);
      meter.spend(150);
      if (done_ < tree_.size()) find_supplies(current(), meter);
      else find_expectations(current(), meter);
    }
    if (is_planned()) scratch_ = {}, pending_.clear();
    is_broken_ = false;
  }

  template <class Semiring>
  typename Semiring::Value evaluate(Semiring& semiring, Meter& meter) const {
    require(is_planned(), "the tables are not planned");
    using Value = typename Semiring::Value;
    vector<vector<Value>> stack;  // a child's table is freed as soon as its parent has one
    vector<Value> table;
    Buffer<u32> scratch[5];
    for (u32 at = 0; at < tree_.size(); ++at) {
      const Node& node = nodes_[at];
      table.assign(size_t{node.expectations} * node.supplies, Value{});
      meter.spend(60 + table.size());
      if (tree_.is_leaf(at)) {
        fill_leaf(at, table, semiring, scratch[0]);
        stack.push_back(std::move(table));
        continue;
      }
      const Node &light = nodes_[tree_.light(at)], &heavy = nodes_[tree_.heavy(at)];
      const Value *light_table = stack.back().data(), *heavy_table = stack.end()[-2].data();
      const auto pairs = shelf.get(node.pairs, scratch[0]);
      const auto light_view = shelf.get(light.view_of, scratch[1]);
      const auto heavy_view = shelf.get(heavy.view_of, scratch[2]);
      const auto light_rows = shelf.get(light.rows, scratch[3]);
      const auto heavy_rows = shelf.get(heavy.rows, scratch[4]);
      for (size_t expectation = 0; expectation < node.expectations; ++expectation) {
        Value* sums = table.data() + expectation * node.supplies;
        const u32* light_row = light_rows.data() + expectation * heavy.views;
        for (size_t a = 0; a < light.supplies; ++a) {
          const size_t heavy_row = heavy_rows[expectation * light.views + light_view[a]];
          if (heavy_row == none) continue;
          const u32* joined = pairs.data() + a * heavy.supplies;
          const Value* heavy_values = heavy_table + heavy_row * heavy.supplies;
          for (size_t b = 0; b < heavy.supplies; ++b)
            if (const size_t row = light_row[heavy_view[b]]; row != none && joined[b] != none)
              semiring.add_product(sums[joined[b]], light_table[row * light.supplies + a],
                                   heavy_values[b]);
          meter.spend(2 + 3 * heavy.supplies);
        }
      }
      stack.pop_back();
      std::swap(stack.back(), table);
    }
    return stack[0].empty() ? Value{} : stack[0][0];
  }

 private:
  struct Node {
    u32 supplies = 0, expectations = 0, views = 0;
    u64 steps = 0;
    Shelf::Ticket pairs;      // [light supply][heavy supply] -> supply here, or none
    Shelf::Ticket view_of;    // [supply] -> view
    Shelf::Ticket view_list;  // [view] -> its classes at the sibling, its need, its supplies
    Shelf::Ticket rows;       // [parent's expectation][sibling's view] -> expectation, or none
  };

  // The states of a node that waits for its turn. Expectations have no needs.
  struct Pending {
    States states, needs;
  };

  // One child of the join at hand.
  struct Side {
    States carried;  // each supply as the parent's, or each of the parent's expectations as ours
    States offers;   // each supply as an expectation at the sibling
    States reach;    // all that the parent's expectations, or the sibling's views, can satisfy
    States floor;    // what all of our supplies need
    Numbering numbering;
    Buffer<u32> indices;
    Buffer<u64> list;
  };
  struct Scratch {
    Side sides[2];
    States everything;
    Numbering numbering;
    Buffer<u32> pairs;
    vector<u64> need;
  };

  PostOrder tree_;
  vector<bool> soft_, always_true_;
  vector<NodeClasses> classes_;
  vector<Move> moves_;
  vector<Node> nodes_;
  vector<Pending> pending_;
  Scratch scratch_;
  u32 done_ = 0;
  bool is_broken_ = false;

  u32 current() const { return done_ < tree_.size() ? done_ : 2 * tree_.size() - 1 - done_; }
  u32 expectation_words(u32 node) const { return std::max(classes_[node].expectation_words, 1u); }

  void require_memory(u64 entries, u64 bytes_each) const {
    if (entries >= none || entries * bytes_each > spare_bytes) throw std::bad_alloc();
  }

  template <class Semiring>
  void fill_leaf(u32 at, vector<typename Semiring::Value>& table, Semiring& semiring,
                 Buffer<u32>& scratch) const {
    const u32 leaf = tree_.original[at];
    if (leaf < variables) {
      for (u32 sign = 0; sign < 2 && !table.empty(); ++sign)
        semiring.add_product(table[sign % table.size()], semiring.input(2 * leaf + sign),
                             semiring.one());
      return;
    }
    const auto is_expected = shelf.get(nodes_[at].pairs, scratch);
    for (size_t row = 0; row < table.size(); ++row)
      if (is_expected[row] || always_true_[leaf - variables]) table[row] = semiring.one();
      else if (soft_[leaf - variables]) table[row] = semiring.input(variables + leaf);
  }

  Pending leaf_supplies(u32 at) const {
    const u32 leaf = tree_.original[at], *bit = classes_[at].leaf_bit;
    const bool is_hard = leaf >= variables && !soft_[leaf - variables] && !always_true_[leaf - variables];
    Pending result;
    result.states.reset(1, leaf < variables ? 1 + (bit[0] != bit[1]) : !is_hard || bit[0] != none);
    result.needs.reset(expectation_words(at), result.states.size);
    for (u32 sign = 0; sign < 2 && leaf < variables; ++sign)
      if (bit[sign] != none) result.states[sign][0] = u64{1} << bit[sign];
    if (is_hard && bit[0] != none) result.needs[0][bit[0] / 64] = u64{1} << bit[0] % 64;
    return result;
  }

  // Is the need within the union of two sets?
  static bool is_met(const u64* need, const u64* one, const u64* other, u32 words) {
    u64 missing = 0;
    for (u32 word = 0; word < words; ++word) missing |= need[word] & ~(one[word] | other[word]);
    return !missing;
  }

  // Adds to the parent's need what a child still needs after the sibling's offer.
  void raise_need(u32 child, const u64* need, const u64* offer, vector<u64>& raised) const {
    const BitMap map = classes_[child].down;
    const span<const Move> list(moves_.data() + map.first, moves_.data() + map.last);
    for (u32 word = 0; word < expectation_words(child); ++word) {
      u64 rest = need[word] & ~offer[word];
      if (!rest) continue;
      for (auto [from, to] : list)
        if (from != none && to / 64 == word && rest >> to % 64 & 1)
          raised[from / 64] |= u64{1} << from % 64, rest ^= u64{1} << to % 64;
      if (rest) raised[word] |= rest;
    }
  }

  // Groups a child's supplies by view, and shelves what the later passes need of them.
  void shelve_views(u32 child, const States& needs, Side& side, Meter& meter) {
    const u32 offer_words = side.offers.words, stride = offer_words + needs.words + 1;
    side.numbering.reset(offer_words, std::min(needs.size, 64u));
    side.indices.truncate(0), side.list.truncate(0);
    for (u32 supply = 0; supply < needs.size; ++supply) {
      const size_t view = side.numbering.number(side.offers[supply], side.offers[supply]);
      side.indices.push_back(view);
      if (view * stride == side.list.size()) {
        side.list.append({side.offers[supply], offer_words});
        side.list.append({needs[supply], needs.words});
        side.list.push_back(0);
      }
      u64* need = &side.list[view * stride + offer_words];
      for (u32 word = 0; word < needs.words; ++word) need[word] &= needs[supply][word];
      ++need[needs.words];
      meter.spend(3 + stride);
    }
    nodes_[child].views = side.numbering.states.size;
    nodes_[child].view_of = shelf.put(side.indices);
    nodes_[child].view_list = shelf.put(side.list);
  }

  void find_supplies(u32 at, Meter& meter) {
    if (tree_.is_leaf(at)) {
      nodes_[at].supplies = pending_.emplace_back(leaf_supplies(at)).states.size;
      return;
    }
    const u32 child[2] = {tree_.light(at), tree_.heavy(at)};
    Pending* below[2] = {&pending_.back(), &pending_.end()[-2]};
    auto& [sides, everything, supplies, pairs, need] = scratch_;
    everything.reset(expectation_words(at), 1, ~u64{0});
    for (int i : {0, 1}) {
      const NodeClasses &own = classes_[child[i]], &sibling = classes_[child[1 - i]];
      const u32 words = classes_[at].supply_words;
      require_memory(below[i]->states.size, 8 * (words + sibling.expectation_words + 2));
      carry(moves_, own.up, below[i]->states, words, sides[i].carried, meter);
      carry(moves_, sibling.across, below[i]->states, sibling.expectation_words, sides[i].offers, meter);
      carry(moves_, own.down, everything, own.expectation_words, sides[i].reach, meter);
      shelve_views(child[i], below[i]->needs, sides[i], meter);
    }
    const Side &light = sides[0], &heavy = sides[1];
    const States &light_needs = below[0]->needs, &heavy_needs = below[1]->needs;
    const bool has_needs = classes_[at].expectation_words > 0;
    States needs;
    needs.reset(expectation_words(at), 0);
    supplies.reset(classes_[at].supply_words, std::min(light_needs.size, 2u) * size_t{heavy_needs.size});
    pairs.truncate(0);
    for (u32 a = 0; a < light_needs.size; ++a) {
      u32* joined = pairs.extend(heavy_needs.size);
      for (u32 b = 0; b < heavy_needs.size; ++b) {
        meter.spend(10 + 2 * supplies.states.words);
        joined[b] = none;
        if (!is_met(light_needs[a], light.reach[0], heavy.offers[b], light_needs.words) ||
            !is_met(heavy_needs[b], heavy.reach[0], light.offers[a], heavy_needs.words))
          continue;
        const u32 supply = joined[b] = supplies.number(light.carried[a], heavy.carried[b]);
        if (!has_needs) continue;
        if (supply == needs.size) needs.bits.append(everything.bits), ++needs.size;
        else if (needs.is_empty(supply)) continue;
        need.assign(needs.words, 0);
        raise_need(child[0], light_needs[a], heavy.offers[b], need);
        raise_need(child[1], heavy_needs[b], light.offers[a], need);
        for (u32 word = 0; word < needs.words; ++word) needs[supply][word] &= need[word];
        meter.spend(20);
      }
      require_memory(supplies.states.size, 32 + 16 * (supplies.states.words + needs.words));
    }
    if (!has_needs) needs.reset(1, supplies.states.size);
    nodes_[at].supplies = supplies.states.size;
    nodes_[at].pairs = shelf.put(pairs);
    pending_.pop_back();
    std::swap(pending_.back().states, supplies.states);
    pending_.back().needs = std::move(needs);
  }

  void find_expectations(u32 at, Meter& meter) {
    if (at + 1 == tree_.size()) {
      pending_.back().states.reset(1, nodes_[at].supplies);
      nodes_[at].expectations = nodes_[at].supplies;
    }
    Node& node = nodes_[at];
    largest = std::max(largest, u64{node.expectations} * node.supplies);
    require_memory(u64{node.expectations} * node.supplies, 32);
    States expectations = std::move(pending_.back().states);
    pending_.pop_back();
    auto& [sides, everything, numbering, flags, need] = scratch_;
    if (tree_.is_leaf(at)) {
      flags.truncate(0);
      for (u32 row = 0; row < expectations.size; ++row) flags.push_back(!expectations.is_empty(row));
      node.pairs = shelf.put(flags);
      return;
    }
    const u32 child[2] = {tree_.heavy(at), tree_.light(at)};
    const u32 words[2] = {expectation_words(child[0]), expectation_words(child[1])};
    const size_t stride = words[0] + words[1] + 1;
    span<const u64> views[2];
    for (int i : {0, 1}) {
      carry(moves_, classes_[child[i]].down, expectations, words[i], sides[i].carried, meter);
      views[i] = shelf.get(nodes_[child[i]].view_list, sides[i].list);
      sides[1 - i].reach.reset(words[1 - i], 1);
      sides[i].floor.reset(words[i], 1, ~u64{0});
      for (size_t view = 0; view < views[i].size(); view += stride) {
        const u64* offer = &views[i][view];
        for (u32 w = 0; w < words[1 - i]; ++w) sides[1 - i].reach[0][w] |= offer[w];
        for (u32 w = 0; w < words[i]; ++w) sides[i].floor[0][w] &= offer[words[1 - i] + w];
      }
      sides[i].numbering.reset(words[i], i == 0 ? 2 * size_t{expectations.size} : std::min(expectations.size, 64u));
      sides[i].indices.truncate(0);
    }
    for (u32 row = 0; row < expectations.size; ++row) {
      u64 live[2] = {0, 0};
      for (int i : {0, 1}) {
        Side &own = sides[i], &other = sides[1 - i];
        for (size_t view = 0; view < views[1 - i].size(); view += stride) {
          const u64 *offer = &views[1 - i][view], *offerer_need = offer + words[i];
          const bool is_live = is_met(offerer_need, other.carried[row], other.reach[0], words[1 - i]) &&
                               is_met(own.floor[0], own.carried[row], offer, words[i]);
          own.indices.push_back(is_live ? own.numbering.number(own.carried[row], offer) : none);
          if (is_live) live[i] += offer[stride - 1];
          meter.spend(6 + 2 * words[i]);
        }
      }
      node.steps += live[0] * live[1];
    }
    steps += node.steps;
    for (int i : {0, 1}) {
      nodes_[child[i]].rows = shelf.put(sides[i].indices);
      nodes_[child[i]].expectations = sides[i].numbering.states.size;
      pending_.emplace_back().states = std::move(sides[i].numbering.states);
    }
  }
};

}  // namespace ranksat
