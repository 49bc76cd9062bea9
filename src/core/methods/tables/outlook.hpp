// How much work a recurrence has left. A state of b bits could have 2^b values, but most are not
// reached: a table is taken to have 2^(rate * b) of them, at the rate of the tables so far.
#pragma once

#include "methods/tables/entries.hpp"

namespace ranksat {

class Outlook {
 public:
  static constexpr double work_per_node = 150, work_per_pair = 10;

  explicit Outlook(const Shape& shape) : shape_(shape) {
    const PostOrder& tree = shape.tree;
    for (u32 node = 0; node < tree.size(); ++node) {
      const u32 inside = tree.is_leaf(node)
                             ? shape.is_variable(node)
                             : variables_[tree.light(node)] + variables_[tree.heavy(node)];
      variables_.push_back(inside);
      keys_.bits.push_back(
          std::min<float>(shape.fields.bits[node] + shape.classes_at(node).count, inside));
      values_.bits.push_back(keys_.bits.back() +
                             std::log2(std::max<float>(shape.window(node).size(), 1)));
    }
  }

  void note(u32 node, const Entries& table, double limbs) {
    keys_.note(node, std::max<u64>(table.count, table.sets.items.size()));
    values_.note(node, table.size / std::max<u64>(table.cells, 1));
    if (variables_[node] < most_variables_) return;
    most_variables_ = variables_[node];
    limbs_each_ = limbs / std::max(most_variables_, 1u);
  }

  // Of the nodes from this one on. It is corrected by how far off it would be for those before.
  double work_from(u32 first, double spent) const {
    return work_between(first, shape_.tree.size()) * (spent + 1) / (work_between(0, first) + 1);
  }

 private:
  static constexpr double most_bits = 200;

  struct Growth {
    vector<float> bits;  // at each node
    float widest = 0;    // so far
    u64 most = 1;

    void note(u32 node, u64 count) {
      widest = std::max(widest, bits[node]);
      most = std::max(most, count);
    }
    double rate() const { return widest ? std::min(std::log2(most) / widest, 1.0) : 1; }
  };

  const Shape& shape_;
  vector<u32> variables_;  // below each node
  Growth keys_, values_;
  u32 most_variables_ = 0;
  double limbs_each_ = 0;  // for each variable

  double work_between(u32 first, u32 end) const {
    const double key_rate = keys_.rate(), value_rate = values_.rate();
    double work = work_per_node * (end - first);
    for (u32 node = first; node < end; ++node) {
      if (shape_.tree.is_leaf(node)) continue;
      const u32 heavy = shape_.tree.heavy(node), light = shape_.tree.light(node);
      const double pair_bits = key_rate * (keys_.bits[heavy] + keys_.bits[light]);
      const double step_bits =
          value_rate * values_.bits[heavy] +
          std::min<double>(value_rate * values_.bits[light], variables_[light]);
      const double limbs =
          (1 + limbs_each_ * variables_[node]) * (1 + limbs_each_ * variables_[light]);
      const double miss =
          Numbering::miss_work(2 * std::exp2(std::min(key_rate * keys_.bits[node], 40.0)));
      work += (work_per_pair + miss) * std::exp2(std::min(pair_bits, most_bits));
      work += limbs * std::exp2(std::min(step_bits, most_bits)) *
              (shape_.plan ? shape_.plan->steps_at(node) : 1);
    }
    return work;
  }
};

}  // namespace ranksat
