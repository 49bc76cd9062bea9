// The recurrence: one pass up the tree, which makes each table from those of its children and then
// forgets them. It can pause between nodes. shape.hpp says what a table is.
#pragma once

#include <deque>

#include "methods/tables/outlook.hpp"
#include "methods/tables/products.hpp"

namespace ranksat {

template <class Arithmetic>
class Recurrence {
 public:
  u64 steps = 0;  // pairs of states so far

  Recurrence(const Shape& shape, Arithmetic arithmetic)
      : shape_(shape), arithmetic_(std::move(arithmetic)), pairs_(shape), outlook_(shape) {}

  bool is_done() const { return next_ == shape_.tree.size(); }
  double remaining() const { return std::max(outlook_.work_from(next_, spent_), next_work()); }

  double next_work() const {
    if (is_done() || shape_.tree.is_leaf(next_)) return 0;
    const Table &heavy = levels_[depth_ - 2].table, &light = levels_[depth_ - 1].table;
    const double sets = double(heavy.sets.items.size()) * light.sets.items.size();
    return key_work() + sets + products(heavy, light) * (1 + Arithmetic::limbs(heavy.values));
  }

  // Until it is done, or the next node would pass the budget. No table may take more than the spare
  // bytes. After an exception, the object is of no further use.
  void advance(u64 budget, u64 spare_bytes, u32 threads, Meter& meter) {
    require(!is_broken_ && threads > 0, "the recurrence was interrupted, or has no thread");
    is_broken_ = true;
    const u64 before = meter.work();
    Team team(threads), alone(1);
    while (!is_done() && meter.work() + next_work() <= budget) {
      if (shape_.tree.is_leaf(next_)) leaf();
      else join(spare_bytes, team, alone, meter);
      const Table& table = levels_[depth_ - 1].table;
      outlook_.note(next_, table, Arithmetic::limbs(table.values));
      next_ = table.size ? next_ + 1 : shape_.tree.size();  // an empty table leaves no model
      meter.spend(Outlook::work_per_node);
    }
    spent_ += meter.work() - before;
    is_broken_ = false;
  }

  // The sum of the last table. It can be asked for once.
  auto result(Meter& meter) {
    require(is_done() && !std::exchange(is_broken_, true), "the recurrence has no result");
    Table& root = levels_[depth_ - 1].table;
    typename Arithmetic::Values one, total;
    arithmetic_.leaf(one, std::array{input_one});
    const auto kernel = arithmetic_.prepare(total, 1, root.values, one, ~u64{0}, meter);
    kernel.clear(0, 1);
    for (size_t at = 0; at < root.size; ++at) kernel.add(0, at, 0, meter);
    levels_.clear();
    return arithmetic_.result(total);
  }

 private:
  static constexpr double worth_threads = 200'000;  // work of one join's keys, or of its products
  static constexpr u64 work_per_fresh_value = 6;    // which the system takes to provide its memory

  struct Table : Entries {
    typename Arithmetic::Values values;
  };
  // The table that waits at one depth of light edges, and the memory for the next one there.
  struct Level {
    Table table, spare;
  };

  const Shape& shape_;
  Arithmetic arithmetic_;
  EntryJoin pairs_;
  Outlook outlook_;
  std::deque<Level> levels_;
  u64 spent_ = 0, largest_ = 0;
  u32 next_ = 0, depth_ = 0;
  bool is_broken_ = false;

  double key_work() const {
    return Outlook::work_per_pair * levels_[depth_ - 2].table.keys.size *
           levels_[depth_ - 1].table.keys.size;
  }

  double products(const Table& heavy, const Table& light) const {
    if (!shape_.plan) return double(heavy.size) * light.terms;
    return double(heavy.size / heavy.cells) * (light.size / light.cells) *
           shape_.plan->steps_at(next_);
  }

  void leaf() {
    if (depth_ == levels_.size()) levels_.emplace_back();
    Table& table = levels_[depth_++].table;
    pairs_.leaf(next_, table);
    arithmetic_.leaf(table.values, pairs_.inputs);
  }

  void join(u64 spare_bytes, Team& team, Team& alone, Meter& meter) {
    Table &light = levels_[depth_ - 1].table, &heavy = levels_[depth_ - 2].table,
          &own = levels_[depth_ - 2].spare;
    pairs_.join(next_, heavy, light, own, spare_bytes, key_work() >= worth_threads ? team : alone,
                meter);
    const auto kernel =
        arithmetic_.prepare(own.values, own.size, heavy.values, light.values, spare_bytes, meter);
    const double count = products(heavy, light);
    const bool is_shared = Arithmetic::is_thread_safe && count * kernel.work >= worth_threads;
    Products<decltype(kernel)>{shape_, pairs_, own, heavy, light, kernel, next_}.add_all(
        is_shared ? team : alone, meter);
    steps += count;
    meter.spend(work_per_fresh_value * (own.size - std::min(own.size, largest_)));
    largest_ = std::max(largest_, own.size);
    std::swap(heavy, own);
    --depth_;
  }
};

}  // namespace ranksat
