// The entries of each table, and which pair of its children's entries leads to which. No semiring
// has a say in that.
#pragma once

#include "methods/tables/groups.hpp"
#include "methods/tables/keys.hpp"
#include "methods/tables/sets.hpp"
#include "runtime/parallel.hpp"

namespace ranksat {

// The inputs of a semiring are the literals' codes, then the soft clauses, and these two.
inline constexpr u32 input_zero = none, input_one = none - 1;

inline void require_room(double bytes, u64 spare_bytes) {
  if (bytes > spare_bytes) throw std::bad_alloc();
}

struct Entries {
  // An entry's values lie together: cell by cell, and in each cell sum by sum.
  struct Rows : Range {
    u64 start;
  };

  States keys;
  Groups groups;
  Lists<u32> sets;    // only with hidden variables
  Buffer<Rows> rows;  // only with an axis
  u32 count = 0;
  u64 cells = 1;
  u64 size = 0;      // values in all
  double terms = 0;  // how many of them may be other than zero
};

class EntryJoin {
 public:
  Buffer<u32> joined;  // of the latest join: [light * heavies + heavy] -> entry, or none
  Buffer<u64> paid;    // likewise, for soft clauses, if the shape has any
  vector<u32> inputs;  // of the latest leaf: one for each value
  Plan::Steps steps;   // of the latest node, if there is a plan

  explicit EntryJoin(const Shape& shape) : shape_(shape), grouping_(shape) {
    keys_.emplace_back(shape);
  }

  // Its keys need not differ: the join above merges them.
  void leaf(u32 node, Entries& leaf) {
    leaf.keys.reset(shape_.layout(node).words, 0);
    leaf.groups = {};
    leaf.sets.clear();
    leaf.rows.truncate(0);
    leaf.cells = shape_.cells(node);
    inputs.clear();
    if (shape_.is_variable(node)) variable(node, leaf);
    else clause(node, leaf);
    leaf.count = leaf.keys.size;
    if (!shape_.is_hidden.empty()) gather(node, leaf);
    leaf.size = inputs.size();
    leaf.terms = leaf.size;
  }

  void join(u32 node, const Entries& heavy, const Entries& light, Entries& own, u64 spare_bytes,
            Team& team, Meter& meter) {
    make_room(joined, heavy.keys.size, light.keys.size, spare_bytes);
    if (!shape_.costs.empty()) make_room(paid, heavy.keys.size, light.keys.size, spare_bytes);
    if (node <= heavy.groups.last_node) join_groups(node, heavy, light, own, team, meter);
    else join_all(node, heavy, light, own, meter);
    grouping_.regroup(node, own.keys, own.groups, joined, meter);
    own.count = own.keys.size;
    if (!shape_.is_hidden.empty()) {
      std::swap(joined, joined_keys_);
      make_room(joined, heavy.count, light.count, spare_bytes / 4);
      auto key_of = [&](size_t one, u32 other) {
        return joined_keys_[one * heavy.keys.size + other];
      };
      sets_.join(heavy.sets, light.sets, own.keys.size, key_of, own.sets, joined.data(), meter);
      own.count = own.sets.size();
    }
    own.cells = shape_.cells(node);
    own.size = shape_.axis ? lay_out_rows(shape_.window(node), heavy, light, own, spare_bytes)
                           : own.count * own.cells;
    own.terms = std::min<double>(own.size, shape_.plan ? own.size : heavy.terms * light.terms);
    if (shape_.plan) shape_.plan->fetch(node, steps);
  }

 private:
  static constexpr u64 most_pairs = u64{1} << 30;  // so that every number fits in 32 bits

  const Shape& shape_;
  vector<KeyJoin> keys_;  // one for each thread
  Grouping grouping_;
  vector<States> found_;  // the keys of each group
  SetJoin sets_;
  Buffer<u32> joined_keys_;

  template <class T>
  static void make_room(Buffer<T>& pairs, u64 heavies, u64 lights, u64 spare_bytes) {
    require_room(sizeof(T) * double(heavies) * lights,
                 std::min(spare_bytes, sizeof(T) * most_pairs));
    pairs.resize(heavies * lights);
  }

  // Fails the pairs whose sums lie outside the axis.
  auto rule_out(u32 node, const Entries& heavy, const Entries& light) const {
    return [&, window = shape_.window(node)](u32 at, u32 first, u32 count, u64* is_dead) {
      for (u32 i = 0; i < count && shape_.axis; ++i)
        is_dead[i] |= window.clipped(heavy.rows[first + i] + light.rows[at]).is_empty();
    };
  }

  void join_all(u32 node, const Entries& heavy, const Entries& light, Entries& own, Meter& meter) {
    keys_[0].begin(node, light.keys, meter);
    keys_[0].join(heavy.keys, 0, heavy.keys.size, light.keys, own.keys, joined.data(), paid.data(),
                  rule_out(node, heavy, light), meter);
    own.groups = {};
  }

