// A set of clauses that can change, indexed by literal. No clause in it holds all the literals of
// one that was added later. A clause is its sorted codes.
#pragma once

#include "model/clauses.hpp"

namespace ranksat {

class Occurrences {
 public:
  using Clause = vector<u32>;

  explicit Occurrences(const Clauses& clauses) : holding_(2 * clauses.variables) {
    for (u32 index = 0; index < clauses.size(); ++index) {
      Clause clause;
      for (int literal : clauses[index]) clause.push_back(code_of(literal));
      std::sort(clause.begin(), clause.end());
      insert(std::move(clause));
    }
  }

  const Clause& operator[](u32 index) const { return entries_[index].codes; }
  void remove(u32 index) { entries_[index].is_removed = true; }

  // The clauses with this literal. The list is valid until a clause is added.
  const vector<u32>& holding(u32 code) {
    std::erase_if(holding_[code], [&](u32 index) { return entries_[index].is_removed; });
    return holding_[code];
  }

  // Does a clause that is here imply this one?
  bool subsumes(const Clause& clause, Meter& meter) const {
    const u64 signature = signature_of(clause);
    for (u32 code : clause) {
      if (holding_[code].size() > most_to_search) continue;
      meter.spend(10 + 2 * holding_[code].size());
      for (u32 index : holding_[code]) {
        const Entry& entry = entries_[index];
        if (!(entry.signature & ~signature) && !entry.is_removed && entry.codes[0] == code &&
            std::includes(clause.begin(), clause.end(), entry.codes.begin(), entry.codes.end()))
          return true;
      }
    }
    return false;
  }

  // Also removes the clauses that it implies, and shortens those that it implies but for one sign.
  // Passes each variable whose clauses change to `touch`.
  void add(Clause first, Meter& meter, auto touch) {
    vector<Clause> pending{std::move(first)};
    while (!pending.empty()) {
      Clause clause = std::move(pending.back());
      pending.pop_back();
      for (u32 index : candidates_for(clause, meter)) {
        std::optional<Clause> rest = without_implied(entries_[index].codes, clause);
        if (!rest) continue;
        remove(index);
        for (u32 code : entries_[index].codes) touch(code / 2);
        if (rest->size() < entries_[index].codes.size()) pending.push_back(std::move(*rest));
      }
      for (u32 code : clause) touch(code / 2);
      insert(std::move(clause));
    }
  }

  Clauses packed() const {
    Clauses result;
    result.variables = holding_.size() / 2;
    for (const Entry& entry : entries_) {
      if (entry.is_removed) continue;
      for (u32 code : entry.codes) result.items.push_back(literal_of(code));
      result.close();
    }
    return result;
  }

 private:
  struct Entry {
    Clause codes;
    u64 signature;  // a bit for each variable, modulo 64
    bool is_removed = false;
  };
  static constexpr size_t most_to_search = 2000;  // clauses of one literal

  vector<Entry> entries_;
  vector<vector<u32>> holding_;  // may still list some that are removed

  static u64 signature_of(const Clause& clause) {
    u64 signature = 0;
    for (u32 code : clause) signature |= u64{1} << code / 2 % 64;
    return signature;
  }

  void insert(Clause clause) {
    for (u32 code : clause) holding_[code].push_back(entries_.size());
    const u64 signature = signature_of(clause);
    entries_.push_back({std::move(clause), signature});
  }

  // The clauses that may have all the variables of this one.
  vector<u32> candidates_for(const Clause& clause, Meter& meter) {
    vector<u32> found;
    if (clause.empty()) return found;
    auto uses = [&](u32 code) { return holding_[code].size() + holding_[code ^ 1].size(); };
    const u32 rarest = std::ranges::min(clause, {}, uses);
    if (uses(rarest) > most_to_search) return found;
    meter.spend(100 + 3 * uses(rarest));
    const u64 signature = signature_of(clause);
    for (u32 code : {rarest, rarest ^ 1})
      for (u32 index : holding(code))
        if (!(signature & ~entries_[index].signature)) found.push_back(index);
    return found;
  }

  // The large clause if it has all literals of the small one, or it without the one literal that
  // the small one has with the other sign. Otherwise nothing.
  static std::optional<Clause> without_implied(const Clause& large, const Clause& small) {
    u32 flipped = none;
    auto at = large.begin();
    for (u32 code : small) {
      while (at != large.end() && *at / 2 < code / 2) ++at;
      if (at == large.end() || *at / 2 != code / 2) return std::nullopt;
      if (*at != code && std::exchange(flipped, *at) != none) return std::nullopt;
    }
    Clause rest = large;
    std::erase(rest, flipped);
    return rest;
  }
};

}  // namespace ranksat
