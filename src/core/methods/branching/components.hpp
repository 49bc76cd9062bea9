// Splits what a partial assignment leaves of a formula into connected components, and keeps them on
// a stack. No clause may be a tautology or repeat a literal.
#pragma once

#include "model/clauses.hpp"

namespace ranksat {

class Components {
 public:
  // A height of the stack, to return to.
  struct Mark {
    u32 count = 0;
    size_t pool_size = 0;
  };

  Components(const Clauses& clauses, Meter& meter)
      : variables_(clauses.variables),
        sets_(variables_),
        frequency_(variables_),
        part_of_(variables_) {
    partners_ = Lists<u32>::grouped(clauses.variables, meter, [&](auto emit) {
      for (u32 index = 0; index < clauses.size(); ++index)
        if (const auto clause = clauses[index]; clause.size() == 2)
          emit(variable_of(clause[0]), variable_of(clause[1]));
    });
    for (u32 index = 0; index < clauses.size(); ++index) {
      if (clauses[index].size() <= 2) continue;
      for (int literal : clauses[index]) long_clauses_.items.push_back(code_of(literal));
      long_clauses_.close();
    }
  }

  u32 size() const { return stack_.size(); }
  u32 choice(u32 component) const { return stack_[component].choice; }
  Mark mark() const { return {size(), pool_.size()}; }

  void return_to(Mark mark) {
    stack_.resize(mark.count);
    pool_.truncate(mark.pool_size);
  }

  // Makes the whole formula the only component.
  void restart() {
    return_to({});
    stack_.push_back({0, variables_, long_clauses_.size(), none});
    for (u32 count : {variables_, long_clauses_.size()}) {
      u32* numbers = pool_.extend(count);
      std::iota(numbers, numbers + count, 0);
    }
  }

  // The variables and the shortened clauses, as gaps between their numbers, seven bits to a byte.
  // The key is valid until the next call.
  span<const char> key_of(u32 index, Meter& meter) {
    constexpr size_t most_bytes_each = 5;
    const Component& component = stack_[index];
    key_.truncate(0);
    char* end = key_.extend(most_bytes_each * (component.variables + component.clauses));
    u32 previous = 0;
    auto write = [&](u32 number) {
      u32 gap = number - previous;
      previous = number;
      for (; gap >= 128; gap >>= 7) *end++ = char(gap | 128);
      *end++ = char(gap);
    };
    for (u32 variable : variables_of(component)) write(variable);
    for (u32 clause : clauses_of(component))
      if (clause & shortened) write(variables_ + (clause ^ shortened));
    meter.spend(250 + 4 * (component.variables + component.clauses));
    return {key_.data(), end};
  }

  // Pushes the parts of a component under the solver's values, the smallest first. Of its other
  // variables, it passes each one that is set to `on_set(true literal's code)`, and then each one
  // that no open clause holds to `on_free(variable)`. A part's choice is its variable with the
  // highest `score_of(variable, its open clauses)`.
  void split(u32 index, const std::int8_t* value, auto on_set, auto on_free, auto score_of,
             Meter& meter) {
    const Component whole = stack_[index];
    open_.clear();
    for (u32 variable : variables_of(whole)) {
      if (value[2 * variable]) {
        on_set(2 * variable + (value[2 * variable] < 0));
        continue;
      }
      open_.push_back(variable);
      sets_.parent[variable] = variable;
      frequency_[variable] = 0;
      part_of_[variable] = none;
    }
    u64 work = 150 + 12 * whole.variables + 6 * whole.clauses;
    work += link_binary_clauses(value);
    work += link_long_clauses(whole, value);
    size_t kept = 0;
    for (u32 variable : open_) {
      if (frequency_[variable]) open_[kept++] = variable;
      else on_free(variable);
    }
    open_.resize(kept);
    const u32 first = size();
    push_parts(score_of);
    fill_parts(span(stack_).subspan(first));
    meter.spend(2 * work);
  }

