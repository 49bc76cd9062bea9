// A linear constraint whose partial sums lie close together. It has no field: a state holds a row
// of values instead, one for each sum, and a join adds shifted rows.
#pragma once

#include "methods/tables/fields.hpp"

namespace ranksat {

// The sums first..last.
struct Range {
  i64 first = 0, last = 0;

  bool is_empty() const { return first > last; }
  u64 size() const { return is_empty() ? 0 : last - first + 1; }
  Range operator+(Range other) const { return {first + other.first, last + other.last}; }
};

// The sums that a node tells apart. Larger ones have failed. Smaller ones have failed too or, if
// the constraint has no lower bound, cannot fail: those are merged into the first.
struct Window : Range {
  bool merges = false;

  Range clipped(Range sums) const {
    return {std::max(sums.first, first),
            std::min(merges ? std::max(sums.last, first) : sums.last, last)};
  }
};

class Axis {
 public:
  Axis(const Sum& sum, const Clauses& clauses, const PostOrder& tree)
      : least_(sum.least),
        most_(sum.most),
        total_(sum.checked_total(clauses)),
        summands_(2 * clauses.variables),
        inside_(tree.size()) {
    for (auto [coefficient, literal] : sum.terms)
      summands_[code_of(literal)] = inside_[tree.position[variable_of(literal)]] = coefficient;
    for (u32 node = 0; node < tree.size(); ++node)
      if (!tree.is_leaf(node))
        inside_[node] = inside_[tree.light(node)] + inside_[tree.heavy(node)];
  }

  i64 summand(u32 code) const { return summands_[code]; }
  bool reaches(u32 node) const { return inside_[node] > 0; }

  Window window(u32 node) const {
    const i64 first = (least_ ? least_ : most_) - (total_ - inside_[node]);
    return {{std::max<i64>(first, 0), std::min(most_, inside_[node])}, !least_};
  }

 private:
  i64 least_, most_, total_;
  vector<i64> summands_, inside_;
};

}  // namespace ranksat
