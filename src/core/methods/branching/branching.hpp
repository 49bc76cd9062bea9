// The recurrence for sparse formulas that are too wide for tables. It descends the tree one
// variable at a time, closes each expectation under unit propagation, and splits what is left
// into components. A component of hidden variables only needs a model, which the SAT solver seeks.
//
// Why the memo is sound. A component's key lists its variables and its shortened clauses, which
// determine its formula whatever the tree looks like. A learned clause follows from the whole
// formula, so inside a component it cuts no model as long as the other open components are
// satisfiable. If one is not, the branch that made them has no model, and all that was memoised
// since that branch began is dropped. Having no model is never confused with weighing zero.
#pragma once

#include "methods/branching/components.hpp"
#include "methods/branching/descent.hpp"
#include "methods/branching/memo.hpp"

namespace ranksat {

// Its steps are branches.
class Branching : public Descent {
 public:
  // No clause may be a tautology or repeat a literal.
  Branching(const Clauses& clauses, const vector<bool>& hidden, Meter& meter)
      : Descent(clauses, meter), components_(clauses, checked(hidden), meter) {}

  // Adds a clause that follows from the formula, as if it had been learned. Tests need it, to
  // make the rare clauses that cross components.
  void learn(const vector<int>& clause, Meter& meter) {
    require(frames_.empty(), "a run is under way");
    add_clause(clause, meter);
  }

  // Begins anew, with what it has learned. A variable of higher priority is branched on earlier.
  void start(Calculator& calculator, vector<double> priority, Meter& meter) {
    require(priority.size() == level_.size(), "one priority for each variable");
    priority_ = std::move(priority);
    memo_ = {};
    start_on(calculator, meter);
  }

  // Works until the calculator has the result, and then returns true, or until the budget ends.
  // The memo keeps within `quota` bytes.
  bool run(u64 budget, u64 quota, Meter& meter) {
    const u64 origin = clock_ - meter.work();
    for (; !frames_.empty(); clock_ = origin + meter.work()) {
      while (bytes() > quota) forget_half(meter);
      if (meter.work() >= budget) break;
      const Frame& frame = frames_.back();
      if (is_seeking_) seek_model(budget, meter);
      else if (frame.is_open && frame.next_child < components_.size()) visit_child(meter);
      else finish_branch(meter);
    }
    return frames_.empty();
  }

  bool is_done() const override { return frames_.empty(); }
  size_t bytes() const { return calculator_ ? memo_.bytes() + calculator_->stored_bytes() : 0; }

 private:
  // One component under one literal of its branching variable. The outermost frame is the whole
  // cube. On the calculator it has the value of the first branch, if that had a model, and the
  // product of this one so far, if it is open.
  struct Frame {
    u32 component = 0;
    size_t key_start = 0;  // among `keys_`
    u32 hash = 0;
    u64 start = 0;  // on the clock
    u32 code = 0;
    bool is_second = false;
    bool is_partial = false;         // a helper has a branch in it
    bool is_given = false;           // a helper has its second branch
    bool has_model = false;          // in a finished branch
    bool is_open = false;            // this branch may have one
    u32 memo_size = 0;               // when this branch began
    Components::Mark children = {};  // the components above it are this branch's
    u32 next_child = 0;
  };

  // In a variable's score, whose unit is an open binary clause.
  static constexpr double conflict_weight = 2;  // of a recent conflict
  static constexpr float balance_weight = 20;   // of clauses on both sides, as both branches gain

  Components components_;
  vector<Frame> frames_;
  Buffer<char> keys_;  // of the frames' components
  Memo memo_;
  bool is_seeking_ = false;  // the last frame has only hidden variables

  const vector<bool>& checked(const vector<bool>& hidden) const {
    require(hidden.size() == level_.size(), "one flag for each variable");
    return hidden;
  }

  span<char> key_from(size_t start) const { return {keys_.data() + start, keys_.end()}; }

  // Each literal of the cube has a level of its own, below those of the frames.
  void begin_cube(Meter& meter) override {
    frames_.clear();
    keys_.truncate(0);
    components_.restart();
    is_seeking_ = false;
    end_confinement();
    if (!settle(meter)) return;
    for (u32 code : cube_)
      if (value_[code] < 0 || !assume(code, meter)) return;
    frames_.push_back({.memo_size = memo_.size(), .children = components_.mark(), .next_child = 1});
    split(frames_.back(), meter);
  }

