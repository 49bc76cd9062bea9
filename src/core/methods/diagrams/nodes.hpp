// The nodes of a decision diagram, each stored once, and a cache of operations on them.
#pragma once

#include "runtime/buffers.hpp"
#include "runtime/random.hpp"

namespace ranksat {

// A reference is twice the number of a node, plus one bit. Node 0 is the terminal, below all
// levels.
class Nodes {
 public:
  struct Node {
    u32 level, low, high;
    u32 next;  // with the same hash
  };
  struct Operation {
    u32 one = 0, other = 0, result = 0;
  };

  u64 spare_bytes = ~u64{0};

  explicit Nodes(u32 levels) {
    nodes_.push_back({levels, 0, 0, 0});
    resize_tables(first_slots);
  }

  u32 size() const { return nodes_.size(); }
  const Node& at(u32 reference) const { return nodes_[reference / 2]; }
  u32 level_of(u32 reference) const { return at(reference).level; }

 protected:
  u64 work_per_step() const { return work_per_step_; }

  // The one slot in which the result for these operands may be. Adding a node may move it.
  Operation& cached(u32 one, u32 other) {
    return cache_[scramble(u64{one} << 32 | other) & (cache_.size() - 1)];
  }

  u32 find_or_add(u32 level, u32 low, u32 high) {
    u32& first = head(level, low, high);
    for (u32 each = first; each; each = nodes_[each].next)
      if (nodes_[each].low == low && nodes_[each].high == high && nodes_[each].level == level)
        return 2 * each;
    nodes_.push_back({level, low, high, first});
    first = size() - 1;
    if (size() > heads_.size()) resize_tables(4 * heads_.size());
    return 2 * (size() - 1);
  }

 private:
  static constexpr u32 first_slots = 1 << 10;

  Buffer<Node> nodes_;
  Buffer<u32> heads_;
  Buffer<Operation> cache_;  // forgets an entry when another takes its slot
  u64 work_per_step_ = 0;

  u32& head(u32 level, u32 low, u32 high) {
    return heads_[scramble((u64{low} << 32 | high) + (u64{level} << 48)) & (heads_.size() - 1)];
  }

  template <class Entry>
  static Buffer<Entry> zeroed(size_t size) {
    Buffer<Entry> table;
    table.reserve(size);
    std::fill_n(table.extend(size), size, Entry{});
    return table;
  }

  void resize_tables(size_t slots) {
    constexpr size_t bytes_per_slot = sizeof(Node) + sizeof(Operation) + sizeof(u32);
    if (slots >> 30 || slots * bytes_per_slot > spare_bytes) throw std::bad_alloc();
    heads_ = zeroed<u32>(slots);
    for (u32 each = 1; each < size(); ++each) {
      Node& own = nodes_[each];
      own.next = std::exchange(head(own.level, own.low, own.high), each);
    }
    for (const Operation& entry : std::exchange(cache_, zeroed<Operation>(slots / 2)))
      if (entry.one) cached(entry.one, entry.other) = entry;
    // A step is slower each time that the tables outgrow one of the processor's caches.
    work_per_step_ = slots < 1 << 17 ? 50 : slots < 1 << 23 ? 150 : 300;
  }
};

}  // namespace ranksat
