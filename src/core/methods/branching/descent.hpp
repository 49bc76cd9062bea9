// What branching and listing share: a search that sums up, on a calculator, the models in a *cube*,
// which is a list of literals. Its first cube is empty. A *helper* on another thread takes over
// branches that it has not begun, each as a cube, and the sums are added at the end.
#pragma once

#include "methods/branching/calculator.hpp"
#include "methods/branching/progress.hpp"
#include "simplify/solver.hpp"

namespace ranksat {

class Descent : protected Solver {
 public:
  u64 steps = 0;

  using Solver::Solver;
  virtual ~Descent() = default;

  virtual bool is_done() const = 0;
  bool has_model() const { return has_model_; }
  double remaining() const { return progress_.remaining(clock_); }
  bool can_be_helped() const { return calculator_ && calculator_->can_fork(); }

  // Takes over the largest branch that a search of the same kind and formula can spare, if any.
  void help(Descent& other, Meter& meter) {
    require(is_done() && other.can_be_helped() && typeid(*this) == typeid(other), "cannot help");
    require(other.level_.size() == level_.size(), "the formulas differ");
    vector<u32> cube = other.give_away();
    if (cube.empty()) return;
    if (!calculator_) {
      forked_ = other.calculator_->fork(meter);
      calculator_ = forked_.get();
      priority_ = other.priority_;
    }
    cube_ = std::move(cube);
    begin_cube(meter);
  }

  // Adds the sum of a helper, which is of no further use.
  void gather(const Descent& helper, Meter& meter) {
    require(is_done() && helper.is_done() && can_be_helped(), "a search is under way");
    steps += helper.steps;
    if (!helper.has_model_) return;
    calculator_->push_result_of(*helper.calculator_);
    add_to_sum(meter);
  }

 protected:
  Calculator* calculator_ = nullptr;
  vector<double> priority_;  // by variable, for branching
  vector<u32> cube_;         // as codes
  Progress progress_;
  u64 clock_ = 0;  // the work of all runs

  virtual void begin_cube(Meter& meter) = 0;
  // The cube of a branch that this search will then skip. It is empty if there is none.
  virtual vector<u32> give_away() = 0;

  void start_on(Calculator& calculator, Meter& meter) {
    require(calculator.variables == level_.size(), "the calculator has other variables");
    if (calculator_) calculator_->clear();
    calculator_ = &calculator;
    calculator_->clear();
    cube_.clear();
    progress_ = {};
    has_model_ = false;
    begin_cube(meter);
  }

  // The top value, which is that of a cube with a model.
  void add_to_sum(Meter& meter) {
    if (std::exchange(has_model_, true)) calculator_->add(meter);
  }

 private:
  std::unique_ptr<Calculator> forked_;
  bool has_model_ = false;  // in a finished cube
};

}  // namespace ranksat
