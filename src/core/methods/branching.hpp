// The recurrence for sparse formulas that are too wide for tables. It descends the tree one
// variable at a time, closes each expectation under unit propagation, and splits what is left
// into components. What it visits becomes a circuit.
//
// Why the memo is sound. A component's key lists its variables and its shortened clauses, which
// determine its formula whatever the tree looks like. A learned clause follows from the whole
// formula, so inside a component it cuts no model as long as the other open components are
// satisfiable. If one is not, the branch that made them ends at zero, and all that was memoised
// since that branch began is dropped.
#pragma once

#include <string_view>

#include "simplify/solver.hpp"
#include "values/circuit.hpp"

namespace ranksat {

// From keys to gates. The newest entries can be dropped.
class Memo {
 public:
  u32 size() const { return entries_.size(); }
  size_t bytes() const { return keys_.size() + entries_.size() * (sizeof(Entry) + 8); }

  u32 find(span<const char> key) const {
    const u32 hash = hash_of(key);
    for (u32 at = heads_[hash & (heads_.size() - 1)]; at != none; at = entries_[at].next)
      if (const Entry& entry = entries_[at];
          entry.hash == hash && std::ranges::equal(key, span(&keys_[entry.start], entry.length)))
        return entry.gate;
    return none;
  }

  void insert(span<const char> key, u32 gate) {
    entries_.push_back({keys_.size(), u32(key.size()), hash_of(key), none, gate});
    keys_.append(key);
    u32 at = size() - 1;
    if (size() > heads_.size()) heads_.assign(2 * heads_.size(), none), at = 0;
    for (; at < size(); ++at) entries_[at].next = std::exchange(head(at), at);
  }

  void truncate(u32 count) {
    for (; size() > count; entries_.truncate(size() - 1)) {
      head(size() - 1) = entries_[size() - 1].next;
      keys_.truncate(entries_[size() - 1].start);
    }
  }

 private:
  struct Entry {
    u64 start;
    u32 length, hash, next, gate;
  };
  Buffer<Entry> entries_;
  Buffer<char> keys_;
  vector<u32> heads_ = vector<u32>(64, none);

  u32& head(u32 at) { return heads_[entries_[at].hash & (heads_.size() - 1)]; }
  static u32 hash_of(span<const char> key) {
    return std::hash<std::string_view>{}({key.data(), key.size()});
  }
};

class Branching : Solver {
 public:
  Circuit circuit;
  u64 quota = ~u64{0};  // bytes of memo, past which it starts afresh

  // A variable with a higher priority is branched on earlier. No clause may be a tautology or
  // repeat a literal.
  Branching(const Clauses& clauses, vector<double> priority, vector<bool> tracked, Meter& meter)
      : Solver(clauses, meter), circuit(std::move(tracked)), sets_(clauses.variables) {
    require(circuit.variables == clauses.variables, "one flag for each variable");
    prefer(std::move(priority));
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
    for (u32 code = 0; code < 2 * clauses.variables; code += 2)
      either_.push_back(circuit.add(circuit.input(code).gate, circuit.input(code + 1).gate, 1));
    frequency_ = part_of_ = vector<u32>(clauses.variables);
  }

  // Adds a clause that follows from the formula, as if it had been learned. Call it before `start`.
  void learn(const vector<int>& clause, Meter& meter) {
    require(frames_.empty(), "a run is under way");
    add_clause(clause, meter);
  }

  void prefer(vector<double> priority) {
    require(priority.size() == circuit.variables, "one priority for each variable");
    priority_ = std::move(priority);
  }

