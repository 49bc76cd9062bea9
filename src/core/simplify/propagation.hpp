// A store of clauses and a partial assignment, with unit propagation by two watched literals.
// Inside, a literal is its code, and a clause is its position in the store.
#pragma once

#include "model/clauses.hpp"
#include "simplify/activities.hpp"

namespace ranksat {

class Propagator {
 public:
  int add_variable() {
    const size_t count = level_.size() + 1;
    value_.resize(2 * count);
    watches_.resize(2 * count);
    binaries_.resize(2 * count);
    level_.resize(count);
    reason_.resize(count);
    seen_.resize(count);
    phase_.resize(count, 1);
    activities_.add_variable();
    return count;
  }

  void add_clause(span<const int> literals, Meter& meter) {
    backtrack(0);
    meter.spend(40 + 5 * literals.size());
    clause_.clear();
    for (int literal : literals) clause_.push_back(checked_code(literal));
    std::ranges::sort(clause_);
    clause_.erase(std::unique(clause_.begin(), clause_.end()), clause_.end());
    if (std::ranges::any_of(clause_, [&](u32 code) { return value_[code] > 0; })) return;
    std::erase_if(clause_, [&](u32 code) { return value_[code] < 0; });
    if (clause_.empty()) refuted_ = true;
    else if (clause_.size() == 1) assign(clause_[0], none);
    else store(0);
  }

 protected:
  vector<std::int8_t> value_;  // by literal: 1 true, -1 false, 0 unset
  vector<u32> level_;          // by variable
  vector<u32> reason_;         // by variable: the clause that implied it, or none
  vector<u8> phase_;           // by variable: the sign to try first
  vector<u8> seen_;            // by variable: marks of an analysis, all clear between two
  Activities activities_;
  vector<u32> trail_;         // the true literals, the oldest first
  vector<u32> level_starts_;  // where each decision's level starts on the trail
  vector<u32> decisions_;     // the literal of each level, which may have been true before
  vector<u32> clause_;        // the clause that is being built
  bool refuted_ = false;
  bool saves_phases_ = false;  // only a search does: probing and branching would spoil them

  u32 depth() const { return level_starts_.size(); }
  span<u32> literals(u32 clause) { return {arena_.data() + clause + header_size, arena_[clause]}; }

  u32 checked_code(int literal) const {
    require(literal && std::abs(long{literal}) <= long(level_.size()), "bad literal");
    return code_of(literal);
  }

  // Growing each list of watches step by step would be most of the cost of loading the clauses.
  void make_room_for(const Clauses& clauses) {
    vector<std::array<u32, 2>> counts(watches_.size());  // of long and of binary clauses
    for (u32 index = 0; index < clauses.size(); ++index)
      for (int literal : clauses[index]) ++counts[code_of(literal)][clauses[index].size() == 2];
    for (u32 code = 0; code < counts.size(); ++code) {
      watches_[code].reserve(std::min(counts[code][0], most_reserved));
      binaries_[code].reserve(counts[code][1]);
    }
  }

  // Propagates at level 0. Returns whether the clauses may be satisfiable.
  bool settle(Meter& meter) {
    backtrack(0);
    refuted_ = refuted_ || propagate(meter) != none;
    return !refuted_;
  }

  void assign(u32 code, u32 reason) {
    value_[code] = 1;
    value_[code ^ 1] = -1;
    level_[code / 2] = depth();
    reason_[code / 2] = reason;
    trail_.push_back(code);
  }

  void open_level(u32 decision = none) {
    level_starts_.push_back(trail_.size());
    decisions_.push_back(decision);
  }

  void decide(u32 code) {
    open_level(code);
    if (!value_[code]) assign(code, none);
  }

  // Decides a literal that is not false, and propagates. Returns false on a conflict.
  bool assume(u32 code, Meter& meter) {
    decide(code);
    return propagate(meter) == none;
  }