 private:
  // In the pool: its variables, then its open long clauses, each list ascending.
  struct Component {
    size_t start;
    u32 variables, clauses;
    u32 choice;  // the variable to branch on
  };
  static constexpr u32 shortened = u32{1} << 31;  // marks a clause with a false literal

  const u32 variables_;
  Lists<u32> partners_;  // of a variable: the second variable of each binary clause that it begins
  Lists<u32> long_clauses_;  // as codes
  vector<Component> stack_;
  Buffer<u32> pool_;
  Buffer<char> key_;

  // The working space of one split.
  DisjointSets sets_;
  vector<u32> frequency_, part_of_;           // by variable
  vector<u32> open_;                          // the unset variables
  vector<std::pair<u32, u32>> open_clauses_;  // each with one of its variables
  vector<double> best_score_;                 // by part
  vector<size_t> cursors_;                    // by part

  span<u32> variables_of(const Component& component) const {
    return {pool_.data() + component.start, component.variables};
  }
  span<u32> clauses_of(const Component& component) const {
    return {pool_.data() + component.start + component.variables, component.clauses};
  }

  // Counts an occurrence of the variable, and unites its set with the root's. Returns the new root.
  u32 link(u32 root, u32 variable) {
    ++frequency_[variable];
    const u32 other = sets_.find(variable);
    const u32 lower = std::min(root, other);
    sets_.parent[std::max(root, other)] = lower;
    return lower;
  }

  // After propagation, a binary clause is open exactly if both variables are. Returns the work.
  u64 link_binary_clauses(const std::int8_t* value) {
    u64 work = 0;
    for (u32 variable : open_) {
      u32 root = sets_.find(variable);
      for (u32 partner : partners_[variable]) {
        if (value[2 * partner]) continue;
        root = link(root, partner);
        ++frequency_[variable];
      }
      work += 3 * partners_[variable].size();
    }
    return work;
  }

  // Also lists the ones that are open. Returns the work.
  u64 link_long_clauses(const Component& whole, const std::int8_t* value) {
    u64 work = 0;
    open_clauses_.clear();
    for (u32 marked : clauses_of(whole)) {
      u32 clause = marked & ~shortened;
      const span<u32> codes = long_clauses_[clause];
      work += 2 * codes.size();
      if (std::ranges::any_of(codes, [&](u32 code) { return value[code] > 0; })) continue;
      u32 root = none;
      for (u32 code : codes) {
        if (value[code]) clause |= shortened;
        else root = link(root == none ? sets_.find(code / 2) : root, code / 2);
      }
      open_clauses_.emplace_back(clause, root);
    }
    return work;
  }

  // Pushes a component for each set of open variables, with its sizes and its choice.
  void push_parts(auto score_of) {
    const u32 first = size();
    best_score_.clear();
    for (u32 variable : open_) {
      u32& part = part_of_[sets_.find(variable)];
      if (part == none) {
        part = best_score_.size();
        best_score_.push_back(0);
        stack_.push_back({0, 0, 0, none});
      }
      part_of_[variable] = part;
      Component& component = stack_[first + part];
      ++component.variables;
      const double score = score_of(variable, frequency_[variable]);
      if (component.choice == none || score > best_score_[part]) {
        best_score_[part] = score;
        component.choice = variable;
      }
    }
    for (auto [_, variable] : open_clauses_) ++stack_[first + part_of_[variable]].clauses;
  }

  // Writes the lists of the new components to the pool, and sorts them by size.
  void fill_parts(span<Component> parts) {
    cursors_.clear();
    for (Component& part : parts) {
      part.start = pool_.size();
      cursors_.push_back(part.start);
      pool_.extend(part.variables + part.clauses);
    }
    for (u32 variable : open_) pool_[cursors_[part_of_[variable]]++] = variable;
    for (auto [clause, variable] : open_clauses_) pool_[cursors_[part_of_[variable]]++] = clause;
    std::ranges::stable_sort(parts, {}, &Component::variables);
  }
};

}  // namespace ranksat
