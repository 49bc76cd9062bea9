// The paper's recurrence on any tree, in three passes:
//
//   1. bottom-up, the supplies that each node can offer;
//   2. top-down, the expectations that each node can meet with;
//   3. bottom-up, the table of values indexed by both, in any semiring.
//
// This file has the first two at one node, plan.hpp their order, and tables.hpp the third. The two
// record every join as index tables, so the third hashes nothing.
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
    always_true_.assign(clauses.size(), true);
    for (u32 index : kept) always_true_[index] = false;
    for (u32 index = 0, next = 0; index < clauses.size(); all.close(), ++index)
      if (!always_true_[index]) all.items.append(tidy[next++]);
    tidy = {};
    Classes classes(all, tree_, meter);
    classes_ = std::move(classes.nodes), moves_ = std::move(classes.moves);
  }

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
    return std::min(entries, u64{1} << 36) * (each + (entries < 1 << 19 ? 20 : 60));
  }

  // Takes a node through its next pass: the first after its children, the second after its parent.
  void pass_over(u32 at, Scratch& scratch, Meter& meter) {
    u32& passes = nodes_[at].passes;
    require_memory(entries_at(at), passes ? 12 + 8 * classes_[at].expectation_words : 4);
    meter.spend(400);
    if (!passes && is_narrow(at)) find_supplies<true>(at, scratch, meter);
    else if (!passes) find_supplies<false>(at, scratch, meter);
    else if (is_narrow(at)) find_expectations<true>(at, scratch, meter);
    else find_expectations<false>(at, scratch, meter);
    ++passes;
  }

 private:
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
    if (entries >= 1 << 30 || entries * bytes_each > spare_bytes) throw std::bad_alloc();
  }

  Pending leaf_supplies(u32 at) const {
    const u32 leaf = tree_.original[at], *bit = classes_[at].leaf_bit;
    const bool is_hard =
        leaf >= variables && !soft_[leaf - variables] && !always_true_[leaf - variables];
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

  // For each expectation class of a child, the parent's class that it is a part of.
  void find_origins(u32 child, vector<u32>& origins) const {
    origins.resize(64 * expectation_words(child));
    std::iota(origins.begin(), origins.end(), 0);
    for (u32 at = classes_[child].down.first; at < classes_[child].down.last; ++at)
      if (moves_[at].from != none) origins[moves_[at].to] = moves_[at].from;
  }

  // Adds to the parent's need what a child still needs after the sibling's offer. Returns the work.
  static u32 raise_need(const u64* need, const u64* offer, const vector<u32>& origins,
                        vector<u64>& raised) {
    u32 work = 0;
    for (u32 word = 0; word < origins.size() / 64; ++word, work += 6)
      for (u64 rest = need[word] & ~offer[word]; rest; rest &= rest - 1, work += 4) {
        const u32 origin = origins[64 * word + std::countr_zero(rest)];
        raised[origin / 64] |= u64{1} << origin % 64;
      }
    return work;
  }

  // Groups a child's supplies by view, and shelves what the later passes need of them.
  template <bool Narrow>
  void shelve_views(u32 child, const States& needs, Side& side, Meter& meter) {
    const u32 offer_words = words_if<Narrow>(side.offers.words),
              words = words_if<Narrow>(needs.words);
    const size_t stride = offer_words + words + 1;
    const size_t count = needs.size;
    const u64 *offers = side.offers[0], *all_needs = needs[0];
    side.indices.truncate(0), side.list.truncate(0);
    u32* view_of = side.indices.extend(count);
    States& views = side.numbering.states;
    const u64 offered = Narrow ? std::reduce(offers, offers + count, u64{0}, std::bit_or{}) : 0;
    if (Narrow && offered < 4) {  // so few views are their own numbers
      views.reset(1, offered + 1);
      std::iota(views.bits.begin(), views.bits.end(), 0);
      std::copy_n(offers, count, view_of);
    } else {
      side.numbering.reset(offer_words, 16);
      Numbering::Batch<Narrow> batch(side.numbering, meter);
      for (size_t i = 0; i < count; ++i)
        batch.request(offers + i * offer_words, offers + i * offer_words, true, view_of + i);
      batch.flush();
    }
    for (u32 view = 0; view < views.size; ++view) {
      side.list.append({views[view], offer_words});
      std::fill_n(side.list.extend(words), words, classes_[child].expectation_words ? ~u64{0} : 0);
      side.list.push_back(0);
    }
    u64* first_need = side.list.data() + offer_words;
    for (size_t i = 0; i < count; ++i) ++first_need[view_of[i] * stride + words];
    for (size_t i = 0; i < count && classes_[child].expectation_words; ++i)
      for (u32 word = 0; word < words; ++word)
        first_need[view_of[i] * stride + word] &= all_needs[i * words + word];
    meter.spend(count * (3 + words));
    nodes_[child].views = views.size;
    nodes_[child].view_of = shelf.put(side.indices);
    nodes_[child].view_list = shelf.put(side.list);
  }

  template <bool Narrow>
  void find_supplies(u32 at, Scratch& scratch, Meter& meter) {
    if (tree_.is_leaf(at)) {
      pending_[at] = std::make_unique<Pending>(leaf_supplies(at));
      nodes_[at].supplies = pending_[at]->states.size;
      return;
    }
    const u32 child[2] = {tree_.light(at), tree_.heavy(at)};
    std::unique_ptr<Pending> below[2] = {std::move(pending_[child[0]]),
                                         std::move(pending_[child[1]])};
    auto& [sides, everything, supplies, pairs, need] = scratch;
    everything.reset(expectation_words(at), 1, ~u64{0});
    for (int i : {0, 1}) {
      const NodeClasses &own = classes_[child[i]], &sibling = classes_[child[1 - i]];
      const u32 words = classes_[at].supply_words;
      require_memory(below[i]->states.size, 8 * (words + sibling.expectation_words + 2));
      carry(moves_, own.up, below[i]->states, words, sides[i].carried, meter);
      carry(moves_, sibling.across, below[i]->states, sibling.expectation_words, sides[i].offers,
            meter);
      carry(moves_, own.down, everything, own.expectation_words, sides[i].reach, meter);
      shelve_views<Narrow>(child[i], below[i]->needs, sides[i], meter);
    }
    const Side &light = sides[0], &heavy = sides[1];
    const States &light_needs = below[0]->needs, &heavy_needs = below[1]->needs;
    const u32 light_words = words_if<Narrow>(light_needs.words),
              heavy_words = words_if<Narrow>(heavy_needs.words);
    const size_t words = words_if<Narrow>(heavy.carried.words), columns = heavy_needs.size;
    supplies.reset(words, std::min(light_needs.size, 2u) * columns);
    pairs.truncate(0);
    u32* joined = pairs.extend(light_needs.size * columns);
    Numbering::Batch<Narrow> batch(supplies, meter);
    const u64 *carried = heavy.carried[0], *offers = heavy.offers[0], *all_needs = heavy_needs[0];
    const u64 *light_reach = light.reach[0], *heavy_reach = heavy.reach[0];
    for (size_t a = 0; a < light_needs.size; ++a) {
      const u64 *own = light.carried[a], *own_need = light_needs[a], *own_offer = light.offers[a];
      for (size_t b = 0; b < columns; ++b) {
        const bool is_light_met =
            is_met(own_need, light_reach, offers + b * light_words, light_words);
        const bool is_heavy_met =
            is_met(all_needs + b * heavy_words, heavy_reach, own_offer, heavy_words);
        const bool is_feasible = is_light_met & is_heavy_met;
        batch.request(own, carried + b * words, is_feasible, joined++);
      }
      meter.spend(columns * (1 + light_words + heavy_words));
      require_memory(supplies.states.size, 32 + 16 * (words + everything.words));
    }
    batch.flush();
    const bool has_needs = classes_[at].expectation_words > 0;
    for (int i = 0; i < 2 && has_needs; ++i) find_origins(child[i], sides[i].origins);
    States needs;
    needs.reset(everything.words, supplies.states.size, has_needs ? ~u64{0} : 0);
    for (size_t a = 0; has_needs && a < light_needs.size; ++a)
      for (size_t b = 0; b < columns; ++b) {
        const u32 supply = pairs[a * columns + b];
        meter.spend(6);
        if (supply == none || needs.is_empty(supply)) continue;
        need.assign(needs.words, 0);
        meter.spend(20 + raise_need(light_needs[a], heavy.offers[b], light.origins, need) +
                    raise_need(heavy_needs[b], light.offers[a], heavy.origins, need));
        for (u32 word = 0; word < needs.words; ++word) needs[supply][word] &= need[word];
      }
    nodes_[at].supplies = supplies.states.size;
    nodes_[at].pairs = shelf.put(pairs);
    pending_[at] = std::move(below[1]);
    std::swap(pending_[at]->states, supplies.states);
    pending_[at]->needs = std::move(needs);
  }

  template <bool Narrow>
  void find_expectations(u32 at, Scratch& scratch, Meter& meter) {
    Node& node = nodes_[at];
    if (at + 1 == tree_.size()) pending_[at]->states.reset(1, node.expectations = node.supplies);
    require_memory(u64{node.expectations} * node.supplies, 32);
    const States expectations = std::move(std::exchange(pending_[at], {})->states);
    auto& sides = scratch.sides;
    Buffer<u32>& flags = scratch.pairs;
    if (tree_.is_leaf(at)) {
      flags.truncate(0);
      for (u32 row = 0; row < expectations.size; ++row)
        flags.push_back(!expectations.is_empty(row));
      node.pairs = shelf.put(flags);
      return;
    }
    const u32 child[2] = {tree_.heavy(at), tree_.light(at)};
    const u32 words[2] = {words_if<Narrow>(expectation_words(child[0])),
                          words_if<Narrow>(expectation_words(child[1]))};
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
      sides[i].numbering.reset(
          words[i], i == 0 ? 2 * size_t{expectations.size} : std::min(expectations.size, 64u));
      sides[i].indices.truncate(0);
      sides[i].indices.extend(size_t{expectations.size} * nodes_[child[1 - i]].views);
    }
    Numbering::Batch<Narrow> batches[2] = {{sides[0].numbering, meter},
                                           {sides[1].numbering, meter}};
    u32* target[2] = {sides[0].indices.data(), sides[1].indices.data()};
    for (size_t row = 0; row < expectations.size; ++row) {
      // Asks for child i's expectation under each of its sibling's views. Returns how many of the
      // sibling's supplies that leaves possible.
      auto request = [&](int i) {
        Side &own = sides[i], &other = sides[1 - i];
        const u64 *ours = own.carried[0] + row * words[i],
                  *theirs = other.carried[0] + row * words[1 - i];
        u64 live = 0;
        for (size_t view = 0; view < views[1 - i].size(); view += stride) {
          const u64* offer = &views[1 - i][view];
          const bool is_theirs_met = is_met(offer + words[i], theirs, other.reach[0], words[1 - i]);
          const bool is_ours_met = is_met(own.floor[0], ours, offer, words[i]);
          const bool is_live = (offer[stride - 1] != 0) & is_theirs_met & is_ours_met;
          batches[i].request(ours, offer, is_live, target[i]++);
          live += is_live * offer[stride - 1];
        }
        return live;
      };
      node.steps += request(0) * request(1);
      meter.spend(2 * (views[0].size() + views[1].size()));
    }
    for (int i : {0, 1}) {
      batches[i].flush();
      nodes_[child[i]].rows = shelf.put(sides[i].indices);
      nodes_[child[i]].expectations = sides[i].numbering.states.size;
      pending_[child[i]] = std::make_unique<Pending>();
      pending_[child[i]]->states = std::move(sides[i].numbering.states);
    }
  }
};

}  // namespace ranksat
