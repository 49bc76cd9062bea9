// Resolving variables away: those that others determine, and hidden ones.
//
// Each model of the rest extends to a determined variable in at most one way, so resolving it away
// keeps the count (Lagniez, Lonca and Marquis). A gate whose output nothing uses leaves no clause
// at all. For a hidden variable, resolution keeps exactly the assignments that it extends.
#pragma once

#include <queue>

#include "simplify/occurrences.hpp"

namespace ranksat {

enum class Role : u8 {
  needed,
  candidate,   // may go if its own clauses make it a function of shown variables
  determined,  // is known to be one
  hidden,
};

class Resolution {
 public:
  using Clause = Occurrences::Clause;

  // A variable goes if that adds at most `growth` clauses or, without one, if it leaves none. No
  // clause may hold a variable twice.
  Resolution(const Clauses& clauses, const vector<u8>& roles, std::optional<u32> growth)
      : formula_(clauses), growth_(growth), is_waiting_(roles.size()) {
    require(roles.size() == clauses.variables, "one role for each variable");
    for (u8 role : roles) roles_.push_back(Role{role});
  }

  // The clauses that remain when the budget ends, and the variables that went.
  std::pair<Clauses, vector<int>> run(u64 budget, Meter& meter) {
    vector<int> gone;
    for (u32 variable = 0; variable < roles_.size(); ++variable) touch(variable);
    while (meter.work() < budget) {
      for (u32 variable : std::exchange(touched_, {})) queue_.emplace(pairs(variable), variable);
      if (queue_.empty()) break;
      const u32 variable = queue_.top().second;
      queue_.pop();
      is_waiting_[variable] = false;
      meter.spend(300);
      if (eliminate(variable, meter)) gone.push_back(variable + 1);
    }
    return {formula_.packed(), gone};
  }

 private:
  using Entry = std::pair<u64, u32>;
  static constexpr u64 most_pairs = 600;  // of clauses to resolve for one variable, before growth
  static constexpr u32 most_inputs = 10;  // of a gate that is recognised by its truth table

  Occurrences formula_;
  vector<Role> roles_;
  std::optional<u32> growth_;
  std::priority_queue<Entry, vector<Entry>, std::greater<>> queue_;
  vector<u8> is_waiting_;
  vector<u32> touched_;

  u64 pairs(u32 variable) {
    return u64{formula_.holding(2 * variable).size()} * formula_.holding(2 * variable + 1).size();
  }

  void touch(u32 variable) {
    if (roles_[variable] != Role::needed && !std::exchange(is_waiting_[variable], true))
      touched_.push_back(variable);
  }

  void remove(u32 clause) {
    formula_.remove(clause);
    for (u32 code : formula_[clause]) touch(code / 2);
  }

  bool eliminate(u32 variable, Meter& meter) {
    if (roles_[variable] == Role::needed ||
        pairs(variable) > most_pairs + 8 * u64{growth_.value_or(0)})
      return false;
    if (roles_[variable] == Role::candidate && !pairs(variable)) return false;  // no gate's output
    if (roles_[variable] == Role::hidden) drop_blocked(variable, meter);
    vector<u32> own = formula_.holding(2 * variable);
    for (u32 clause : formula_.holding(2 * variable + 1)) own.push_back(clause);
    if (own.empty() || (!growth_ && !resolvents(variable, 0, meter))) return false;
    if (roles_[variable] == Role::candidate && !is_defined(variable, own, meter)) return false;
    std::optional<vector<Clause>> found =
        resolvents(variable, own.size() + growth_.value_or(0), meter);
    if (!found) return false;
    roles_[variable] = Role::needed;
    for (u32 clause : own) remove(clause);
    for (Clause& clause : *found)
      formula_.add(std::move(clause), meter, [&](u32 other) { touch(other); });
    return true;
  }

