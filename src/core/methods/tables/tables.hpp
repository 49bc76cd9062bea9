// The values of the paper's recurrence, in any semiring, from the index tables of a plan.
// A node's table has a row for each expectation and a column for each supply.
#pragma once

#include <map>

#include "decompose/plan.hpp"
#include "values/semirings.hpp"

namespace ranksat {

class Tables : public Plan {
 public:
  using Plan::Plan;

  template <class Semiring>
  typename Semiring::Value evaluate(Semiring& semiring, Meter& meter) const {
    require(is_planned() && !is_broken_, "the tables are not planned");
    using Table = vector<typename Semiring::Value>;
    std::map<u32, Table> finished;  // by the root of each lane
    if constexpr (requires { semiring.fork(meter); }) {
      const auto cost_of = [&](u32 node) { return 20 + nodes_[node].steps; };
      const vector<u32> lanes = choose_lanes(tree_.first, threads_, cost_of, meter);
      for (u32 root : lanes) finished[root];
      in_parallel(lanes.size(), threads_, meter, [&](size_t lane, u32, Meter& own) {
        Semiring forked = semiring.fork(own);
        finished.at(lanes[lane]) = table_at(lanes[lane], {}, forked, own);
      });
    }
    const Table root = table_at(tree_.size() - 1, std::move(finished), semiring, meter);
    return root.empty() ? typename Semiring::Value{} : root[0];
  }

 private:
  template <class Semiring, class Value = typename Semiring::Value>
  vector<Value> table_at(u32 root, std::map<u32, vector<Value>> finished, Semiring& semiring,
                         Meter& meter) const {
    vector<vector<Value>> stack;  // a child's table is freed as soon as its parent has one
    vector<Value> table;
    Buffer<u32> scratch[5];
    for (u32 at = tree_.first[root]; at <= root; ++at) {
      if (auto next = finished.begin(); next != finished.end() && tree_.first[next->first] == at) {
        at = next->first;
        stack.push_back(std::move(finished.extract(next).mapped()));
        continue;
      }
      const Node& node = nodes_[at];
      const size_t entries = size_t{node.expectations} * node.supplies;
      meter.spend(100);
      if (tree_.is_leaf(at)) {
        fill_leaf(at, stack.emplace_back(entries), semiring, scratch[0]);
        continue;
      }
      fill_with_zeros(table, entries, meter);
      join(at, table.data(), stack.back().data(), stack.end()[-2].data(), semiring, scratch, meter);
      stack.pop_back();
      std::swap(stack.back(), table);
    }
    return std::move(stack[0]);
  }

  // Reuses the table's memory if there is enough.
  template <class Value>
  static void fill_with_zeros(vector<Value>& table, size_t entries, Meter& meter) {
    table.clear();
    if (entries > table.capacity()) {
      table = vector<Value>();
      table.reserve(entries);
      prefer_huge_pages(table.data(), entries * sizeof(Value));
    }
    while (table.size() < entries) {
      table.resize(std::min(entries, table.size() + fill_piece));
      meter.spend(std::min(entries, fill_piece));
    }
  }

  // Adds to a node's table the products of its children's values.
  template <class Semiring, class Value>
  void join(u32 at, Value* table, const Value* light_table, const Value* heavy_table,
            Semiring& semiring, Buffer<u32>* scratch, Meter& meter) const {
    constexpr u32 short_row =
        16;  // is metered with its expectation, to keep the meter out of the loop
    const Node& node = nodes_[at];
    const Node &light = nodes_[tree_.light(at)], &heavy = nodes_[tree_.heavy(at)];
    const auto pairs = shelf.get(node.pairs, scratch[0]);
    const auto light_view = shelf.get(light.view_of, scratch[1]);
    const auto heavy_view = shelf.get(heavy.view_of, scratch[2]);
    const auto light_rows = shelf.get(light.rows, scratch[3]);
    const auto heavy_rows = shelf.get(heavy.rows, scratch[4]);
    for (size_t expectation = 0; expectation < node.expectations; ++expectation) {
      Value* sums = table + expectation * node.supplies;
      const u32* light_row = light_rows.data() + expectation * heavy.views;
      for (size_t a = 0; a < light.supplies; ++a) {
        const size_t heavy_row = heavy_rows[expectation * light.views + light_view[a]];
        if (heavy_row == none) continue;
        add_row(semiring, sums, {pairs.data() + a * heavy.supplies, heavy.supplies},
                light_table + a, light.supplies, light_row, heavy_view.data(),
                heavy_table + heavy_row * heavy.supplies);
        if (heavy.supplies > short_row) meter.spend(4 * heavy.supplies);
      }
      meter.spend(4 + 8 * light.supplies);
    }
  }

  // The join steps of one light supply under one expectation: the innermost loop of the values.
  template <class Semiring, class Value>
  [[gnu::noinline]] static void add_row(Semiring& semiring, Value* __restrict sums,
                                        span<const u32> joined, const Value* light_column,
                                        size_t stride, const u32* light_row, const u32* heavy_view,
                                        const Value* heavy_values) {
    for (size_t b = 0; b < joined.size(); ++b)
      if (const size_t row = light_row[heavy_view[b]]; row != none && joined[b] != none)
        semiring.add_product(sums[joined[b]], light_column[row * stride], heavy_values[b]);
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
};

}  // namespace ranksat
