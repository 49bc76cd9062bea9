// Clauses in one flat array, and the passes over all literals that the Python rules build on.
#pragma once

#include "runtime/buffers.hpp"
#include "runtime/disjoint_sets.hpp"

namespace ranksat {

// A literal as an index: 1, -1, 2, -2, ... become 0, 1, 2, 3, ...
inline u32 code_of(int literal) { return 2 * (std::abs(literal) - 1) + (literal < 0); }
inline int literal_of(u32 code) { return code & 1 ? -int(code / 2 + 1) : int(code / 2 + 1); }
inline u32 variable_of(int literal) { return std::abs(literal) - 1; }

// For each clause, whether it is chosen. Python gets it as bytes, which cost far less than a list.
struct Mask : vector<u8> {
  using vector::vector;
};

struct Clauses : Lists<int> {
  static constexpr int most_variables = 1 << 29;
  u32 variables = 0;  // no literal is larger

  u32 checked_code(int literal) const {
    require(literal && literal >= -int(variables) && literal <= int(variables), "bad literal");
    return code_of(literal);
  }

  void add(span<const int> clause) {
    for (int literal : clause) checked_code(literal);
    items.append(clause);
    close();
  }

  Clauses select(const vector<u32>& indices, Meter& meter) const {
    Clauses chosen;
    chosen.variables = variables;
    for (u32 index : indices) {
      require(index < size(), "no such clause");
      chosen.items.append((*this)[index]);
      chosen.close();
      meter.spend(10 + (*this)[index].size());
    }
    return chosen;
  }

  Clauses where(const Mask& is_chosen, Meter& meter) const {
    require(is_chosen.size() == size(), "one byte for each clause");
    vector<u32> indices;
    for (u32 index = 0; index < size(); ++index)
      if (is_chosen[index]) indices.push_back(index);
    return select(indices, meter);
  }

  // These clauses, and then the chosen ones of `soft`, each with a new variable as a last literal.
  Clauses followed_by_relaxed(const Clauses& soft, const vector<u32>& indices) const {
    require(soft.variables == variables && variables + indices.size() <= most_variables,
            "too many variables");
    Clauses longer;
    longer.variables = variables;
    longer.items.append(items);
    longer.ends.append(ends);
    for (u32 index : indices) {
      require(index < soft.size(), "no such clause");
      longer.items.append(soft[index]);
      longer.items.push_back(++longer.variables);
      longer.close();
    }
    return longer;
  }

  // Renumbers the variables that occur as 1, 2, ..., and returns their old numbers.
  vector<int> compact(Meter& meter) {
    constexpr u32 sparse = 16;  // with so many variables to a literal, sorting beats a table
    vector<int> used =
        items.size() < variables / sparse ? renumber_by_sorting(meter) : renumber_by_table(meter);
    variables = used.size();
    return used;
  }

  // Makes the `fixed` literals true and, for each pair, replaces the first literal by the second.
  // Drops satisfied clauses, tautologies and repeated literals, and says which clauses remain.
  std::pair<Clauses, Mask> rewrite(const vector<int>& fixed,
                                   const vector<std::pair<int, int>>& equal, Meter& meter) const {
    const u32 truth = 2 * variables;
    vector<u32> image(truth), seen(truth + 2, none);
    Mask kept(size());
    std::iota(image.begin(), image.end(), 0);
    auto map = [&](u32 from, u32 to) {
      image[from] = to;
      image[from ^ 1] = to ^ 1;
    };
    for (auto [from, to] : equal) map(checked_code(from), checked_code(to));
    for (int literal : fixed) map(checked_code(literal), truth);
    Clauses result;
    result.variables = variables;
    for (u32 index = 0; index < size(); ++index) {
      const size_t start = result.items.size();
      bool satisfied = false;
      seen[truth + 1] = index;  // as if every clause began with "false"
      for (int literal : (*this)[index]) {
        const u32 code = image[code_of(literal)];
        satisfied |= seen[code ^ 1] == index;
        if (seen[code] != index) result.items.push_back(literal_of(code));
        seen[code] = index;
      }
      if (satisfied) result.items.truncate(start);
      else result.close();
      kept[index] = !satisfied;
      meter.spend(10 + 3 * (*this)[index].size());
    }
    return {std::move(result), std::move(kept)};
  }

  // The clauses of each literal, by its code.
  Lists<u32> occurrences(Meter& meter) const {
    return Lists<u32>::grouped(2 * variables, meter, [&](auto emit) {
      for (u32 index = 0; index < size(); ++index)
        for (int literal : (*this)[index]) emit(code_of(literal), index);
    });
  }

