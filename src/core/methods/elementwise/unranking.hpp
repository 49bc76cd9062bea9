// The model of a given rank, from the tables of a contraction that subtracts.
//
// Back through the order, each of the problem's own variables is made false if the rank is below
// the total that this leaves. A switch cannot be chosen, as its terms have signs. So a step is
// given the product of all that is *outside* it, for each setting of the open switches, and sums
// them out against its operands: that is a true count. It hands back what is *inside* it, once its
// variables are chosen. A term that has become zero is dropped, so a satisfied clause's switch
// stays off.
//
// Terms cancel, so all numbers are exact: each is a row of residues, one for each prime.
#pragma once

#include "methods/elementwise/elementwise.hpp"

namespace ranksat {

class Unranking {
 public:
  using Row = vector<double>;

  // The variables from `own` on are switches. The plan must have no slices.
  Unranking(const Contraction& plan, u32 own) : plan_(plan), own_(own) {
    require(plan.sliced.empty() && own <= plan.variables, "bad plan");
    entry_of_.resize(plan.room);
  }
  Unranking(const Unranking&) = delete;

  // How many terms one model meets, if no switch is ever turned off.
  static double most_terms(const Contraction& plan, u32 own) {
    vector<u64> switches(plan.steps.size());  // among the bits of each step's result
    double terms = 0;
    for (size_t at = plan.steps.size(); at--;) {
      const Step& step = plan.steps[at];
      const bool is_switch = step.variable != none && step.variable >= own;
      const u64 open = switches[at] | u64{is_switch} << step.bits;
      terms += std::ldexp(1, std::popcount(open));
      for (const auto [operand, mask] : step.operands) switches[operand] = extract(open, mask);
    }
    return terms;
  }

  // `weights` are as Elementwise takes them. `inverse` is that of the other primes' product.
  void add_prime(u64 prime, double inverse, const Row& weights, u32 threads, Meter& meter) {
    require(prime >> 49 == 1 && std::abs(inverse) < prime, "bad prime");
    for (double weight : weights) require(std::abs(weight) < prime, "bad residue");
    const Residues ring{double(prime)};
    Workspace& room = rooms_.emplace_back();
    tables_.push_back(Elementwise(plan_, ring, weights, 0, threads, room, meter).all_tables());
    rings_.push_back(ring);
    inverses_.push_back(inverse);
    weights_.push_back(weights);
  }

  // The codes of the model's literals. It has as many ranks as it weighs. All terms are multiplied
  // by `factor`, and then add up to `total`, which is at most a quarter of the primes' product.
  vector<u32> model(Row rank, Row total, const Row& factor, Meter& meter) {
    for (size_t size : {rank.size(), total.size(), factor.size()})
      require(size && size == primes(), "one residue for each prime");
    rank_ = std::move(rank);
    total_ = std::move(total);
    scale_ = inverses_;
    codes_.clear();
    visits_.resize(plan_.steps.size() + 1);
    visits_[0].indices = {0};
    visits_[0].rows = factor;
    begin(visits_[0], plan_.steps.back(), meter);
    for (Visit* visit = visits_.data();;) {
      if (visit->operand < visit->step->operands.size()) {
        hand_down(visit[0], visit[1], meter);
        ++visit;
      } else if (visit == visits_.data()) {
        break;
      } else {
        --visit;
        hand_up(visit[1], visit[0]);
      }
    }
    return codes_;
  }

 private:
  using Step = Contraction::Step;

  struct Term {
    u64 index;        // with the bit of the step's variable
    u32 entry;        // of the visit
    u32 below;        // the entry of the operand at hand
    size_t products;  // where its rows start
  };
  struct Visit {
    const Step* step;
    u32 operand;          // the one at hand. Those before it have their variables chosen
    vector<u64> indices;  // of the entries in the step's result that still matter
    Row rows;             // for each entry what is outside, and in the end what is inside
    vector<Term> terms;
    // For each term: what is inside so far. Then, for each operand and one more, what is outside
    // times the tables from that operand on.
    Row products;
  };

  const Contraction& plan_;
  const u32 own_;
  vector<Residues> rings_;
  vector<Workspace> rooms_;
  vector<const double*> tables_;
  vector<Row> weights_;
  vector<u32> entry_of_;  // each index of the latest visit; the rest is stale
  vector<Visit> visits_;  // from the last step down to the one at hand
  Row inverses_, scale_, rank_, total_, part_, excess_, finer_;
  vector<u32> codes_;

  size_t primes() const { return rings_.size(); }

  void each(auto work) const {
    vectorised([=, rings = rings_.data(), count = primes()] {
      for (size_t at = 0; at < count; ++at) work(rings[at], at);
    });
  }

  bool is_zero(const double* row) const {
    return std::all_of(row, row + primes(), std::logical_not{});
  }

  void multiply(double* row, const double* other) const {
    each([=](Residues ring, size_t at) { row[at] = ring.multiply(row[at], other[at]); });
  }

  void add_product(double* sum, const double* one, const double* other) const {
    each([=](Residues ring, size_t at) {
      sum[at] = ring.add(sum[at], ring.multiply(one[at], other[at]));
    });
  }

