// The recurrence backwards: each node from the root down, with its table and its children's.
//
// All tables together would be too large. So the way up leaves *checkpoints*, and the way down
// computes the tables from one checkpoint to the next again.
#pragma once

#include <deque>

#include "methods/tables/plain.hpp"
#include "methods/tables/products.hpp"

namespace ranksat {

template <class Number>
class Retrace {
 public:
  struct Table : Entries {
    vector<Number> values;
    Buffer<u32> joined;  // as in EntryJoin, and so are the inputs
    vector<u32> inputs;
  };

  // One node. The children are null at a leaf.
  struct Node {
    std::shared_ptr<Table> own, heavy, light;
  };

  Retrace(const Shape& shape, vector<Number> weights, u64 spare_bytes, Meter& meter)
      : shape_(shape),
        arithmetic_({std::move(weights)}),
        pairs_(shape),
        spare_bytes_(spare_bytes),
        meter_(meter) {}

  // Calls `at_root(table)`, and then `visit(node)` for each node: a join, then its light subtree,
  // then its heavy one. Calls neither if some table is empty, so that there is no model.
  void run(auto at_root, auto visit) {
    checkpoints_.push_back({});
    for (u32 end = shape_.tree.size(); end; checkpoints_.pop_back()) {
      if (!climb(end)) return;
      if (end == shape_.tree.size()) at_root(*stretch_.back().own);
      for (; !stretch_.empty(); stretch_.pop_back()) {
        at_ = --end;
        visit(stretch_.back());
        meter_.spend(work_per_node);
      }
    }
  }

  // Has a kernel go through the products of the join that is being visited.
  template <class Kernel>
  void replay(const Node& node, Kernel kernel) {
    std::swap(pairs_.joined, node.own->joined);
    if (shape_.plan) shape_.plan->fetch(at_, pairs_.steps);
    add_products(at_, node, kernel);
  }

 private:
  static constexpr u64 least_stretch = 1 << 24;  // bytes
  static constexpr u64 worth_keeping = 1 << 10;  // values: fresh pages cost more than a join
  static constexpr u64 work_per_node = 400;

  struct Checkpoint {
    u32 next = 0;
    vector<std::shared_ptr<Table>> waiting;
    u64 bytes = 0;
  };

  const Shape& shape_;
  Plain<Sums<Number>> arithmetic_;
  EntryJoin pairs_;
  const u64 spare_bytes_;
  Meter& meter_;
  Team alone_{1};
  std::deque<Table> large_;  // these two outlive all who hold a table
  vector<Table*> idle_;
  vector<Checkpoint> checkpoints_;
  vector<Node> stretch_;  // from the last checkpoint on
  u32 at_ = 0;

  // From the last checkpoint. A stretch may take as much memory as all checkpoints together.
  bool climb(u32 end) {
    auto waiting = checkpoints_.back().waiting;
    u64 bytes = 0, most = room_for_stretch();
    for (u32 next = checkpoints_.back().next; next < end; ++next) {
      if (bytes > most) {
        stretch_.clear();
        bytes = 0;
        checkpoints_.push_back({next, waiting});
        for (const auto& table : waiting) checkpoints_.back().bytes += bytes_of(*table);
        most = room_for_stretch();
      }
      stretch_.push_back(shape_.tree.is_leaf(next) ? leaf(next) : join(next, waiting));
      waiting.push_back(stretch_.back().own);
      if (!waiting.back()->size) return false;
      bytes += bytes_of(*waiting.back());
      meter_.spend(work_per_node);
    }
    return true;
  }

  // If memory is short, every other checkpoint goes. The way down then makes some again.
  u64 room_for_stretch() {
    u64 bytes = 0;
    for (const Checkpoint& each : checkpoints_) bytes += each.bytes;
    const u64 most = spare_bytes_ / 6;
    if (bytes > most && std::ssize(checkpoints_) > 2 * int(std::bit_width(shape_.tree.size())))
      for (size_t at = 1; at + 1 < checkpoints_.size(); ++at)
        checkpoints_.erase(checkpoints_.begin() + at);
    return std::min(std::max(bytes, least_stretch), most);
  }

  static u64 bytes_of(const Table& table) {
    return 2 * sizeof(Table) + sizeof(Number) * table.size + sizeof(u32) * table.joined.size() +
           sizeof(u64) * table.keys.bits.size() + sizeof(u32) * table.sets.items.size() +
           sizeof(Entries::Rows) * table.rows.size();
  }

  std::shared_ptr<Table> new_table(u64 likely_size) {
    if (likely_size < worth_keeping) return std::make_shared<Table>();
    if (idle_.empty()) {
      idle_.reserve(large_.size() + 1);  // so that giving one back cannot fail
      idle_.push_back(&large_.emplace_back());
    }
    Table* table = idle_.back();
    idle_.pop_back();
    return {table, [this](Table* done) { idle_.push_back(done); }};
  }

  Node leaf(u32 at) {
    const Node node{new_table(0), {}, {}};
    pairs_.leaf(at, *node.own);
    node.own->inputs = pairs_.inputs;
    arithmetic_.leaf(node.own->values, pairs_.inputs);
    return node;
  }

  Node join(u32 at, vector<std::shared_ptr<Table>>& waiting) {
    const Node node{new_table(waiting.end()[-2]->size), waiting.end()[-2], waiting.back()};
    waiting.resize(waiting.size() - 2);
    Table &own = *node.own, &heavy = *node.heavy, &light = *node.light;
    std::swap(pairs_.joined, own.joined);
    pairs_.join(at, heavy, light, own, spare_bytes_, alone_, meter_);
    add_products(at, node,
                 arithmetic_.prepare(own.values, own.size, heavy.values, light.values, spare_bytes_,
                                     meter_));
    return node;
  }

  // Leaves the pairs with the node's table.
  template <class Kernel>
  void add_products(u32 at, const Node& node, Kernel kernel) {
    Products<Kernel>{shape_, pairs_, *node.own, *node.heavy, *node.light, kernel, at}.add_all(
        alone_, meter_);
    std::swap(pairs_.joined, node.own->joined);
  }
};

}  // namespace ranksat