  // The clauses of each connected component.
  vector<vector<u32>> components(Meter& meter) const {
    DisjointSets sets(variables + 1);
    auto root = [&](u32 index) {
      return sets.find((*this)[index].empty() ? 0 : std::abs((*this)[index][0]));
    };
    for (u32 index = 0; index < size(); ++index) {
      const u32 first = root(index);
      for (int literal : (*this)[index]) sets.parent[sets.find(std::abs(literal))] = first;
      meter.spend(3 * (*this)[index].size());
    }
    vector<u32> number(variables + 1, none);
    vector<vector<u32>> groups;
    for (u32 index = 0; index < size(); ++index) {
      u32& group = number[root(index)];
      if (group == none) {
        group = groups.size();
        groups.emplace_back();
      }
      groups[group].push_back(index);
    }
    return groups;
  }

  // The most clauses that are begun and not finished at any point of a line of all variables.
  u32 most_open(const vector<u32>& line) const {
    vector<u32> place(variables);
    for (u32 at = 0; at < line.size(); ++at) place.at(line[at]) = at;
    vector<int> opened(line.size() + 1);
    for (u32 index = 0; index < size(); ++index) {
      u32 first = line.size(), last = 0;
      for (int literal : (*this)[index]) {
        first = std::min(first, place[variable_of(literal)]);
        last = std::max(last, place[variable_of(literal)]);
      }
      ++opened[first];
      --opened[std::max(first, last)];
    }
    std::partial_sum(opened.begin(), opened.end(), opened.begin());
    return std::ranges::max(opened);
  }

  // A variable is true if it is among the literals, and false otherwise.
  vector<u32> falsified(const vector<int>& literals, Meter& meter) const {
    vector<u8> is_true(2 * variables);
    for (int literal : literals) is_true[checked_code(literal)] = true;
    for (u32 code = 0; code < is_true.size(); code += 2) is_true[code + 1] = !is_true[code];
    vector<u32> result;
    for (u32 index = 0; index < size(); ++index) {
      if (std::ranges::none_of((*this)[index], [&](int one) { return is_true[code_of(one)]; }))
        result.push_back(index);
      meter.spend((*this)[index].size());
    }
    return result;
  }

  // The clauses that none of the first `hard` clauses subsumes, as far as the budget finds out.
  // No clause may repeat a literal.
  Mask unsubsumed(u32 hard, u64 budget, Meter& meter) const {
    require(hard <= size(), "more hard clauses than clauses");
    const Lists<u32> occurs = occurrences(meter);
    vector<u64> signature(size());  // a clause's literals, folded into one word
    for (u32 index = 0; index < size(); ++index)
      for (int literal : (*this)[index]) signature[index] |= u64{1} << code_of(literal) % 64;
    vector<u32> by_length(hard), marked(2 * variables, none);
    std::iota(by_length.begin(), by_length.end(), 0);
    std::ranges::stable_sort(by_length, {}, [&](u32 index) { return (*this)[index].size(); });
    Mask kept(size(), true);
    for (u32 index : by_length) {
      const auto clause = (*this)[index];
      if (!kept[index] || clause.empty() || meter.work() > budget) continue;
      for (int literal : clause) marked[code_of(literal)] = index;
      const int rarest =
          std::ranges::min(clause, {}, [&](int one) { return occurs[code_of(one)].size(); });
      for (u32 other : occurs[code_of(rarest)]) {
        if (other == index || signature[index] & ~signature[other] || !kept[other]) continue;
        kept[other] = !holds_marked((*this)[other], clause.size(), marked, index, meter);
      }
      meter.spend(2 * occurs[code_of(rarest)].size());
    }
    return kept;
  }

 private:
  vector<int> renumber_by_sorting(Meter& meter) {
    vector<int> used;
    for (int literal : items) used.push_back(std::abs(literal));
    std::ranges::sort(used);
    used.erase(std::unique(used.begin(), used.end()), used.end());
    for (int& literal : items) {
      const int number = std::ranges::upper_bound(used, std::abs(literal)) - used.begin();
      literal = literal < 0 ? -number : number;
      meter.spend(30);
    }
    return used;
  }

  vector<int> renumber_by_table(Meter& meter) {
    vector<int> used, number(variables + 1);
    for (int literal : items) number[std::abs(literal)] = 1;
    for (u32 variable = 1; variable <= variables; ++variable) {
      if (!number[variable]) continue;
      used.push_back(variable);
      number[variable] = used.size();
    }
    if (used.size() == variables) return used;
    for (int& literal : items) {
      literal = (literal < 0 ? -1 : 1) * number[std::abs(literal)];
      meter.spend(1);
    }
    return used;
  }

  // Does the clause hold all `count` literals that have this mark?
  static bool holds_marked(span<const int> clause, long count, const vector<u32>& marked, u32 mark,
                           Meter& meter) {
    long spare = long(clause.size()) - count;
    u64 looked = 0;
    for (int literal : clause) {
      ++looked;
      spare -= marked[code_of(literal)] != mark;
      if (spare < 0) break;
    }
    meter.spend(5 + looked);
    return spare >= 0;
  }
};

}  // namespace ranksat
