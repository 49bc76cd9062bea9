// One slice of a contraction in one ring: its total, its derivatives, or a cheapest assignment.
#pragma once

#include "methods/elementwise/join.hpp"
#include "runtime/parallel.hpp"

namespace ranksat {

// Memory that one thread uses again from slice to slice: fresh pages cost more than the join.
class Workspace {
 public:
  template <class Entry>
  Entry* room_for(u64 entries) {
    constexpr size_t line = 64;
    if (const size_t bytes = entries * sizeof(Entry) + line; bytes > bytes_.room()) {
      bytes_ = {};
      bytes_.reserve(bytes);
    }
    const auto address = reinterpret_cast<std::uintptr_t>(bytes_.data());
    return reinterpret_cast<Entry*>(bytes_.data() + (line - address % line));
  }

 private:
  Buffer<char> bytes_;
};

template <class Ring>
class Elementwise {
 public:
  using Entry = typename Ring::Entry;
  using Step = Contraction::Step;

  // `weights` has one for each literal, then one for each clause: its factor where it is false.
  Elementwise(const Contraction& plan, Ring ring, vector<Entry> weights, u64 slice, u32 threads,
              Workspace& workspace, Meter& meter)
      : plan_(plan),
        ring_(ring),
        weights_(std::move(weights)),
        slice_(slice),
        threads_(threads),
        workspace_(workspace),
        meter_(meter) {
    require(weights_.size() == 2 * size_t{plan.variables} + plan.clauses, "bad weights");
    require(slice >> plan.sliced.size() == 0 && threads > 0, "bad slice");
  }

  Entry total() {
    Entry* room = workspace_.room_for<Entry>(plan_.room);
    return ring_.multiply(forwards(room, &Step::place), weight_of_slice(none));
  }

  // The room in which each step's result is at its lasting place.
  const Entry* all_tables() {
    Entry* tables = workspace_.room_for<Entry>(plan_.lasting_room);
    forwards(tables, &Step::lasting_place);
    return tables;
  }

  // The total's derivative by the weight of each literal, and then the total itself.
  vector<Entry> derivatives() {
    Entry* tables = workspace_.room_for<Entry>(plan_.lasting_room + plan_.room);
    Entry* outer = tables + plan_.lasting_room;  // the derivatives by the tables
    const Entry unsliced = forwards(tables, &Step::lasting_place);
    vector<Entry> result(2 * plan_.variables, Ring::zero);
    for (u32 bit = 0; bit < plan_.sliced.size(); ++bit)
      result[sliced_literal(bit)] = ring_.multiply(unsliced, weight_of_slice(bit));
    outer[plan_.steps.back().place] = weight_of_slice(none);
    Join<Ring> join(ring_);
    for (size_t at = plan_.steps.size(); at--;)
      backwards(join, plan_.steps[at], tables, outer, result);
    result.push_back(ring_.multiply(unsliced, weight_of_slice(none)));
    return result;
  }

  // The least cost, and the variables that are true in an assignment that has it.
  std::optional<std::pair<u64, vector<u32>>> cheapest() {
    u64 words = 0;
    for (const Step& step : plan_.steps) {
      first_choice_.push_back(words);
      words += u64{Join<Ring>::choice_words} << (step.bits - step.low_bits());
    }
    Entry* room = workspace_.room_for<Entry>(plan_.room + words * sizeof(u32) / sizeof(Entry));
    choices_ = reinterpret_cast<u32*>(room + plan_.room);
    const Entry cost = ring_.multiply(forwards(room, &Step::place), weight_of_slice(none));
    if (cost == Ring::zero) return std::nullopt;
    return {{cost, best_assignment()}};
  }

 private:
  static constexpr u64 chunk = 128;           // blocks between two looks at the meter
  static constexpr u64 shared_chunks = 8;     // from which a step repays starting threads
  static constexpr u64 work_per_block = 800;  // for eight bytes an entry

  const Contraction& plan_;
  Ring ring_;
  vector<Entry> weights_, prefixes_;
  u64 slice_;
  u32 threads_;
  Workspace& workspace_;
  Meter& meter_;
  u32* choices_ = nullptr;
  vector<u64> first_choice_;  // of each step

  u32 sliced_literal(u32 bit) const { return 2 * plan_.sliced[bit] + !(slice_ >> bit & 1); }