  void backtrack(u32 level) {
    if (depth() <= level) return;
    for (u32 code : span(trail_).subspan(level_starts_[level])) {
      value_[code] = 0;
      value_[code ^ 1] = 0;
      if (!saves_phases_) continue;
      phase_[code / 2] = code & 1;
      activities_.enqueue(code / 2);
    }
    propagated_ = level_starts_[level];
    trail_.resize(propagated_);
    level_starts_.resize(level);
    decisions_.resize(level);
  }

  // Returns a falsified clause, or none.
  u32 propagate(Meter& meter) {
    u32 conflict = none;
    u64 work = 0;
    size_t ahead = propagated_;  // binary clauses go first: they are cheap, and make short reasons
    while (conflict == none && propagated_ < trail_.size())
      conflict = ahead < trail_.size() ? visit_binaries(trail_[ahead++] ^ 1, work)
                                       : visit_watches(trail_[propagated_++] ^ 1, work);
    meter.spend(work);
    return conflict;
  }

  // A search that does not jump back learns a clause at a level above the one where it applies,
  // and the watches miss it once that level is undone. So each new level begins with the learned
  // units and the newest clause. Returns false if one of them is falsified.
  bool apply_lessons() {
    for (u32 unit : units_)
      if (!apply(unit)) return false;
    return newest_ == none || apply(newest_);
  }

  // A learned clause that took part in a conflict survives the next forgetting.
  void note_use(u32 clause) { arena_[clause + 1] |= used; }

  // Adds `clause_`. Its glue is the number of levels in it, or 0 for a clause of the formula.
  u32 store(u32 glue) {
    const u32 clause = arena_.size();
    if (clause + clause_.size() >= arena_limit) throw std::bad_alloc();
    arena_.push_back(clause_.size());
    arena_.push_back(glue);
    arena_.append(clause_);
    watch(clause);
    if (glue) {
      newest_ = clause;
      ++learned_;
    }
    return clause;
  }

  // Now and then, drops the worse three quarters of the learned clauses.
  void forget_if_due(Meter& meter) {
    if (learned_ < patience_) return;
    learned_ = 0;
    patience_ += patience_step;
    newest_ = none;
    forget_from(lower_quartile_of_badness());
    meter.spend(8 * arena_.size());
  }

 private:
  static constexpr u32 header_size = 2;
  static constexpr u32 most_reserved = 64;          // watches of one literal
  static constexpr u32 arena_limit = u32{1} << 31;  // so that no position overflows
  static constexpr u32 precious_glue = 2;  // such clauses propagate often, and are never dropped
  static constexpr u32 useful_glue = 6;    // these stay while they take part in conflicts
  // Clauses learned between two rounds of forgetting. It grows, so that a search always ends.
  static constexpr size_t first_patience = 1000, patience_step = 50;
  static constexpr u32 used = u32{1} << 31;  // a mark on the glue

  struct Watch {
    u32 clause;
    u32 other;  // a literal of the clause: while it is true, the clause needs no visit
  };

  Buffer<u32> arena_;  // for each clause: size, glue, literals with the two watched ones first
  vector<vector<Watch>> watches_, binaries_;  // by literal
  vector<u32> units_;      // the clauses learned that are too short to be watched
  u32 newest_ = none;      // the clause learned last
  size_t propagated_ = 0;  // how much of the trail
  size_t learned_ = 0;     // since the last forgetting
  size_t patience_ = first_patience;

  // Zero for a clause that must stay.
  u64 badness(u32 clause) const {
    const u32 glue = arena_[clause + 1] & ~used;
    const bool is_useful = arena_[clause + 1] & used && glue <= useful_glue;
    return glue <= precious_glue || is_useful ? 0 : u64{glue} << 32 | arena_[clause];
  }

  u32 after(u32 clause) const { return clause + header_size + arena_[clause]; }

  void watch(u32 clause) {
    const span<u32> codes = literals(clause);
    if (codes.size() == 1) units_.push_back(clause);
    for (int i = 0; i < 2 && codes.size() > 1; ++i)
      (codes.size() == 2 ? binaries_ : watches_)[codes[i]].push_back({clause, codes[1 - i]});
  }

