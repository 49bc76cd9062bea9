// Which variables do others determine? By Padoa's method: no two models agree on those others and
// differ on the variable. So take two copies of the formula, and ask the solver for such a pair.
#pragma once

#include "simplify/solver.hpp"

namespace ranksat {

// The formula twice, and for each variable a switch that makes its two copies equal.
class TwoCopies : public Solver {
 public:
  TwoCopies(const Clauses& clauses, Meter& meter)
      : Solver(clauses, meter), variables_(clauses.variables) {
    for (int added = 0; added < variables_; ++added) add_variable();
    vector<int> copied;
    for (u32 index = 0; index < clauses.size(); ++index) {
      copied.clear();
      for (int literal : clauses[index]) copied.push_back(copy_of(literal));
      add_clause(copied, meter);
    }
  }

  int copy_of(int literal) const { return literal + (literal < 0 ? -variables_ : variables_); }

  int add_switch(int variable, Meter& meter) {
    const int is_on = add_variable();
    for (int literal : {variable, -variable})
      add_clause(std::array{-is_on, literal, -copy_of(literal)}, meter);
    return is_on;
  }

  void turn_on(int is_on, Meter& meter) { add_clause(std::array{is_on}, meter); }

 private:
  int variables_;
};

// The candidates that are shown to be determined, tried from the last to the first. A candidate may
// depend on the given variables. With `shrinks` it may also depend on the other candidates, except
// for those that are already in the result, so that what is left determines all of the result.
inline vector<int> defined_variables(const Clauses& clauses, const vector<int>& given,
                                     const vector<int>& candidates, bool shrinks, u64 budget,
                                     Meter& meter) {
  constexpr size_t most_waiting = 32;
  for (const vector<int>* list : {&given, &candidates})
    for (int variable : *list) require(clauses.checked_code(variable) % 2 == 0, "bad variable");
  TwoCopies solver(clauses, meter);
  for (int variable : given) solver.turn_on(solver.add_switch(variable, meter), meter);
  vector<int> switches, defined;
  for (int variable : candidates) switches.push_back(solver.add_switch(variable, meter));
  // Switches that stay on wait as assumptions, since a new clause undoes the solver's propagation.
  vector<int> waiting, assumptions;
  Patience patience(budget, meter);
  for (size_t left = candidates.size(); left && patience.lasts(); --left) {
    const int variable = candidates[left - 1];
    assumptions.assign(switches.begin(), switches.begin() + (shrinks ? left - 1 : 0));
    assumptions.insert(assumptions.end(), waiting.begin(), waiting.end());
    assumptions.insert(assumptions.end(), {variable, -solver.copy_of(variable)});
    const bool is_defined = solver.refutes(assumptions, left, patience, meter);
    if (is_defined) defined.push_back(variable);
    if (is_defined != shrinks) waiting.push_back(switches[left - 1]);
    if (waiting.size() < most_waiting) continue;
    for (int is_on : std::exchange(waiting, {})) solver.turn_on(is_on, meter);
  }
  return defined;
}

}  // namespace ranksat
