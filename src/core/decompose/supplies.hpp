// The first pass at one node: its supplies, from those of its children. See planner.hpp.
#pragma once

#include "decompose/planner.hpp"

namespace ranksat {

class SupplyPass : public Planner {
 protected:
  using Planner::Planner;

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
    auto& sides = scratch.sides;
    States& everything = scratch.everything;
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
    join_supplies<Narrow>(below[0]->needs, below[1]->needs, scratch, meter);
    States needs = joined_needs(at, below[0]->needs, below[1]->needs, scratch, meter);
    nodes_[at].supplies = scratch.numbering.states.size;
    nodes_[at].pairs = shelf.put(scratch.pairs);
    pending_[at] = std::move(below[1]);
    std::swap(pending_[at]->states, scratch.numbering.states);
    pending_[at]->needs = std::move(needs);
  }

 private:
  static constexpr u64 few_views = 4;  // views below this are their own numbers, without hashing
  static constexpr size_t usual_views = 16;  // a first size for the table that numbers them

  // A variable supplies what each literal satisfies. A hard clause needs itself satisfied.
  Pending leaf_supplies(u32 at) const {
    const u32 leaf = tree_.original[at];
    const u32* bit = classes_[at].leaf_bit;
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
    for (u32 word = 0; word < origins.size() / 64; ++word) {
      work += 6;
      for (u64 rest = need[word] & ~offer[word]; rest; rest &= rest - 1) {
        const u32 origin = origins[64 * word + std::countr_zero(rest)];
        raised[origin / 64] |= u64{1} << origin % 64;
        work += 4;
      }
    }
    return work;
  }

  // Groups a child's supplies by view, and shelves what the later passes need of them.
  template <bool Narrow>
  void shelve_views(u32 child, const States& needs, Side& side, Meter& meter) {
    const u32 offer_words = words_if<Narrow>(side.offers.words);
    const u32 words = words_if<Narrow>(needs.words);
    const size_t stride = offer_words + words + 1;
    const size_t count = needs.size;
    const u64 *offers = side.offers[0], *all_needs = needs[0];
    side.indices.truncate(0);
    side.list.truncate(0);
    u32* view_of = side.indices.extend(count);
    States& views = side.numbering.states;
    const u64 offered = Narrow ? std::reduce(offers, offers + count, u64{0}, std::bit_or{}) : 0;
    if (Narrow && offered < few_views) {
      views.reset(1, offered + 1);
      std::iota(views.bits.begin(), views.bits.end(), 0);
      std::copy_n(offers, count, view_of);
    } else {
      side.numbering.reset(offer_words, usual_views);
      Numbering::Batch<Narrow> batch(side.numbering, meter);
      for (size_t i = 0; i < count; ++i)
        batch.request(offers + i * offer_words, offers + i * offer_words, true, view_of + i);
      batch.flush();
    }
    // A view needs what all its supplies need. Its last word counts them.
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

  // Numbers the unions of a light and a heavy supply whose needs can still be met.
  template <bool Narrow>
  void join_supplies(const States& light_needs, const States& heavy_needs, Scratch& scratch,
                     Meter& meter) {
    auto& [sides, everything, supplies, pairs, need] = scratch;
    const Side &light = sides[0], &heavy = sides[1];
    const u32 light_words = words_if<Narrow>(light_needs.words);
    const u32 heavy_words = words_if<Narrow>(heavy_needs.words);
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
  }

  // The need of each new supply: what all the pairs that make it still need.
  States joined_needs(u32 at, const States& light_needs, const States& heavy_needs,
                      Scratch& scratch, Meter& meter) const {
    auto& [sides, everything, supplies, pairs, need] = scratch;
    Side &light = sides[0], &heavy = sides[1];
    const bool has_needs = classes_[at].expectation_words > 0;
    States needs;
    needs.reset(everything.words, supplies.states.size, has_needs ? ~u64{0} : 0);
    if (!has_needs) return needs;
    find_origins(tree_.light(at), light.origins);
    find_origins(tree_.heavy(at), heavy.origins);
    const size_t columns = heavy_needs.size;
    for (size_t a = 0; a < light_needs.size; ++a)
      for (size_t b = 0; b < columns; ++b) {
        const u32 supply = pairs[a * columns + b];
        meter.spend(6);
        if (supply == none || needs.is_empty(supply)) continue;
        need.assign(needs.words, 0);
        const u32 light_work = raise_need(light_needs[a], heavy.offers[b], light.origins, need);
        const u32 heavy_work = raise_need(heavy_needs[b], light.offers[a], heavy.origins, need);
        meter.spend(20 + light_work + heavy_work);
        for (u32 word = 0; word < needs.words; ++word) needs[supply][word] &= need[word];
      }
    return needs;
  }
};

}  // namespace ranksat
