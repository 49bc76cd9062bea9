// What the way down a tree gives: all derivatives of the total, or many models.
#pragma once

#include "methods/tables/retrace.hpp"
#include "values/picks.hpp"

namespace ranksat {

// The kernel that passes the total's derivatives by a table on to its children.
template <class Number>
struct Backwards {
  static constexpr double work = 12;

  const Number *by_own, *heavy, *light;
  Number *by_heavy, *by_light;

  bool is_zero(size_t) const { return false; }  // a weight of zero has a derivative too
  void clear(size_t, size_t) const {}
  void add(size_t o, size_t h, size_t l, Meter& meter) const {
    by_heavy[h].add_product(by_own[o], light[l], meter);
    by_light[l].add_product(by_own[o], heavy[h], meter);
  }
  void add_row(size_t o, size_t h, size_t l, size_t count, Meter& meter) const {
    for (size_t i = 0; i < count; ++i) add(o + i, h + i, l, meter);
  }
};

// The total's derivative by the weight of each literal, and then the total itself.
template <class Number>
vector<Number> derivatives(const Shape& shape, vector<Number> weights, u64 spare_bytes,
                           Meter& meter) {
  const Number one = Number::one();
  vector<Number> result(2 * shape.variables + 1), by_own;
  vector<vector<Number>> pending(1);  // by the tables yet to be visited; past `depth`, only room
  size_t depth = 1;
  auto zeros = [&](size_t size) {
    if (depth == pending.size()) pending.emplace_back();
    pending[depth].assign(size, Number{});
    return pending[depth++].data();
  };
  Retrace<Number> retrace(shape, std::move(weights), spare_bytes, meter);
  auto at_root = [&](const auto& root) {
    for (const Number& value : root.values) result.back().add_product(value, one, meter);
    pending[0].assign(root.size, one);
  };
  retrace.run(at_root, [&](const auto& node) {
    std::swap(by_own, pending[--depth]);
    if (node.heavy) {
      Number* by_heavy = zeros(node.heavy->size);
      Number* by_light = zeros(node.light->size);
      return retrace.replay(node, Backwards<Number>{by_own.data(), node.heavy->values.data(),
                                                    node.light->values.data(), by_heavy, by_light});
    }
    for (size_t at = 0; at < by_own.size(); ++at)
      if (const u32 input = node.own->inputs[at]; input < 2 * shape.variables)
        result[input].add_product(by_own[at], one, meter);
  });
  return result;
}

// All picks go down the tree together, each at one value of each table.
class TableDescent {
 public:
  TableDescent(const Shape& shape, vector<Wide> weights, const Equals& equals, Picks& picks,
               u64 spare_bytes, Meter& meter)
      : equals_(equals),
        picks_(picks),
        choice_(picks),
        meter_(meter),
        retrace_(shape, std::move(weights), spare_bytes, meter) {
    require(equals.size() == 2 * shape.variables, "one list for each literal");
    picks.require_fit(equals);
  }

  void run() {
    bool has_model = false;
    retrace_.run(
        [&](const Table& root) {
          has_model = true;
          begin(root);
        },
        [&](const Node& node) { node.heavy ? join(node) : leaf(*node.own); });
    for (u32 pick = 0; pick < picks_.size() && !has_model; ++pick) picks_.lose(pick);
  }

 private:
  using Table = Retrace<Wide>::Table;
  using Node = Retrace<Wide>::Node;

  static constexpr double error_per_term = 0x1p-61;  // one product, and one sum

  struct Place {
    u64 position = 0, rank = 0;
  };
  // The picks that are at one value, and the terms of that value.
  struct Group {
    u64 position;
    vector<u32> picks;
    vector<std::pair<u64, u64>> terms;  // positions in the heavy table and the light one
  };

  // The kernel that notes the terms of the values at which there are picks.
  struct Noting {
    static constexpr double work = 1;

    const u32* group_at;
    Group* groups;
    const Wide* light;

    bool is_zero(size_t l) const { return light[l].is_zero(); }
    void clear(size_t, size_t) const {}
    void add(size_t o, size_t h, size_t l, Meter&) const {
      if (group_at[o] != none) groups[group_at[o]].terms.emplace_back(h, l);
    }
    void add_row(size_t o, size_t h, size_t l, size_t count, Meter& meter) const {
      for (size_t i = 0; i < count; ++i) add(o + i, h + i, l, meter);
    }
  };

  const Equals& equals_;
  Picks& picks_;
  Choice choice_;
  Meter& meter_;
  Retrace<Wide> retrace_;
  vector<vector<Place>> pending_;  // for each table that is yet to be visited, and each pick
  vector<u32> group_at_;           // of each value; none between joins
  vector<Group> groups_;           // past those of this join, only room

  void begin(const Table& root) {
    Wide total;
    for (const Wide& value : root.values) total.add_product(value, Wide::one(), meter_);
    choice_.start(total, error_per_term * root.size);
    for (const Wide& value : root.values) choice_.add({&value, 1});
    vector<Place>& places = pending_.emplace_back(picks_.size());
    for (u32 pick = 0; pick < picks_.size(); ++pick) {
      places[pick].rank = picks_.begin(pick, total);
      places[pick].position = choice_.follow(pick, places[pick].rank);
    }
  }

  void leaf(const Table& table) {
    for (u32 pick = 0; pick < picks_.size(); ++pick) {
      if (picks_.is_lost(pick)) continue;
      if (const u32 input = table.inputs[pending_.back()[pick].position]; input < equals_.size())
        for (int literal : equals_[input]) picks_.set(pick, literal);
    }
    pending_.pop_back();
  }

  void join(const Node& node) {
    const vector<Wide>&heavy = node.heavy->values, &light = node.light->values;
    const span<Group> groups = grouped(node.own->size);
    retrace_.replay(node, Noting{group_at_.data(), groups.data(), light.data()});
    pending_.emplace_back(picks_.size());
    vector<Place>&in_heavy = pending_.end()[-2], &in_light = pending_.back();
    for (const Group& group : groups) {
      group_at_[group.position] = none;
      choice_.start(node.own->values[group.position], error_per_term * most_terms(node));
      for (auto [h, l] : group.terms) choice_.add(std::array{heavy[h], light[l]});
      for (u32 pick : group.picks) {
        const u32 term = choice_.follow(pick, in_heavy[pick].rank);
        if (term == none) continue;
        const auto [h, l] = group.terms[term];
        in_heavy[pick].position = h;
        in_light[pick] = {l, Picks::digit(in_heavy[pick].rank, light[l])};
      }
      meter_.spend(30 * (group.terms.size() + group.picks.size()));
    }
  }

  // Of one value. No table with more could have been noted.
  static double most_terms(const Node& node) {
    return std::min<double>(double(node.heavy->size) * node.light->size, none);
  }

  span<Group> grouped(u64 values) {
    group_at_.resize(std::max<u64>(group_at_.size(), values), none);
    u32 count = 0;
    for (u32 pick = 0; pick < picks_.size(); ++pick) {
      if (picks_.is_lost(pick)) continue;
      const u64 position = pending_.back()[pick].position;
      if (group_at_[position] == none) {
        if (count == groups_.size()) groups_.emplace_back();
        groups_[count].position = position;
        groups_[count].picks.clear();
        groups_[count].terms.clear();
        group_at_[position] = count++;
      }
      groups_[group_at_[position]].picks.push_back(pick);
    }
    return {groups_.data(), count};
  }
};

}  // namespace ranksat
