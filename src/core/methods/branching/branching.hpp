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

#include "methods/branching/components.hpp"
#include "methods/branching/memo.hpp"
#include "simplify/solver.hpp"
#include "values/circuit.hpp"

namespace ranksat {

class Branching : Solver {
 public:
  Circuit circuit;
  u64 quota = ~u64{0};  // bytes of memo, past which it starts afresh

  // A variable with a higher priority is branched on earlier. No clause may be a tautology or
  // repeat a literal. Of the `hidden` variables, which must not be tracked, one value that has a
  // model is enough.
  Branching(const Clauses& clauses, vector<double> priority, vector<bool> tracked,
            vector<bool> hidden, Meter& meter)
      : Solver(clauses, meter),
        circuit(std::move(tracked)),
        components_(clauses, meter),
        hidden_(hidden.begin(), hidden.end()) {
    hidden_.resize(clauses.variables);
    require(circuit.variables == clauses.variables, "one flag for each variable");
    prefer(std::move(priority));
    for (u32 code = 0; code < 2 * clauses.variables; code += 2)
      either_.push_back(hidden_[code / 2] ? 1
                                          : circuit.add(circuit.input(code).gate,
                                                        circuit.input(code + 1).gate, 1));
  }

  // Adds a clause that follows from the formula, as if it had been learned. Call it before `start`.
  void learn(const vector<int>& clause, Meter& meter) {
    require(frames_.empty(), "a run is under way");
    add_clause(clause, meter);
  }

  void prefer(vector<double> priority) {
    require(priority.size() == circuit.variables, "one priority for each variable");
    priority_ = std::move(priority);
    for (u32 variable = 0; variable < priority_.size(); ++variable) {
      priority_[variable] = std::clamp(priority_[variable], -priority_range, priority_range);
      if (hidden_[variable]) priority_[variable] -= 4 * priority_range;
    }
  }

  // Begins the formula with these literals true. What earlier runs memoised and learned stays.
  void start(const vector<int>& assumptions, Meter& meter) {
    if (!frames_.empty()) memo_.truncate(frames_[0].memo_size);
    frames_.clear();
    circuit.root = 0;
    bool is_open = settle(meter);
    for (int literal : assumptions) {
      const u32 code = checked_code(literal);
      is_open = is_open && value_[code] >= 0;
      if (is_open) is_open = assume(code, meter);
    }
    if (!is_open) return;
    base_level_ = depth();
    components_.restart();
    frames_.push_back({.memo_size = memo_.size(), .children = components_.mark(), .next_child = 1});
    split(frames_.back(), meter);
  }

  // Works until the circuit has its root, and then returns true, or until the budget ends.
  bool run(u64 budget, Meter& meter) {
    while (!frames_.empty() && meter.work() < budget) {
      const Frame& frame = frames_.back();
      if (frame.product && frame.next_child < components_.size()) visit_child(meter);
      else finish_branch(meter);
    }
    return frames_.empty();
  }

 private:
  // One component under one literal of its branching variable, the positive one first. The
  // outermost frame is the whole formula under the assumptions.
  struct Frame {
    u32 component = 0;
    u32 code = 0;
    u32 sum = 0;                     // the gate of the finished branches
    u32 product = 0;                 // the gate of this branch so far
    u32 memo_size = 0;               // when this branch began
    Components::Mark children = {};  // the components above it are this branch's
    u32 next_child = 0;
  };

  // A hidden variable is chosen only in a component without a shown one.
  static constexpr double priority_range = 1e12;
  static constexpr double conflict_weight = 10;  // a recent conflict counts as so many open clauses

  Components components_;
  vector<u8> hidden_;
  vector<Frame> frames_;
  Memo memo_;
  vector<double> priority_;
  vector<u32> either_;  // by variable: the gate of the sum of its two literals
  u32 base_level_ = 0;  // of the assumptions

  void multiply(Frame& frame, u32 gate) { frame.product = circuit.add(0, frame.product, gate); }

  // Takes the next component of the current branch from the memo, or begins to branch on it.
  void visit_child(Meter& meter) {
    Frame& frame = frames_.back();
    const u32 child = frame.next_child++;
    const u32 known = memo_.find(components_.key_of(child, meter));
    if (known != none) {
      multiply(frame, known);
      return;
    }
    frames_.push_back({.component = child, .code = 2 * components_.choice(child)});
    begin_branch(frames_.back(), meter);
  }

  // Decides the frame's literal. A conflict leaves the product at zero.
  void begin_branch(Frame& frame, Meter& meter) {
    frame.product = 0;
    frame.memo_size = memo_.size();
    frame.children = components_.mark();
    frame.next_child = components_.size();
    forget_if_due(meter);
    decide(frame.code);
    const bool is_open = newest_ == none || apply(newest_);
    if (!is_open) return;
    const u32 conflict = propagate(meter);
    if (conflict == none) split(frame, meter);
    else store(analyse(conflict, meter));
  }

  void finish_branch(Meter& meter) {
    Frame& frame = frames_.back();
    if (!frame.product) memo_.truncate(frame.memo_size);
    frame.sum = circuit.add(frame.sum, frame.product, 1);
    components_.return_to(frame.children);
    if (frames_.size() == 1) {
      circuit.root = frame.sum;
      frames_.clear();
      return;
    }
    backtrack(base_level_ + frames_.size() - 2);
    const bool is_enough = frame.sum && hidden_[frame.code / 2];
    ++frame.code;
    if (frame.code % 2 && !is_enough) begin_branch(frame, meter);
    else finish_component(meter);
  }

  void finish_component(Meter& meter) {
    const u32 gate = frames_.back().sum;
    if (gate) memo_.insert(components_.key_of(frames_.back().component, meter), gate);
    frames_.pop_back();
    multiply(frames_.back(), gate);
    if (memo_.bytes() <= quota) return;
    memo_.truncate(0);
    for (Frame& open : frames_) open.memo_size = 0;
  }

  // Makes a learned clause's last literal true. Returns false if all its literals are false.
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

  // Starts the frame's product with the variables that are now set or free, and lists the
  // components of the others.
  void split(Frame& frame, Meter& meter) {
    auto on_set = [&](u32 code) { multiply(frame, circuit.input(code).gate); };
    auto on_free = [&](u32 variable) { multiply(frame, either_[variable]); };
    auto score_of = [&](u32 variable, u32 open_clauses) {
      return priority_[variable] + open_clauses + conflict_weight * activities_.of(variable);
    };
    frame.product = 1;
    components_.split(frame.component, value_.data(), on_set, on_free, score_of, meter);
  }
};

}  // namespace ranksat
