// One step of a contraction in one ring: the elementwise join, and its derivative.
#pragma once

#include "methods/elementwise/blocks.hpp"
#include "runtime/vectorise.hpp"

namespace ranksat {

template <class Ring>
class Join {
 public:
  using Entry = typename Ring::Entry;
  struct alignas(64) Block {
    Entry entries[block_size];
  };

  explicit Join(Ring ring) : ring_(ring) {}

  // `weights` has one for each literal, then one for each clause. `table_of` maps a step to its
  // result.
  void prepare(const Contraction& plan, const Contraction::Step& step, span<const Entry> weights,
               u64 slice, auto table_of) {
    step_ = &step;
    size_ = 1 << step.low_bits();
    blocks_ = u64{1} << (step.bits - step.low_bits());
    for (u32 value : {0, 1})
      weight_[value] = step.variable == none ? Ring::one : weights[2 * step.variable + 1 - value];
    tables_.clear();
    for (const auto [operand, mask] : step.operands) {
      const u32 low = mask % size_;
      tables_.push_back({table_of(operand), mask / size_, low, Widening(low, size_)});
    }
    prepare_clauses(weights.subspan(2 * plan.variables), slice);
  }

  u64 blocks() const { return blocks_; }

  // Computes these blocks of the result. For costs, `choices` gets a bit for each entry: whether
  // the variable is better true. See `choice` for their order.
  RANKSAT_LOOP void run(u64 first, u64 last, Entry* result, u32* choices) const {
    Block products[2], scratch;
    const Ring ring = ring_;
    for (u64 block = first; block < last; ++block) {
      Entry* out = result + block * size_;
      Entry* own = step_->terms() == 1 ? out : products[0].entries;
      const Entry* if_false = product(block, weight_[0], own, scratch.entries);
      const Entry* if_true = step_->terms() == 1 ? nullptr
                                                 : product(blocks_ + block, weight_[1],
                                                           products[1].entries, scratch.entries);
      const Entry* only = if_false ? if_false : if_true;
      if (if_false && if_true) add_into(ring, out, if_false, if_true, size_);
      else if (!only) std::fill_n(out, size_, Ring::zero);
      else if (only != out) std::copy_n(only, size_, out);
      if constexpr (std::is_integral_v<Entry>) {
        if (choices) note_choices(if_false, out, choices + block * choice_words);
      }
    }
  }

  static constexpr u32 choice_words = block_size / 32;  // for one block

  static bool choice(const u32* choices, u64 index) {
    const u64 entry = index % block_size;
    return choices[index / block_size * choice_words + entry % choice_words] >>
               entry / choice_words &
           1;
  }

  // From the total's derivative by these blocks of the result, adds to its derivatives by each
  // operand, and by the weights of the variable when false and when true.
  RANKSAT_LOOP void run_backwards(u64 first, u64 last, const Entry* outer, span<Entry*> by_operand,
                                  Entry* by_weight, Entry* prefixes) const {
    for (u64 block = first; block < last; ++block)
      for (u32 value = 0; value < step_->terms(); ++value)
        differentiate(value * blocks_ + block, weight_[value], outer + block * size_, by_operand,
                      by_weight[value], prefixes);
  }

  size_t room_for_prefixes() const { return (tables_.size() + 1) * size_; }

 private:
  struct Table {
    const Entry* entries;
    u64 high_mask;
    u32 low_mask;
    Widening widening;

    u64 offset(u64 block) const { return extract(block, high_mask) << std::popcount(low_mask); }
  };

  Ring ring_;
  const Contraction::Step* step_ = nullptr;
  u32 size_ = 0;
  u64 blocks_ = 0;
  Entry weight_[2];
  vector<Table> tables_;
  vector<std::pair<Contraction::Pattern, Entry>> whole_clauses_;  // false in whole blocks
  vector<Contraction::Pattern> filtered_;  // the blocks in which each filter applies
  vector<Block> filters_;                  // the product of the clauses that are false in parts

  void prepare_clauses(span<const Entry> weights, u64 slice) {
    whole_clauses_.clear();
    filtered_.clear();
    for (const Contraction::Falsity& falsity : step_->clauses) {
      const Entry weight = weights[falsity.clause];
      if (!falsity.slice.matches(slice)) continue;
      if (!falsity.entry.mask) {
        whole_clauses_.emplace_back(falsity.block, weight);
        continue;
      }
      const bool is_new = filtered_.empty() || filtered_.back() != falsity.block;
      if (is_new) filtered_.push_back(falsity.block);
      if (filters_.size() < filtered_.size()) filters_.emplace_back();
      vectorised([=, ring = ring_, size = size_, out = filters_[filtered_.size() - 1].entries] {
        if (is_new) std::fill_n(out, size, Ring::one);
        scale_where(ring, out, falsity.entry.mask, falsity.entry.bits, weight, size);
      });
    }
  }

