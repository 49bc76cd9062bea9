// An *arithmetic* holds the values of tables, and does a semiring's work on them:
//
//   leaf(values, inputs)                     one value for each input
//   prepare(own, size, heavy, light, ...)    makes room for values, and returns the join's kernel
//   result(values)                           what the first value says
//
// A *kernel* takes positions in the three tables. `clear` makes zeros, `add(own, heavy, light)`
// adds one product, and `add_row` so many with the same light value.
//
// This one works in any semiring, value by value.
#pragma once

#include "methods/tables/entries.hpp"
#include "values/circuit.hpp"

namespace ranksat {

template <class Semiring>
class Plain {
  using Value = typename Semiring::Value;
  static constexpr bool records = std::is_same_v<Semiring, Circuit>;
  static constexpr bool has_costs = std::is_same_v<Value, Optima>;

 public:
  using Values = vector<Value>;
  static constexpr bool is_thread_safe = std::is_trivially_copyable_v<Value> && !records;

  struct Kernel {
    static constexpr double work = 6;  // of one product

    Semiring& semiring;
    Value* own;
    const Value *heavy, *light;
    u64 charge = 0;

    Kernel charged(u64 cost) const
      requires has_costs
    {
      return {semiring, own, heavy, light, cost};
    }
    bool is_zero(size_t l) const { return light[l].is_zero(); }
    void clear(size_t o, size_t count) const { std::fill_n(own + o, count, Value{}); }
    void add(size_t o, size_t h, size_t l, Meter& meter) const {
      if constexpr (has_costs)
        semiring.add_product(own[o], {light[l].cost + charge, light[l].ways}, heavy[h], meter);
      else semiring.add_product(own[o], light[l], heavy[h], meter);
    }
    void add_row(size_t o, size_t h, size_t l, size_t count, Meter& meter) const {
      for (size_t i = 0; i < count; ++i) add(o + i, h + i, l, meter);
    }
  };

  explicit Plain(Semiring semiring) : semiring_(std::move(semiring)) {}

  static double limbs(const Values&) { return 0; }

  void leaf(Values& values, span<const u32> inputs) const {
    values.clear();
    for (u32 input : inputs)
      values.push_back(input == input_zero  ? Value{}
                       : input == input_one ? semiring_.one()
                                            : semiring_.input(input));
  }

  Kernel prepare(Values& own, size_t size, Values& heavy, Values& light, u64 spare_bytes,
                 Meter& meter) {
    if (size < own.size()) own.resize(size);
    if (size > own.capacity()) {
      require_room(sizeof(Value) * double(size), spare_bytes);
      own = Values();
      own.reserve(size + size / 2);
      prefer_huge_pages(own.data(), size * sizeof(Value));
    }
    while (own.size() < size) {
      own.resize(std::min(size, own.size() + fill_piece));
      meter.spend(std::min(size, fill_piece));
    }
    return {semiring_, own.data(), heavy.data(), light.data()};
  }

  auto result(const Values& values) {
    if constexpr (records) {
      semiring_.root = values[0].gate;
      return std::move(semiring_);
    } else {
      return values[0];
    }
  }

 private:
  Semiring semiring_;
};

}  // namespace ranksat
