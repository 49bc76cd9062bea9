// Lists the assignments of the shown variables that extend to a model, with a SAT solver. That
// wins where models are few, and each is hard to find. The list becomes a circuit: a decision tree.
#pragma once

#include "simplify/solver.hpp"
#include "values/circuit.hpp"

namespace ranksat {

class Listing : Solver {
 public:
  Circuit circuit;
  u64 models = 0;

  // The shown variables count from 0. The frequent ones go first, until conflicts suggest others.
  Listing(const Clauses& clauses, vector<u32> shown, vector<bool> tracked, Meter& meter)
      : Solver(clauses, meter), circuit(std::move(tracked)), shown_(std::move(shown)) {
    require(circuit.variables == clauses.variables, "one flag for each variable");
    for (u32 variable : shown_) require(variable < clauses.variables, "no such variable");
    vector<u32> frequency(clauses.variables);
    for (int literal : clauses.items) ++frequency[variable_of(literal)];
    std::ranges::stable_sort(shown_, std::greater{}, [&](u32 each) { return frequency[each]; });
  }

  // The choices on the path whose other value is yet to be tried. Each may double the models.
  u32 open_choices() const {
    return std::count_if(choices_.begin(), choices_.end(),
                         [](const Choice& choice) { return !choice.is_second; });
  }

  // Works until the circuit has its root, and then returns true, or until the budget ends.
  bool run(u64 budget, Meter& meter) {
    while (!is_done_) {
      const std::optional<bool> has_model = solve(path_, budget, meter);
      if (!has_model) return false;
      ascend(*has_model ? descend(meter) : 0);
    }
    return true;
  }

 private:
  // A shown variable that the choices above it do not force by propagation.
  struct Choice {
    u32 position;            // among the shown variables
    u32 forced;              // the gate of the literals between the choice above and this one
    u32 first_gate = 0;      // of all models under its first value
    bool is_second = false;  // its second value is on the path
  };

  vector<u32> shown_, model_;
  vector<int> path_;  // the literal of each choice
  vector<Choice> choices_;
  bool is_done_ = false;

  // Extends the path to the model that was just found. Returns the gate below the last choice.
  u32 descend(Meter& meter) {
    ++models;
    const u32 first = choices_.empty() ? 0 : choices_.back().position + 1;
    std::ranges::stable_sort(span(shown_).subspan(first), std::greater{},
                             [&](u32 variable) { return activities_.of(variable); });
    model_.clear();
    for (u32 variable : span(shown_).subspan(first))
      model_.push_back(2 * variable + (value_[2 * variable] < 0));
    // The model stays on the trail unless a literal needs a level of its own.
    u32 forced = 1;
    for (u32 position = first; position < shown_.size(); ++position) {
      const u32 code = model_[position - first];
      if (value_[code] && level_[code / 2] <= path_.size()) {
        forced = circuit.add(0, forced, circuit.input(code).gate);
        continue;
      }
      backtrack(path_.size());
      assume(code, meter);
      path_.push_back(literal_of(code));
      choices_.push_back({position, std::exchange(forced, 1)});
    }
    meter.spend(300 + 30 * model_.size());
    return forced;
  }

  // Takes the gate of all models below the path, and moves the path on to the next branch.
  void ascend(u32 below) {
    for (; !choices_.empty(); choices_.pop_back()) {
      Choice& choice = choices_.back();
      const u32 literal = circuit.input(code_of(path_.back())).gate;
      const u32 both = circuit.add(choice.first_gate, literal, below);
      if (!choice.is_second) {
        choice.first_gate = both;
        choice.is_second = true;
        path_.back() = -path_.back();
        return;
      }
      below = circuit.add(0, choice.forced, both);
      path_.pop_back();
    }
    circuit.root = below;
    is_done_ = true;
  }
};

}  // namespace ranksat