  RANKSAT_LOOP Entry weight_of_clauses(u64 block, Entry weight) const {
    for (const auto& [pattern, own] : whole_clauses_)
      if (pattern.matches(block)) weight = ring_.multiply(weight, own);
    return weight;
  }

  RANKSAT_LOOP const Entry* aligned(const Table& table, u64 block, Entry* room) const {
    const Entry* entries = table.entries + table.offset(block);
    if (!table.widening.is_needed()) return entries;
    table.widening.apply(room, entries);
    return room;
  }

  // All factors of one block multiplied, in `room` or where they already are. Null if all is zero.
  RANKSAT_LOOP const Entry* product(u64 block, Entry weight, Entry* room, Entry* scratch) const {
    const Ring ring = ring_;
    weight = weight_of_clauses(block, weight);
    for (const Table& table : tables_)
      if (!table.low_mask) weight = ring.multiply(weight, table.entries[table.offset(block)]);
    if (weight == Ring::zero) return nullptr;
    const Entry* so_far = nullptr;
    for (size_t at = 0; at < tables_.size() + filtered_.size(); ++at) {
      const Entry* factor;
      if (const size_t filter = at - tables_.size(); at >= tables_.size()) {
        if (!filtered_[filter].matches(block)) continue;
        factor = filters_[filter].entries;
      } else {
        if (!tables_[at].low_mask) continue;
        factor = aligned(tables_[at], block, so_far ? scratch : room);
      }
      if (so_far == room) multiply_by(ring, room, factor, size_);
      else if (so_far) multiply_into(ring, room, so_far, factor, size_);
      so_far = so_far ? room : factor;
    }
    if (so_far && weight == Ring::one) return so_far;
    if (so_far == room) scale_where(ring, room, 0, 0, weight, size_);
    else if (so_far) scale_into(ring, room, so_far, weight, size_);
    else std::fill_n(room, size_, weight);
    return room;
  }

  RANKSAT_LOOP void note_choices(const Entry* if_false, const Entry* best, u32* choices) const {
    u32 words[choice_words] = {};
    if (!if_false) {
      std::fill_n(words, choice_words, ~u32{0});
    } else if (size_ < choice_words) {
      for (u32 word = 0; word < size_; ++word) words[word] = best[word] != if_false[word];
    } else {
      for (size_t row = 0; row < size_ / choice_words; ++row)
#pragma GCC unroll 1  // unrolled, it would no longer become one vector instruction
        for (size_t word = 0; word < choice_words; ++word)
          words[word] |= u32(best[row * choice_words + word] != if_false[row * choice_words + word])
                         << u32(row);
    }
    std::copy_n(words, choice_words, choices);
  }

  // The derivative by an operand is the product of all factors before it and all after it.
  RANKSAT_LOOP void differentiate(u64 block, Entry weight, const Entry* outer,
                                  span<Entry*> by_operand, Entry& by_weight,
                                  Entry* prefixes) const {
    const Ring ring = ring_;
    const Entry of_clauses = weight_of_clauses(block, Ring::one);
    if (of_clauses == Ring::zero) return;
    if (std::all_of(outer, outer + size_, [](Entry one) { return one == Ring::zero; })) return;
    Block suffix, scratch;
    std::copy_n(outer, size_, prefixes);
    for (size_t filter = 0; filter < filtered_.size(); ++filter)
      if (filtered_[filter].matches(block))
        multiply_by(ring, prefixes, filters_[filter].entries, size_);
    if (of_clauses != Ring::one) scale_where(ring, prefixes, 0, 0, of_clauses, size_);
    Entry* prefix = prefixes;
    for (size_t at = 0; at + 1 < tables_.size(); ++at, prefix += size_)
      multiply_into(ring, prefix + size_, prefix, aligned(tables_[at], block, scratch.entries),
                    size_);
    if (tables_.empty()) {
      fold(ring, prefix, 0, size_);
      by_weight = ring.add(by_weight, prefix[0]);
    }
    for (size_t at = tables_.size(); at--; prefix -= size_) {
      const Table& table = tables_[at];
      const bool is_last = at + 1 == tables_.size();
      if (!is_last) multiply_by(ring, prefix, suffix.entries, size_);
      const size_t sums = fold(ring, prefix, table.low_mask, size_);
      if (is_last && step_->variable != none) {  // the sums are often far fewer than the entries
        multiply_into(ring, scratch.entries, prefix, table.entries + table.offset(block), sums);
        fold(ring, scratch.entries, 0, sums);
        by_weight = ring.add(by_weight, scratch.entries[0]);
      }
      if (weight != Ring::one) scale_where(ring, prefix, 0, 0, weight, sums);
      add_to(ring, by_operand[at] + table.offset(block), prefix, sums);
      if (!at) return;
      const Entry* own = aligned(table, block, scratch.entries);
      if (is_last) std::copy_n(own, size_, suffix.entries);
      else multiply_by(ring, suffix.entries, own, size_);
    }
  }
};

}  // namespace ranksat
