// Lists the assignments of the shown variables that extend to a model, with a SAT solver. That
// wins where models are few, and each is hard to find. The list is summed up as a decision tree.
#pragma once

#include "methods/branching/descent.hpp"

namespace ranksat {

// Its steps are models.
class Listing : public Descent {
 public:
  // The shown variables count from 0. The frequent ones go first, until conflicts suggest others.
  Listing(const Clauses& clauses, vector<u32> shown, Meter& meter)
      : Descent(clauses, meter), shown_(std::move(shown)) {
    expects_models_ = true;
    for (u32 variable : shown_) require(variable < clauses.variables, "no such variable");
    vector<u32> frequency(clauses.variables);
    for (int literal : clauses.items) ++frequency[variable_of(literal)];
    std::ranges::stable_sort(shown_, std::greater{}, [&](u32 each) { return frequency[each]; });
  }

  // Begins anew, with what it has learned.
  void start(Calculator& calculator, Meter& meter) { start_on(calculator, meter); }

  // The choices on the path whose other value is yet to be tried. Each may double the models.
  u32 open_choices() const {
    return std::count_if(choices_.begin(), choices_.end(), [](const Choice& choice) {
      return !choice.is_second && !choice.is_given;
    });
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

  bool is_done() const override { return is_done_; }

 private:
  // A shown variable that the choices above it do not force by propagation. On the calculator it
  // has the literals between the choice above and this one, and then the sum under its first value.
  struct Choice {
    u32 position;            // among the shown variables
    bool is_second = false;  // its second value is on the path
    bool is_given = false;   // a helper has that
  };

  vector<u32> shown_, model_, forced_;
  vector<int> path_;  // the cube, and then the literal of each choice
  vector<Choice> choices_;
  bool is_done_ = true;

  void begin_cube(Meter&) override {
    path_.clear();
    for (u32 code : cube_) path_.push_back(literal_of(code));
    choices_.clear();
    is_done_ = false;
  }

  vector<u32> give_away() override {
    vector<u32> cube = cube_;
    for (size_t at = 0; at < choices_.size(); ++at) {
      cube.push_back(code_of(path_[cube.size()]));
      if (choices_[at].is_second || std::exchange(choices_[at].is_given, true)) continue;
      progress_.give_away(at);
      cube.back() ^= 1;
      return cube;
    }
    return {};
  }

  // Extends the path to the model that was just found. Pushes the value below the last choice.
  void descend(Meter& meter) {
    ++steps;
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
      Choice& choice = choices_.back();
      if (!choice.is_given && !std::exchange(choice.is_second, true)) {
        progress_.turn(clock_);
        path_.back() = -path_.back();
        return;
      }
      if (has_model && choice.is_second) calculator_->add(meter);
      calculator_->multiply(meter);
      has_model = true;  // the first value came from one
      progress_.leave(clock_);
      path_.pop_back();
    }
    if (has_model) add_to_sum(meter);
    is_done_ = true;
  }
};

}  // namespace ranksat
