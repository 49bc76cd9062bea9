// A parity or linear constraint, and which of its partial sums a node has to tell apart.
#pragma once

#include "model/clauses.hpp"

namespace ranksat {

// The sums first..last.
struct Range {
  i64 first = 0, last = 0;

  bool is_empty() const { return first > last; }
  u64 size() const { return is_empty() ? 0 : last - first + 1; }
  bool has(i64 sum) const { return (sum >= first) & (sum <= last); }
  Range operator+(Range other) const { return {first + other.first, last + other.last}; }
};

// Other sums than the `alive` have failed. The `safe` cannot fail any more, so one stands for all.
struct Prospects {
  Range alive, safe;
};

// Some of a constraint's terms.
struct Portion {
  i64 total = 0;  // of their coefficients
  i64 reach = 0;  // likewise, of all terms up to the last of them

  bool is_prefix() const { return total == reach; }
  Portion operator+(Portion other) const {
    return {total + other.total, std::max(reach, other.reach)};
  }
};

// The coefficients of the true literals add up to least..most, for a parity modulo two.
//
// Constraints over its first so many terms can share its sum. The tree must then have a node with
// just those terms below it.
class Sum {
 public:
  struct Check {
    u32 terms;
    i64 least, most;
  };
  struct Term {
    u32 code;
    Portion portion;
  };

  const bool is_parity;
  vector<Term> terms;  // no variable occurs twice

  // The checks ascend, and the last is over all terms.
  Sum(const vector<std::pair<i64, int>>& given, const vector<Check>& checks, bool parity,
      const Clauses& clauses)
      : is_parity(parity) {
    i64 total = 0;
    for (auto [coefficient, literal] : given) {
      require(coefficient > 0 && coefficient < most_total - total, "bad coefficient");
      terms.push_back({clauses.checked_code(literal), {coefficient, total += coefficient}});
    }
    require(
        !checks.empty() && checks.back().terms == terms.size() && !(parity && checks.size() > 1),
        "bad checks");
    for (auto [count, least, most] : checks) {
      require(count && count <= terms.size(), "bad checks");
      const i64 inside = terms[count - 1].portion.reach;
      require(0 <= least && least <= most && most <= inside, "bad range");
      require(stages_.empty() || stages_.back().inside < inside, "bad checks");
      stages_.push_back({inside, {least, most}, {least - inside, most - inside}});
    }
    for (size_t at = stages_.size() - 1; at--;) stages_[at].narrow(stages_[at + 1]);
  }

  i64 total() const { return stages_.back().inside; }

  bool has_checks() const { return stages_.size() > 1; }

  // No larger one is stored.
  i64 largest() const {
    const Range range = stages_.back().range;
    return is_parity ? 1 : !has_checks() && range.last == total() ? range.first : range.last;
  }

  // Must be asked of each node, so that `require_all_checked` can tell.
  Prospects at(Portion inside) {
    auto stage = stages_.end() - 1;
    if (inside.is_prefix())
      stage = std::ranges::lower_bound(stages_, inside.total, {}, &Stage::inside);
    stage->is_checked |= stage->inside == inside.total;
    const Range alive{std::max<i64>(stage->gaps.first + inside.total, 0),
                      std::min(stage->range.last, inside.total)};
    const bool is_in_order = inside.is_prefix() || !has_checks();
    return {alive, is_in_order ? Range{stage->range.first, stage->gaps.last + inside.total}
                               : Range{0, -1}};
  }

  void require_all_checked() const {
    require(std::ranges::all_of(stages_, &Stage::is_checked), "the tree skips a check");
  }

 private:
  static constexpr i64 most_total = i64{1} << 61;

  // What this check and all later ones allow.
  struct Stage {
    i64 inside;
    Range range, gaps;  // of the sum, and of the sum less the total
    bool is_checked = false;

    void narrow(const Stage& next) {
      range = {std::max(range.first, next.range.first), std::min(range.last, next.range.last)};
      gaps = {std::max(gaps.first, next.gaps.first), std::min(gaps.last, next.gaps.last)};
    }
  };

  vector<Stage> stages_;
};

}  // namespace ranksat
