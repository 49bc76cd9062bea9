// Branching and listing, and their calculators, for Python.
#include "methods/branching/branching.hpp"

#include "bindings/common.hpp"
#include "methods/branching/listing.hpp"
#include "values/circuit.hpp"

namespace ranksat {

// Makes the calculator for each question of a semiring.
struct Calculators {
  vector<bool> tracked;

  u32 variables() const { return tracked.size(); }

  template <class Semiring>
  nb::object make(Semiring semiring, Meter& meter) const {
    return nb::cast(new CalculatorIn<Semiring>(std::move(semiring), tracked, meter),
                    nb::rv_policy::take_ownership);
  }

  template <class Number>
  nb::object sum(vector<Number> weights, Meter& meter) const {
    return make(Sums<Number>{std::move(weights)}, meter);
  }
  nb::object cheapest(vector<u64> costs, Meter& meter) const {
    return make(Cheapest<u128>(variables(), std::move(costs)), meter);
  }
  nb::object record(Meter& meter) const { return make(Circuit(tracked), meter); }
};

template <class Number>
static Number result_of(CalculatorIn<Sums<Number>>& calculator, u64, Meter&) {
  return calculator.result();
}

static auto result_of(CalculatorIn<Cheapest<u128>>& calculator, u64, Meter&) {
  return calculator.semiring.answer(calculator.result());
}

static Circuit result_of(CalculatorIn<Circuit>& calculator, u64 spare_bytes, Meter& meter) {
  calculator.semiring.root = calculator.result().gate;
  calculator.semiring.spare_bytes = spare_bytes;
  return calculator.semiring.pruned(meter);
}

template <class Semiring>
static void bind_calculator(nb::module_& module, const char* name) {
  using Bound = CalculatorIn<Semiring>;
  auto result = [](Bound& bound, u64 spare_bytes, Meter& meter) {
    return result_of(bound, spare_bytes, meter);
  };
  nb::class_<Bound, Calculator>(module, name).def("result", result, unlocked);
}

template <class Search>
static auto bind_search(nb::module_& module, const char* name) {
  return nb::class_<Search, Descent>(module, name)
      .def("start", &Search::start, nb::keep_alive<1, 2>(), unlocked)
      .def("run", &Search::run, unlocked);
}

void bind_branching(nb::module_& module) {
  nb::class_<Calculator>(module, "Calculator");
  bind_calculator<Sums<Natural>>(module, "NaturalCalculator");
  bind_calculator<Sums<Rounded>>(module, "RoundedCalculator");
  bind_calculator<Sums<Signed<Natural>>>(module, "SignedCalculator");
  bind_calculator<Sums<Signed<Rounded>>>(module, "SignedRoundedCalculator");
  bind_calculator<Sums<Optima>>(module, "OptimaCalculator");
  bind_calculator<Cheapest<u128>>(module, "CheapestCalculator");
  bind_calculator<Circuit>(module, "RecordingCalculator");
  nb::class_<Calculators>(module, "Calculators")
      .def(nb::init<vector<bool>>())
      .def_prop_ro("variables", &Calculators::variables)
      .def("sum_naturals", &Calculators::sum<Natural>)
      .def("sum_rounded", &Calculators::sum<Rounded>)
      .def("sum_signed_naturals", &Calculators::sum<Signed<Natural>>)
      .def("sum_signed_rounded", &Calculators::sum<Signed<Rounded>>)
      .def("sum_optima", &Calculators::sum<Optima>)
      .def("cheapest", &Calculators::cheapest)
      .def("record", &Calculators::record);

  nb::class_<Descent>(module, "Descent")
      .def_ro("steps", &Descent::steps)
      .def_prop_ro("is_done", &Descent::is_done)
      .def_prop_ro("has_model", &Descent::has_model)
      .def_prop_ro("can_be_helped", &Descent::can_be_helped)
      .def("remaining", &Descent::remaining)
      .def("help", &Descent::help, unlocked)
      .def("gather", &Descent::gather, unlocked);
  bind_search<Branching>(module, "Branching")
      .def(nb::init<const Clauses&, const vector<bool>&, Meter&>(), unlocked)
      .def("learn", &Branching::learn)
      .def_prop_ro("bytes", &Branching::bytes);
  bind_search<Listing>(module, "Listing")
      .def(nb::init<const Clauses&, vector<u32>, Meter&>(), unlocked)
      .def_prop_ro("open_choices", &Listing::open_choices);
}

}  // namespace ranksat