  // Only from a last component, since the cubes from two components of one branch would overlap.
  vector<u32> give_away() override {
    vector<u32> cube = cube_;
    for (size_t at = 1; at + is_seeking_ < frames_.size(); ++at) {
      Frame& frame = frames_[at];
      if (frame.component + 1 != frame.children.count) break;
      cube.push_back(frame.code);
      if (frame.is_second || frame.is_given) continue;
      frame.is_given = true;
      for (Frame& outer : span(frames_).first(at + 1)) outer.is_partial = true;
      progress_.give_away(at - 1);
      cube.back() ^= 1;
      return cube;
    }
    return {};
  }

  // The shown variable to branch on, or none.
  u32 choice_in(u32 component) const {
    u32 choice = none;
    double best = 0;
    for (u32 variable : components_.variables_of(component)) {
      if (components_.is_hidden(variable)) continue;
      const float positive = components_.load(2 * variable);
      const float negative = components_.load(2 * variable + 1);
      const double score = priority_[variable] + conflict_weight * activities_.of(variable) +
                           positive + negative + balance_weight * std::sqrt(positive * negative);
      if (choice != none && score <= best) continue;
      best = score;
      choice = variable;
    }
    return choice;
  }

  // Takes the next component of the current branch from the memo, or begins to work on it.
  void visit_child(Meter& meter) {
    const u32 child = frames_.back().next_child++;
    const size_t key_start = keys_.size();
    components_.write_key(child, keys_, meter);
    const u32 hash = Memo::hash_of(key_from(key_start));
    if (const u32 known = memo_.find(key_from(key_start), hash); known != none) {
      keys_.truncate(key_start);
      calculator_->recall(known);
      calculator_->multiply(meter);
      return;
    }
    const u32 choice = choice_in(child);
    frames_.push_back({child, key_start, hash, clock_, 2 * choice});
    is_seeking_ = choice == none;
    if (is_seeking_) {
      confine_to(components_.variables_of(child));
    } else {
      progress_.enter(clock_, frames_[frames_.size() - 2].next_child == components_.size());
      begin_branch(frames_.back(), meter);
    }
  }

  void seek_model(u64 budget, Meter& meter) {
    const std::optional<bool> has_model = solve_confined(budget, meter);
    if (!has_model) return;
    is_seeking_ = false;
    frames_.back().has_model = *has_model;
    if (*has_model) calculator_->push({}, {}, meter);
    finish_component(meter);
  }

  void begin_branch(Frame& frame, Meter& meter) {
    ++steps;
    frame.is_open = false;
    frame.memo_size = memo_.size();
    frame.children = components_.mark();
    frame.next_child = components_.size();
    forget_if_due(meter);
    decide(frame.code);
    if (!apply_lessons()) return;
    const u32 conflict = propagate(meter);
    if (conflict == none) split(frame, meter);
    else store(analyse(conflict, meter));
  }

  // Starts the branch's product with the variables that are now set or free, and lists the
  // components of the others.
  void split(Frame& frame, Meter& meter) {
    components_.split(frame.component, value_.data(), meter);
    calculator_->push(components_.true_literals, components_.free_variables, meter);
    frame.is_open = true;
  }

  void finish_branch(Meter& meter) {
    Frame& frame = frames_.back();
    if (!frame.is_open) {
      memo_.truncate(frame.memo_size);
      calculator_->truncate(frame.memo_size);
    } else if (std::exchange(frame.has_model, true)) {
      calculator_->add(meter);
    }
    components_.return_to(frame.children);
    if (frames_.size() == 1) {
      if (frame.has_model) add_to_sum(meter);
      frames_.clear();
      return;
    }
    backtrack(cube_.size() + frames_.size() - 2);
    if (std::exchange(frame.is_second, true) || frame.is_given) {
      progress_.leave(clock_);
      finish_component(meter);
    } else {
      progress_.turn(clock_);
      frame.code ^= 1;
      begin_branch(frame, meter);
    }
  }

  void finish_component(Meter& meter) {
    const Frame frame = frames_.back();
    frames_.pop_back();
    if (frame.has_model) {
      if (!frame.is_partial) {
        memo_.insert(key_from(frame.key_start), frame.hash, clock_ - frame.start);
        calculator_->store();
      }
      calculator_->multiply(meter);
    } else {
      frames_.back().is_open = false;
      calculator_->pop();
    }
    keys_.truncate(frame.key_start);
  }

  void forget_half(Meter& meter) {
    const vector<bool> is_kept = memo_.halve(meter);
    calculator_->keep(is_kept);
    u32 entry = 0, kept = 0;
    for (Frame& frame : frames_) {
      for (; entry < frame.memo_size; ++entry) kept += is_kept[entry];
      frame.memo_size = kept;
    }
  }
};

}  // namespace ranksat