  // Nothing if it is always true.
  static std::optional<Clause> resolvent(const Clause& one, const Clause& other, u32 variable) {
    Clause both;
    std::set_union(one.begin(), one.end(), other.begin(), other.end(), std::back_inserter(both));
    std::erase_if(both, [&](u32 code) { return code / 2 == variable; });
    for (size_t at = 1; at < both.size(); ++at)
      if (both[at] / 2 == both[at - 1] / 2) return std::nullopt;
    return both;
  }

  // Those that no other clause implies, or nothing if there are more than `most`.
  std::optional<vector<Clause>> resolvents(u32 variable, size_t most, Meter& meter) {
    constexpr size_t spare_factor = 3;  // so many more are made, as most may prove implied
    vector<Clause> all, kept;
    for (u32 one : formula_.holding(2 * variable))
      for (u32 other : formula_.holding(2 * variable + 1)) {
        meter.spend(60 + 4 * (formula_[one].size() + formula_[other].size()));
        if (auto both = resolvent(formula_[one], formula_[other], variable)) all.push_back(*both);
        if (all.size() > spare_factor * most) return std::nullopt;
      }
    std::stable_sort(all.begin(), all.end(), [](auto& a, auto& b) { return a.size() < b.size(); });
    for (Clause& clause : all) {
      auto implies = [&](const Clause& shorter) {
        return std::includes(clause.begin(), clause.end(), shorter.begin(), shorter.end());
      };
      meter.spend(5 * kept.size());
      if (std::any_of(kept.begin(), kept.end(), implies) || formula_.subsumes(clause, meter))
        continue;
      kept.push_back(std::move(clause));
      if (kept.size() > most) return std::nullopt;
    }
    return kept;
  }

  // Drops each clause that flipping the hidden variable can satisfy without harm to another.
  void drop_blocked(u32 variable, Meter& meter) {
    for (u32 code : {2 * variable, 2 * variable + 1}) {
      const vector<u32>& opposite = formula_.holding(code ^ 1);
      for (u32 clause : formula_.holding(code)) {
        auto is_harmed = [&](u32 other) {
          meter.spend(60);
          return resolvent(formula_[clause], formula_[other], variable).has_value();
        };
        if (std::none_of(opposite.begin(), opposite.end(), is_harmed)) remove(clause);
      }
    }
  }

  // If its clauses without the variable cannot all hold, one of them always forces it.
  bool is_defined(u32 variable, const vector<u32>& own, Meter& meter) {
    vector<Clause> remainders;
    for (u32 index : own) {
      Clause clause = formula_[index];
      auto is_hidden = [&](u32 code) { return roles_[code / 2] == Role::hidden; };
      if (std::any_of(clause.begin(), clause.end(), is_hidden)) continue;
      std::erase_if(clause, [&](u32 code) { return code / 2 == variable; });
      remainders.push_back(std::move(clause));
    }
    return cannot_all_hold(std::move(remainders), most_inputs, meter);
  }

  // A plain search, which gives up after so many choices in a row.
  static bool cannot_all_hold(vector<Clause> clauses, u32 choices, Meter& meter) {
    auto assume = [&](vector<Clause>& rest, u32 code) {
      meter.spend(50 * rest.size());
      std::erase_if(rest, [&](const Clause& clause) { return std::ranges::count(clause, code); });
      for (Clause& clause : rest) std::erase(clause, code ^ 1);
    };
    while (!clauses.empty()) {
      const Clause& shortest = *std::ranges::min_element(clauses, {}, &Clause::size);
      if (shortest.empty()) return true;
      const u32 code = shortest[0];
      if (shortest.size() > 1) {
        if (choices == 0) return false;
        vector<Clause> if_true = clauses;
        assume(if_true, code);
        if (!cannot_all_hold(std::move(if_true), --choices, meter)) return false;
        assume(clauses, code ^ 1);
      } else {
        assume(clauses, code);
      }
    }
    return false;
  }
};

}  // namespace ranksat