  // Begins the formula with these literals true. What earlier runs memoised and learned stays.
  void start(const vector<int>& assumptions, Meter& meter) {
    if (!frames_.empty()) memo_.truncate(frames_[0].memo_size);
    frames_.clear(), components_.clear(), pool_.truncate(0);
    circuit.root = 0;
    bool is_open = settle(meter);
    for (int literal : assumptions) {
      const u32 code = checked_code(literal);
      is_open = is_open && value_[code] >= 0 && (decide(code), propagate(meter) == none);
    }
    if (!is_open) return;
    base_level_ = depth();
    components_.push_back({0, circuit.variables, long_clauses_.size(), none});
    for (u32 count : {circuit.variables, long_clauses_.size()}) {
      u32* numbers = pool_.extend(count);
      std::iota(numbers, numbers + count, 0);
    }
    split(frames_.emplace_back(Frame{.memo_size = memo_.size()}), meter);
  }

  // Works until the circuit has its root, and then returns true, or until the budget ends.
  bool run(u64 budget, Meter& meter) {
    while (!frames_.empty() && meter.work() < budget) {
      Frame& frame = frames_.back();
      if (frame.product && frame.next_child < components_.size()) {
        const u32 child = frame.next_child++;
        const u32 known = memo_.find(key_of(components_[child], meter));
        if (known != none) frame.product = circuit.add(0, frame.product, known);
        else branch(frames_.emplace_back(Frame{child, 2 * components_[child].choice}), meter);
        continue;
      }
      if (!frame.product) memo_.truncate(frame.memo_size);
      frame.sum = circuit.add(frame.sum, frame.product, 1);
      components_.resize(frame.first_child), pool_.truncate(frame.pool_size);
      if (frames_.size() == 1) {
        circuit.root = frame.sum;
        frames_.clear();
        break;
      }
      backtrack(base_level_ + frames_.size() - 2);
      if (++frame.code % 2) {
        branch(frame, meter);
        continue;
      }
      const u32 gate = frame.sum;
      if (gate) memo_.insert(key_of(components_[frame.component], meter), gate);
      frames_.pop_back();
      frames_.back().product = circuit.add(0, frames_.back().product, gate);
      if (memo_.bytes() > quota) {
        memo_.truncate(0);
        for (Frame& open : frames_) open.memo_size = 0;
      }
    }
    return frames_.empty();
  }

 private:
  // In the pool: its variables, then its open long clauses, each list ascending.
  struct Component {
    size_t start;
    u32 variables, clauses;
    u32 choice;  // the variable to branch on
  };
  static constexpr u32 shortened = u32{1} << 31;  // marks a clause with a false literal

  // One component under one literal of its branching variable.
  struct Frame {
    u32 component = 0, code = 0;
    u32 sum = 0, product = 0;
    u32 first_child = 0, next_child = 0, memo_size = 0;
    size_t pool_size = 0;
  };

  Lists<u32> partners_, long_clauses_;
  vector<double> priority_, best_score_;
  vector<u32> either_, frequency_, part_of_, open_;
  vector<std::pair<u32, u32>> open_clauses_;  // each with one of its variables
  vector<size_t> cursors_;
  DisjointSets sets_;
  vector<Component> components_;
  Buffer<u32> pool_;
  vector<Frame> frames_;
  Memo memo_;
  Buffer<char> key_;
  u32 base_level_ = 0;

  // Gaps between the numbers, seven bits to a byte.
  span<const char> key_of(const Component& component, Meter& meter) {
    key_.truncate(0);
    char* end = key_.extend(5 * size_t{component.variables + component.clauses});
    u32 previous = 0;
    auto write = [&](u32 number) {
      u32 gap = number - std::exchange(previous, number);
      for (; gap >= 128; gap >>= 7) *end++ = char(gap | 128);
      *end++ = char(gap);
    };
    const u32* numbers = &pool_[component.start];
    for (u32 variable : span(numbers, component.variables)) write(variable);
    for (u32 clause : span(numbers + component.variables, component.clauses))
      if (clause & shortened) write(circuit.variables + (clause ^ shortened));
    meter.spend(250 + 4 * (component.variables + component.clauses));
    return {key_.data(), end};
  }

