// Lists the assignments of the shown variables that extend to a model, with a SAT solver. That
// wins where models are few, and each is hard to find. The list is summed up as a decision tree.
#pragma once

#include "methods/branching/calculator.hpp"
#include "methods/branching/progress.hpp"
#include "simplify/solver.hpp"

namespace ranksat {

class Listing : Solver {
 public:
  u64 steps = 0;  // models

  // The shown variables count from 0. The frequent ones go first, until conflicts suggest others.
  Listing(const Clauses& clauses, vector<u32> shown, Meter& meter)
      : Solver(clauses, meter), shown_(std::move(shown)) {
    expects_models_ = true;
    for (u32 variable : shown_) require(variable < clauses.variables, "no such variable");
    vector<u32> frequency(clauses.variables);
    for (int literal : clauses.items) ++frequency[variable_of(literal)];
    std::ranges::stable_sort(shown_, std::greater{}, [&](u32 each) { return frequency[each]; });
  }

  // Begins anew, with what it has learned.
  void start(Calculator& calculator) {
    require(calculator.variables == level_.size(), "the calculator has other variables");
    calculator_ = &calculator;
    calculator_->clear();
    path_.clear();
    choices_.clear();
    progress_ = {};
    is_done_ = has_model_ = false;
  }

  // The choices on the path whose other value is yet to be tried. Each may double the models.
  u32 open_choices() const {
    return std::count_if(choices_.begin(), choices_.end(),
                         [](const Choice& choice) { return !choice.is_second; });
  }

  // Works until the calculator has the result, and then returns true, or until the budget ends.
  bool run(u64 budget, Meter& meter) {
    const u64 origin = clock_ - meter.work();
    while (!is_done_) {
      const std::optional<bool> has_model = solve(path_, budget, meter);
      clock_ = origin + meter.work();
      if (!has_model) return false;
      if (*has_model) descend(meter);
      ascend(*has_model, meter);
    }
    return true;
  }

  bool has_model() const { return has_model_; }
  double remaining() const { return progress_.remaining(clock_); }

 private:
  // A shown variable that the choices above it do not force by propagation. On the calculator it
  // has the literals between the choice above and this one, and then the sum under its first value.
  struct Choice {
    u32 position;            // among the shown variables
    bool is_second = false;  // its second value is on the path
  };

  Calculator* calculator_ = nullptr;
  vector<u32> shown_, model_, forced_;
  vector<int> path_;  // the literal of each choice
  vector<Choice> choices_;
  Progress progress_;
  u64 clock_ = 0;  // the work of all runs
  bool is_done_ = true, has_model_ = false;

  // Extends the path to the model that was just found. Pushes the value below the last choice.
  void descend(Meter& meter) {
    ++steps;
    has_model_ = true;
    const u32 first = choices_.empty() ? 0 : choices_.back().position + 1;
    std::ranges::stable_sort(span(shown_).subspan(first), std::greater{},
                             [&](u32 variable) { return activities_.of(variable); });
    model_.clear();
    for (u32 variable : span(shown_).subspan(first))
      model_.push_back(2 * variable + (value_[2 * variable] < 0));
    // The model stays on the trail unless a literal needs a level of its own.
    forced_.clear();
    for (u32 position = first; position < shown_.size(); ++position) {
      const u32 code = model_[position - first];
      if (value_[code] && level_[code / 2] <= path_.size()) {
        forced_.push_back(code);
        continue;
      }
      backtrack(path_.size());
      assume(code, meter);
      path_.push_back(literal_of(code));
      choices_.push_back({position});
      progress_.enter(clock_);
      calculator_->push(forced_, {}, meter);
      forced_.clear();
    }
    calculator_->push(forced_, {}, meter);
    meter.spend(300 + 30 * model_.size());
  }

  // Takes the value of the models below the path, if any, and moves on to the next branch.
  void ascend(bool has_model, Meter& meter) {
    for (; !choices_.empty(); choices_.pop_back()) {
      if (has_model) {
        calculator_->push(std::array{code_of(path_.back())}, {}, meter);
        calculator_->multiply(meter);
      }
      if (!std::exchange(choices_.back().is_second, true)) {
        progress_.turn(clock_);
        path_.back() = -path_.back();
        return;
      }
      if (has_model) calculator_->add(meter);
      calculator_->multiply(meter);
      has_model = true;  // the first value came from one
      progress_.leave(clock_);
      path_.pop_back();
    }
    is_done_ = true;
  }
};

}  // namespace ranksat
