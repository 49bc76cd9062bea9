// The elementwise join, for Python.
#include "methods/elementwise/elementwise.hpp"

#include "bindings/common.hpp"
#include "methods/elementwise/descent.hpp"
#include "methods/elementwise/unranking.hpp"
#include "methods/maxsat/mini_buckets.hpp"

template <>
struct nanobind::detail::type_caster<ranksat::Scaled>
    : two_field_caster<ranksat::Scaled, double, std::int64_t> {};

namespace ranksat {

static Elementwise<Residues> modulo(const Contraction& plan, u64 prime,
                                    const vector<double>& weights, u64 slice, u32 threads,
                                    Workspace& workspace, Meter& meter) {
  require(prime >> 49 == 1, "bad prime");
  for (double weight : weights) require(std::abs(weight) < prime, "bad residue");
  return {plan, {double(prime)}, weights, slice, threads, workspace, meter};
}

static vector<Scaled> normalised(vector<Scaled> weights) {
  constexpr std::int64_t most_exponent = 1 << 30;
  for (Scaled& weight : weights) {
    require(-most_exponent < weight.exponent && weight.exponent < most_exponent, "bad exponent");
    weight = Floats::normalised(weight.mantissa, weight.exponent);
  }
  return weights;
}

static Elementwise<Floats> rounded(const Contraction& plan, vector<Scaled> weights, u64 slice,
                                   u32 threads, Workspace& workspace, Meter& meter) {
  return {plan, {}, normalised(std::move(weights)), slice, threads, workspace, meter};
}

// Each number is two doubles, and the exponent of their sum.
static auto precise_derivatives(const Contraction& plan,
                                const vector<std::tuple<double, double, int>>& weights, u64 slice,
                                u32 threads, Workspace& workspace, Meter& meter) {
  vector<DoubleFloats::Entry> entries;
  for (auto [high, low, exponent] : weights)
    entries.push_back(DoubleFloats::normalised(high, low, exponent));
  Elementwise<DoubleFloats> join(plan, {}, std::move(entries), slice, threads, workspace, meter);
  vector<std::tuple<double, double, i64>> result;
  for (auto [high, low, exponent] : join.derivatives()) result.emplace_back(high, low, exponent);
  return result;
}

static void pick(const Contraction& plan, vector<Scaled> weights, const Equals& equals,
                 Picks& picks, u32 threads, Meter& meter) {
  ContractionDescent(plan, normalised(std::move(weights)), equals, picks, threads, meter).run();
}

// A negative cost is infinite.
static u64 finite_total(const vector<std::int64_t>& costs) {
  u128 total = 0;
  for (std::int64_t cost : costs) total += std::max<std::int64_t>(cost, 0);
  require(total < Costs<std::int64_t>::zero, "the costs are too large");
  return total;
}

// The weights of a plan in which only the clauses have costs.
template <class Ring>
static auto weights_of(u32 variables, const vector<std::int64_t>& costs) {
  vector<typename Ring::Entry> weights(2 * variables, Ring::one);
  for (std::int64_t cost : costs) weights.push_back(cost < 0 ? Ring::zero : cost);
  return weights;
}

// The costs are held in 32 bits if their sum allows it.
static auto cheapest(const Contraction& plan, const vector<std::int64_t>& costs, u64 slice,
                     u32 threads, Workspace& workspace, Meter& meter) {
  auto run = [&]<class Ring>(Ring ring) {
    auto weights = weights_of<Ring>(plan.variables, costs);
    return Elementwise<Ring>(plan, ring, weights, slice, threads, workspace, meter).cheapest();
  };
  return finite_total(costs) < Costs<std::int32_t>::zero ? run(Costs<std::int32_t>{})
                                                         : run(Costs<std::int64_t>{});
}

static void make_mini_buckets(MiniBuckets* self, const Clauses& clauses,
                              const vector<std::int64_t>& costs, const vector<u32>& order,
                              u32 widest, Meter& meter) {
  finite_total(costs);
  new (self) MiniBuckets(clauses, weights_of<MiniBuckets::Ring>(clauses.variables, costs), order,
                         widest, meter);
}

// Binds `member` of the object that `make` builds from the call's arguments.
template <class Made, class... Arguments>
static auto call_on(Made (*make)(Arguments...), auto member) {
  return [=](Arguments... arguments) { return (make(arguments...).*member)(); };
}

void bind_elementwise(nb::module_& module) {
  nb::class_<Workspace>(module, "Workspace").def(nb::init<>());
  nb::class_<Contraction>(module, "Contraction")
      .def(nb::init<const Clauses&, const vector<u32>&, u32, u32, Meter&>(), unlocked)
      .def_ro("entries", &Contraction::entries)
      .def_ro("passes", &Contraction::passes)
      .def_ro("room", &Contraction::room)
      .def_ro("lasting_room", &Contraction::lasting_room)
      .def("residue", call_on(modulo, &Elementwise<Residues>::total), unlocked)
      .def("residue_derivatives", call_on(modulo, &Elementwise<Residues>::derivatives), unlocked)
      .def("rounded", call_on(rounded, &Elementwise<Floats>::total), unlocked)
      .def("rounded_derivatives", call_on(rounded, &Elementwise<Floats>::derivatives), unlocked)
      .def("precise_derivatives", &precise_derivatives, unlocked)
      .def("most_terms", &Unranking::most_terms, unlocked)
      .def("pick", &pick, unlocked)
      .def("cheapest", &cheapest, unlocked);
  nb::class_<Unranking>(module, "Unranking")
      .def(nb::init<const Contraction&, u32>(), nb::keep_alive<1, 2>(), unlocked)
      .def("add_prime", &Unranking::add_prime, unlocked)
      .def("model", &Unranking::model, unlocked);
  nb::class_<MiniBuckets>(module, "MiniBuckets")
      .def("__init__", &make_mini_buckets, unlocked)
      .def_prop_ro("entries", &MiniBuckets::entries)
      .def_prop_ro("least", &MiniBuckets::least)
      .def_prop_ro("is_exhausted", &MiniBuckets::is_exhausted)
      .def("run", &MiniBuckets::run, unlocked);
}

}  // namespace ranksat