  void begin(Visit& visit, const Step& step, Meter& meter) {
    visit.step = &step;
    visit.operand = 0;
    if (step.variable >= own_) return list_terms(visit, 0, step.terms(), meter);
    list_terms(visit, 0, 1, meter);
    part_.assign(primes(), 0);
    for (const Term& term : visit.terms) {
      const double* inside = &visit.products[term.products];
      add_product(part_.data(), inside, inside + primes());
    }
    const bool is_false = narrows_to_part(meter);
    if (!is_false) list_terms(visit, 1, 2, meter);
    codes_.push_back(2 * step.variable + is_false);
  }

  // Those in which the step's variable has a value in this range.
  void list_terms(Visit& visit, u64 first, u64 end, Meter& meter) const {
    const Step& step = *visit.step;
    const size_t size = (step.operands.size() + 2) * primes();
    visit.terms.clear();
    visit.products.resize((end - first) * visit.indices.size() * size);
    for (u32 entry = 0; entry < visit.indices.size(); ++entry)
      for (u64 value = first; value < end; ++value) {
        meter.spend(100 + 4 * (size + step.clauses.size()));
        const Term term{visit.indices[entry] | value << step.bits, entry, 0,
                        visit.terms.size() * size};
        double* inside = &visit.products[term.products];
        weigh(step, term.index, inside);
        if (is_zero(inside)) continue;
        visit.terms.push_back(term);
        double* row = inside + size - primes();
        std::copy_n(&visit.rows[entry * primes()], primes(), row);
        for (size_t operand = step.operands.size(); operand--; row -= primes()) {
          const auto [table, mask] = step.operands[operand];
          const u64 place = plan_.steps[table].lasting_place + extract(term.index, mask);
          each([=, this, before = row - primes()](Residues ring, size_t at) {
            before[at] = ring.multiply(row[at], tables_[at][place]);
          });
        }
      }
  }

  // The weight of the step's variable, times those of the clauses that are false.
  void weigh(const Step& step, u64 index, double* row) const {
    const u32 code = 2 * step.variable + !(index >> step.bits);
    for (size_t at = 0; at < primes(); ++at)
      row[at] = step.variable == none ? Residues::one : weights_[at][code];
    for (const Contraction::Falsity& falsity : step.clauses) {
      if (!step.falsifies(falsity, index)) continue;
      each([=, this, item = 2 * plan_.variables + falsity.clause](Residues ring, size_t at) {
        row[at] = ring.multiply(row[at], weights_[at][item]);
      });
    }
  }

  void hand_down(Visit& visit, Visit& below, Meter& meter) {
    const Contraction::Operand operand = visit.step->operands[visit.operand];
    below.indices.clear();
    below.rows.clear();
    for (Term& term : visit.terms) {
      const u64 index = extract(term.index, operand.mask);
      term.below = entry_of_[index];
      if (term.below >= below.indices.size() || below.indices[term.below] != index) {
        term.below = entry_of_[index] = below.indices.size();
        below.indices.push_back(index);
        below.rows.resize(below.rows.size() + primes());
      }
      const double* inside = &visit.products[term.products];
      const double* later = inside + (visit.operand + 2) * primes();
      add_product(&below.rows[term.below * primes()], inside, later);
    }
    begin(below, plan_.steps[operand.step], meter);
  }

  void hand_up(Visit& below, Visit& visit) const {
    std::ranges::fill(below.rows, 0);
    for (const Term& term : below.terms) {
      each([sum = &below.rows[term.entry * primes()], inside = &below.products[term.products]](
               Residues ring, size_t at) { sum[at] = ring.add(sum[at], inside[at]); });
    }
    for (const Term& term : visit.terms)
      multiply(&visit.products[term.products], &below.rows[term.below * primes()]);
    std::erase_if(visit.terms,
                  [&](const Term& term) { return is_zero(&visit.products[term.products]); });
    ++visit.operand;
  }

  // Is the rank within the part? Otherwise it becomes one within the rest of the total.
  bool narrows_to_part(Meter& meter) {
    excess_.resize(primes());
    each([this](Residues ring, size_t at) { excess_[at] = ring.add(rank_[at], -part_[at]); });
    require(!is_zero(total_.data()), "the rank is past the last");
    magnified(total_, scale_, meter);  // the excess is no larger, so the total's scale suits it
    finer_ = scale_;
    if (!is_zero(excess_.data()) && magnified(excess_, finer_, meter) < 0) {
      total_ = part_;
      return true;
    }
    rank_ = excess_;
    each([this](Residues ring, size_t at) { total_[at] = ring.add(total_[at], -part_[at]); });
    return false;
  }

  // A number other than zero, times a power of two, over the primes' product. By the Chinese
  // remainder theorem that is a sum of fractions, modulo one. `scale` is the inverses times that
  // power, which grows until the result stands far above the rounding of 2^-52 for each prime.
  double magnified(const Row& number, Row& scale, Meter& meter) const {
    constexpr double visible = 0x1p-24, growth = 0x1p20;
    while (true) {
      meter.spend(10 * primes());
      double share = 0;
      each([&](Residues ring, size_t at) {
        share += ring.multiply(number[at], scale[at]) * ring.inverse;
        share -= std::rint(share);
      });
      if (std::abs(share) > visible) return share;
      each([&](Residues ring, size_t at) { scale[at] = ring.multiply(scale[at], growth); });
    }
  }
};

}  // namespace ranksat
