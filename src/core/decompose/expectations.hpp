// The second pass at one node: its children's expectations, from its own. See planner.hpp.
#pragma once

#include "decompose/supplies.hpp"

namespace ranksat {

class ExpectationPass : public SupplyPass {
 protected:
  using SupplyPass::SupplyPass;

  template <bool Narrow>
  void find_expectations(u32 at, Scratch& scratch, Meter& meter) {
    Node& node = nodes_[at];
    if (at + 1 == tree_.size()) {  // the root expects nothing, if it has a supply at all
      node.expectations = node.supplies;
      pending_[at]->states.reset(1, node.expectations);
    }
    require_memory(u64{node.expectations} * node.supplies, bytes_per_value);
    const States expectations = std::move(pending_[at]->states);
    pending_[at].reset();
    if (tree_.is_leaf(at)) shelve_leaf(node, expectations, scratch.pairs);
    else hand_down<Narrow>(at, expectations, scratch.sides, meter);
  }

 private:
  static constexpr u64 bytes_per_value = 32;  // a table must fit in the third pass too
  static constexpr u32 usual_light = 64;      // a first size for a light child's numbering

  // A leaf only has to know which expectations satisfy its clause.
  void shelve_leaf(Node& node, const States& expectations, Buffer<u32>& flags) {
    flags.truncate(0);
    for (u32 row = 0; row < expectations.size; ++row) flags.push_back(!expectations.is_empty(row));
    node.pairs = shelf.put(flags);
  }

  // Finds what any of a child's views offers to its sibling, and what all of them need.
  static void bound_views(span<const u64> views, u32 offer_words, u32 need_words, States& reach,
                          States& floor) {
    reach.reset(offer_words, 1);
    floor.reset(need_words, 1, ~u64{0});
    for (size_t view = 0; view < views.size(); view += offer_words + need_words + 1) {
      const u64* offer = &views[view];
      for (u32 word = 0; word < offer_words; ++word) reach[0][word] |= offer[word];
      for (u32 word = 0; word < need_words; ++word) floor[0][word] &= offer[offer_words + word];
    }
  }

  // A child expects what its parent does, and what a view of its sibling offers.
  template <bool Narrow>
  void hand_down(u32 at, const States& expectations, Side* sides, Meter& meter) {
    const u32 child[2] = {tree_.heavy(at), tree_.light(at)};
    const u32 words[2] = {words_if<Narrow>(expectation_words(child[0])),
                          words_if<Narrow>(expectation_words(child[1]))};
    const size_t stride = words[0] + words[1] + 1;
    span<const u64> views[2];
    for (int i : {0, 1}) {
      carry(moves_, classes_[child[i]].down, expectations, words[i], sides[i].carried, meter);
      views[i] = shelf.get(nodes_[child[i]].view_list, sides[i].list);
      bound_views(views[i], words[1 - i], words[i], sides[1 - i].reach, sides[i].floor);
      sides[i].numbering.reset(words[i], i == 0 ? 2 * size_t{expectations.size}
                                                : std::min(expectations.size, usual_light));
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
        const u64* ours = own.carried[0] + row * words[i];
        const u64* theirs = other.carried[0] + row * words[1 - i];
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
      const u64 light_supplies = request(0);
      const u64 heavy_supplies = request(1);
      nodes_[at].steps += light_supplies * heavy_supplies;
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