  // Makes a learned clause's last literal true. Returns false if all its literals are false.
  bool apply(u32 clause) {
    u32 unset = none;
    for (u32 code : literals(clause))
      if (value_[code] > 0 || (!value_[code] && std::exchange(unset, code) != none)) return true;
    if (unset != none) assign(unset, clause);
    return unset != none;
  }

  void branch(Frame& frame, Meter& meter) {
    frame.product = 0, frame.memo_size = memo_.size(), frame.pool_size = pool_.size();
    frame.first_child = frame.next_child = components_.size();
    forget_if_due(meter);
    decide(frame.code);
    if (newest_ != none && !apply(newest_)) return;
    if (const u32 conflict = propagate(meter); conflict != none) store(analyse(conflict, meter));
    else split(frame, meter);
  }

  // Starts the frame's product with the variables that are now set or free, and lists the
  // components of the others.
  void split(Frame& frame, Meter& meter) {
    const Component whole = components_[frame.component];
    const u32* numbers = pool_.data() + whole.start;
    frame.product = 1, frame.pool_size = pool_.size();
    frame.first_child = frame.next_child = components_.size();
    open_.clear(), open_clauses_.clear();
    u64 work = 150 + 12 * whole.variables + 6 * whole.clauses;
    for (u32 variable : span(numbers, whole.variables)) {
      if (const int value = value_[2 * variable]) {
        frame.product =
            circuit.add(0, frame.product, circuit.input(2 * variable + (value < 0)).gate);
        continue;
      }
      open_.push_back(sets_.parent[variable] = variable);
      frequency_[variable] = 0, part_of_[variable] = none;
    }
    auto link = [&](u32 root, u32 variable) {
      ++frequency_[variable];
      const u32 other = sets_.find(variable);
      return sets_.parent[std::max(root, other)] = std::min(root, other);
    };
    for (u32 variable : open_) {
      u32 root = sets_.find(variable);
      for (u32 partner : partners_[variable])
        if (!value_[2 * partner]) root = link(root, partner), ++frequency_[variable];
      work += 3 * partners_[variable].size();
    }
    for (u32 marked : span(numbers + whole.variables, whole.clauses)) {
      u32 clause = marked & ~shortened, root = none;
      const span<u32> codes = long_clauses_[clause];
      work += 2 * codes.size();
      if (std::ranges::any_of(codes, [&](u32 code) { return value_[code] > 0; })) continue;
      for (u32 code : codes)
        if (value_[code]) clause |= shortened;
        else root = link(root == none ? sets_.find(code / 2) : root, code / 2);
      open_clauses_.emplace_back(clause, root);
    }
    std::erase_if(open_, [&](u32 variable) {
      if (!frequency_[variable]) frame.product = circuit.add(0, frame.product, either_[variable]);
      return !frequency_[variable];
    });
    list_components(frame.first_child);
    meter.spend(2 * work);
  }

  void list_components(u32 first) {
    best_score_.clear(), cursors_.clear();
    for (u32 variable : open_) {
      u32& part = part_of_[sets_.find(variable)];
      if (part == none) {
        part = best_score_.size();
        best_score_.push_back(0), components_.push_back({0, 0, 0, none});
      }
      Component& component = components_[first + (part_of_[variable] = part)];
      ++component.variables;
      const double score = priority_[variable] + frequency_[variable] + activity_[variable] / bump_;
      if (component.choice == none || score > best_score_[part])
        best_score_[part] = score, component.choice = variable;
    }
    for (auto [_, variable] : open_clauses_) ++components_[first + part_of_[variable]].clauses;
    for (Component& component : span(components_).subspan(first)) {
      cursors_.push_back(component.start = pool_.size());
      pool_.extend(component.variables + component.clauses);
    }
    for (u32 variable : open_) pool_[cursors_[part_of_[variable]]++] = variable;
    for (auto [clause, variable] : open_clauses_) pool_[cursors_[part_of_[variable]]++] = clause;
    std::ranges::stable_sort(span(components_).subspan(first), {}, &Component::variables);
  }
};

}  // namespace ranksat