  Entry weight_of_slice(u32 left_out) const {
    Entry weight = Ring::one;
    for (u32 bit = 0; bit < plan_.sliced.size(); ++bit)
      if (bit != left_out) weight = ring_.multiply(weight, weights_[sliced_literal(bit)]);
    return weight;
  }

  // Calls `work(first, last)` for the blocks of a step.
  static void for_chunks(u64 blocks, u32 threads, Meter& meter, auto work) {
    const u64 chunks = (blocks + chunk - 1) / chunk;
    auto one_chunk = [&](size_t index, u32, Meter& own) {
      const u64 first = index * chunk, last = std::min(first + chunk, blocks);
      vectorised([=]() __attribute__((always_inline)) { work(first, last); });
      own.spend((last - first) * work_per_block * sizeof(Entry) / 8);
    };
    if (threads > 1 && chunks >= shared_chunks)
      return in_parallel(chunks, threads, meter, one_chunk);
    for (u64 index = 0; index < chunks; ++index) one_chunk(index, 0, meter);
  }

  void prepare(Join<Ring>& join, const Step& step, Entry* room, u64 Step::* place) const {
    join.prepare(plan_, step, weights_, slice_,
                 [&](u32 operand) { return room + plan_.steps[operand].*place; });
  }

  Entry forwards(Entry* room, u64 Step::* place) {
    auto run_steps = [&](u32 from, u32 to, u32 threads, Meter& meter) {
      Join<Ring> join(ring_);
      for (u32 at = from; at < to; ++at) {
        const Step& step = plan_.steps[at];
        prepare(join, step, room, place);
        Entry* result = room + step.*place;
        u32* choices = choices_ && step.variable != none ? choices_ + first_choice_[at] : nullptr;
        for_chunks(join.blocks(), threads, meter,
                   [=, &join](u64 first, u64 last)
                       __attribute__((always_inline)) { join.run(first, last, result, choices); });
      }
    };
    const vector<u32>& bounds = plan_.lane_bounds;
    const u32 lanes = threads_ > 1 ? bounds.size() - 1 : 0;
    if (lanes) {
      in_parallel(lanes, threads_, meter_, [&](size_t lane, u32, Meter& own) {
        run_steps(bounds[lane], bounds[lane + 1], threads_ / lanes, own);
      });
    }
    run_steps(bounds[lanes], plan_.steps.size(), threads_, meter_);
    return room[plan_.steps.back().*place];
  }

  void backwards(Join<Ring>& join, const Step& step, Entry* tables, Entry* outer,
                 vector<Entry>& by_literal) {
    prepare(join, step, tables, &Step::lasting_place);
    vector<Entry*> by_operand;
    for (const Contraction::Operand& operand : step.operands) {
      const Step& below = plan_.steps[operand.step];
      by_operand.push_back(outer + below.place);
      fill(by_operand.back(), size_t{1} << below.bits, Ring::zero, meter_);
    }
    prefixes_.resize(std::max(prefixes_.size(), join.room_for_prefixes()));
    Entry by_weight[2] = {Ring::zero, Ring::zero};
    for_chunks(join.blocks(), 1, meter_, [&](u64 first, u64 last) __attribute__((always_inline)) {
      join.run_backwards(first, last, outer + step.place, by_operand, by_weight, prefixes_.data());
    });
    if (step.variable == none) return;
    by_literal[2 * step.variable] = by_weight[1];
    by_literal[2 * step.variable + 1] = by_weight[0];
  }

  // From the total down, each step's choice completes the indices of its operands.
  vector<u32> best_assignment() const {
    vector<u32> true_variables;
    for (u32 bit = 0; bit < plan_.sliced.size(); ++bit)
      if (slice_ >> bit & 1) true_variables.push_back(plan_.sliced[bit] + 1);
    vector<u64> indices(plan_.steps.size());
    for (size_t at = plan_.steps.size(); at--;) {
      const Step& step = plan_.steps[at];
      u64 index = indices[at];
      if (step.variable != none && Join<Ring>::choice(choices_ + first_choice_[at], index)) {
        true_variables.push_back(step.variable + 1);
        index |= u64{1} << step.bits;
      }
      for (const auto [operand, mask] : step.operands) indices[operand] = extract(index, mask);
    }
    return true_variables;
  }
};

}  // namespace ranksat