  // Each group numbers its keys from zero. Then they are put in a row.
  void join_groups(u32 node, const Entries& heavy, const Entries& light, Entries& own, Team& team,
                   Meter& meter) {
    const Groups& groups = heavy.groups;
    while (keys_.size() < team.size) keys_.emplace_back(shape_);
    for (u32 thread = 0; thread < team.size; ++thread) keys_[thread].begin(node, light.keys, meter);
    found_.resize(groups.size());
    team.run(groups.size(), meter, [&](u32 group, u32 thread, Meter& its) {
      keys_[thread].join(heavy.keys, groups.first(group), groups.ends[group], light.keys,
                         found_[group], joined.data(), paid.data(), rule_out(node, heavy, light),
                         its);
    });
    own.keys.reset(shape_.layout(node).words, 0);
    own.groups = {{}, groups.last_node, true};
    for (const States& keys : found_) own.groups.ends.push_back(own.keys.size += keys.size);
    own.keys.bits.resize(size_t{own.keys.size} * own.keys.words);
    team.run(groups.size(), meter, [&](u32 group, u32, Meter& its) {
      const u32 first = groups.first(group), count = groups.ends[group] - first;
      const u32 offset = own.groups.first(group);
      std::ranges::copy(found_[group].bits, own.keys[offset]);
      for (size_t at = 0; at < light.keys.size; ++at) {
        for (u32& key : span(joined).subspan(at * heavy.keys.size + first, count))
          key += key == none ? 0 : offset;
        its.spend(count);
      }
    });
  }

  void variable(u32 node, Entries& leaf) {
    const u32 code = 2 * shape_.tree.original[node];
    const bool is_in_a_sum =
        !shape_.fields.updates[node].empty() ||
        (shape_.axis && shape_.axis->summands[code] != shape_.axis->summands[code + 1]);
    if (leaf.cells == 2 &&
        !is_in_a_sum) {  // the plan tells the literals apart, and nothing else does
      add_entry(node, 0, 0, leaf);
      inputs = {code, code + 1};
      return;
    }
    for (u32 sign = 0; sign < 2; ++sign) {
      if (!add_entry(node, sign, shape_.axis ? shape_.axis->summands[code + sign] : 0, leaf))
        continue;
      for (u32 cell = 0; cell < leaf.cells; ++cell)
        inputs.push_back(cell == sign % leaf.cells ? code + sign : input_zero);
    }
  }

  void clause(u32 node, Entries& leaf) {
    if (!add_entry(node, 0, 0, leaf)) return;
    if (!shape_.plan) return inputs.push_back(input_one);
    shape_.plan->fetch(node, steps);
    const u32 falsified =
        shape_.plan->is_soft(node) ? shape_.variables + shape_.tree.original[node] : input_zero;
    for (u32 cell = 0; cell < leaf.cells; ++cell)
      inputs.push_back(steps.is_satisfied(cell) ? input_one : falsified);
  }

  bool add_entry(u32 node, u32 sign, i64 sum, Entries& leaf) const {
    const Range row = shape_.window(node).clipped({sum, sum});
    if (row.is_empty() || !keys_[0].add_leaf(node, sign, leaf.keys)) return false;
    leaf.rows.push_back({row, inputs.size()});
    return true;
  }

  // A hidden variable is one entry with both keys, and has no weight.
  void gather(u32 node, Entries& leaf) {
    const bool is_hidden = shape_.is_variable(node) && shape_.is_hidden[shape_.tree.original[node]];
    for (u32 key = 0; key < leaf.keys.size; ++key) {
      leaf.sets.items.push_back(key);
      if (!is_hidden || key + 1 == leaf.keys.size) leaf.sets.close();
    }
    leaf.count = leaf.sets.size();
    if (is_hidden) inputs.assign(leaf.count, input_one);
  }

  // Each entry's rows span all sums that its pairs reach. Returns the number of values.
  u64 lay_out_rows(Window window, const Entries& heavy, const Entries& light, Entries& own,
                   u64 spare_bytes) const {
    own.rows.resize(own.count);
    std::ranges::fill(own.rows, Entries::Rows{{window.last, window.first}, 0});
    const u32* entry = joined.data();
    for (const Range& one : light.rows)
      for (const Range& other : heavy.rows) {
        if (*entry++ == none) continue;
        const Range sums = window.clipped(one + other);
        Range& row = own.rows[entry[-1]];
        row = {std::min(row.first, sums.first), std::max(row.last, sums.last)};
      }
    u64 size = 0;
    for (Entries::Rows& row : own.rows) {
      require_room(size + double(own.cells) * row.size(), spare_bytes / sizeof(u32));
      row.start = std::exchange(size, size + own.cells * row.size());
    }
    return size;
  }
};

}  // namespace ranksat
