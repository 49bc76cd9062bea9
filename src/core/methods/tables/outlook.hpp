// How much work a recurrence has left. A key of b bits could have 2^b values, but most are not
// reached: a table is taken to have 2^(rate * b) entries, at the rate of the tables so far.
#pragma once

#include "methods/tables/entries.hpp"

namespace ranksat {

class Outlook {
 public:
  explicit Outlook(const Shape& shape) : shape_(shape) {
    const PostOrder& tree = shape.tree;
    for (u32 node = 0; node < tree.size(); ++node) {
      const u32 inside = tree.is_leaf(node)
                             ? shape.is_variable(node)
                             : variables_[tree.light(node)] + variables_[tree.heavy(node)];
      variables_.push_back(inside);
      bits_.push_back(
          std::min<float>(shape.fields.bits[node] + shape.classes_at(node).count, inside));
      widest_ = std::max(widest_, bits_.back());
    }
  }

  void note(u32 node, const Entries& table, double limbs) {
    widest_seen_ = std::max(widest_seen_, bits_[node]);
    most_entries_ = std::max<u64>({most_entries_, table.count, table.sets.items.size()});
    if (variables_[node] < most_variables_) return;
    most_variables_ = variables_[node];
    limbs_each_ = limbs / std::max(most_variables_, 1u);
  }

  // From 0 to 1: how near the tables so far have come to the widest.
  double evidence() const { return widest_ ? widest_seen_ / widest_ : 1; }

  // Of the nodes from this one on. It is corrected by how far off it would be for those before.
  double work_from(u32 first, double spent) const {
    return work_between(first, shape_.tree.size()) *
           std::max(spent / (work_between(0, first) + 1), 1.0);
  }

  double work_between(u32 first, u32 end) const {
    const double rate = widest_seen_ ? std::log2(most_entries_) / widest_seen_ : 1;
    double work = 0;
    for (u32 node = first; node < end; ++node) {
      work += work_per_node;
      if (shape_.tree.is_leaf(node)) continue;
      const u32 heavy = shape_.tree.heavy(node), light = shape_.tree.light(node);
      const double pairs = std::exp2(std::min(rate * (bits_[heavy] + bits_[light]), most_bits));
      const double steps =
          pairs * (shape_.plan ? shape_.plan->steps_at(node) : 1) * row(heavy) * row(light);
      work += work_per_pair * pairs +
              steps * (1 + limbs_each_ * variables_[node]) * (1 + limbs_each_ * variables_[light]);
    }
    return work;
  }

  static constexpr double work_per_node = 150, work_per_pair = 10;

 private:
  static constexpr double most_bits = 200;

  const Shape& shape_;
  vector<u32> variables_;  // below each node
  vector<float> bits_;
  float widest_ = 0, widest_seen_ = 0;
  u64 most_entries_ = 1;
  u32 most_variables_ = 0;
  double limbs_each_ = 0;  // for each variable

  double row(u32 node) const {
    return shape_.axis ? std::min<double>(shape_.window(node).size(),
                                          std::exp2(std::min<double>(variables_[node], most_bits)))
                       : 1;
  }
};

}  // namespace ranksat