  // Makes the clause's last literal true. Returns false if all its literals are false.
  bool apply(u32 clause) {
    u32 unset = none;
    for (u32 code : literals(clause)) {
      if (value_[code] < 0) continue;
      if (value_[code] > 0 || unset != none) return true;
      unset = code;
    }
    if (unset != none) assign(unset, clause);
    return unset != none;
  }

  u32 visit_binaries(u32 falsified, u64& work) {
    const std::int8_t* const value = value_.data();
    work += 15 + 2 * binaries_[falsified].size();
    for (const Watch watch : binaries_[falsified]) {
      if (value[watch.other] > 0) continue;
      if (value[watch.other] < 0) return watch.clause;
      assign(watch.other, watch.clause);
    }
    return none;
  }

  // Moves each watch of a literal that has become false, or draws the consequence.
  u32 visit_watches(u32 falsified, u64& work) {
    vector<Watch>& watches = watches_[falsified];
    const std::int8_t* const value = value_.data();
    u32* const arena = arena_.data();
    Watch *next = watches.data(), *kept = next, *const end = next + watches.size();
    u32 conflict = none;
    u64 own_work = 15 + 3 * watches.size();
    while (next != end) {
      Watch& watch = *kept++ = *next++;
      if (value[watch.other] > 0) continue;
      // Put the falsified literal second, and look for one to watch in its place.
      u32* const codes = arena + watch.clause + header_size;
      watch.other = codes[0] ^ codes[1] ^ falsified;
      own_work += 30;
      if (value[watch.other] > 0) continue;
      codes[0] = watch.other;
      u32 *spare = codes + 2, *const last = codes + arena[watch.clause];
      while (spare != last && value[*spare] < 0) ++spare;
      own_work += 2 * (spare - codes);
      if (spare != last) {
        codes[1] = std::exchange(*spare, falsified);
        watches_[codes[1]].push_back(*--kept);
        continue;
      }
      codes[1] = falsified;
      if (value[watch.other] < 0) {
        conflict = watch.clause;
        break;
      }
      assign(watch.other, watch.clause);
    }
    if (kept != next) watches.resize(std::copy(next, end, kept) - watches.data());
    work += own_work;
    return conflict;
  }

  u64 lower_quartile_of_badness() const {
    vector<u64> all{~u64{0}};
    for (u32 clause = 0; clause < arena_.size(); clause = after(clause))
      if (badness(clause)) all.push_back(badness(clause));
    const auto quartile = all.begin() + all.size() / 4;
    std::ranges::nth_element(all, quartile);
    return *quartile;
  }

  // Drops the clauses that are at least this bad, unless they are reasons, and closes the gaps.
  void forget_from(u64 least) {
    vector<u32> implied;  // variables, the one with the earliest reason last
    for (u32 code : trail_)
      if (reason_[code / 2] != none) implied.push_back(code / 2);
    std::ranges::sort(implied, std::greater{}, [&](u32 variable) { return reason_[variable]; });
    for (auto* lists : {&watches_, &binaries_})
      for (vector<Watch>& watches : *lists) watches.clear();
    units_.clear();
    u32 kept = 0;
    for (u32 clause = 0, next; clause < arena_.size(); clause = next) {
      next = after(clause);
      const bool is_reason = !implied.empty() && reason_[implied.back()] == clause;
      if (!is_reason && badness(clause) >= least) continue;
      arena_[clause + 1] &= ~used;
      if (is_reason) {
        reason_[implied.back()] = kept;
        implied.pop_back();
      }
      if (kept < clause) std::copy(arena_.data() + clause, arena_.data() + next, &arena_[kept]);
      kept += next - clause;
    }
    arena_.truncate(kept);
    for (u32 clause = 0; clause < kept; clause = after(clause)) watch(clause);
  }
};

}  // namespace ranksat
