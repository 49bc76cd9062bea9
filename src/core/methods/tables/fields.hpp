// Parities and linear constraints in a state. Each has a *field* for its partial sum, from the
// leaves of its variables up to the join at which the last of them meet.
#pragma once

#include "model/clauses.hpp"
#include "model/tree.hpp"

namespace ranksat {

// The coefficients of the true literals add up to least..most, for a parity modulo two.
struct Sum {
  static constexpr i64 most_total = i64{1} << 61;

  vector<std::pair<i64, int>> terms;  // the coefficients are positive; no variable occurs twice
  i64 least, most;
  bool is_parity;

  i64 checked_total(const Clauses& clauses) const {
    i64 total = 0;
    for (auto [coefficient, literal] : terms) {
      clauses.checked_code(literal);
      require(coefficient > 0 && coefficient < most_total - total, "bad coefficient");
      total += coefficient;
    }
    require(total && 0 <= least && least <= most && most <= total, "bad range");
    return total;
  }
};

class Fields {
 public:
  struct Field {
    i64 least, most, total;
    u32 width;
    bool is_parity;

    u64 mask() const { return (u64{1} << width) - 1; }

    // The sums that cannot fail any more, whatever is outside, are all stored as `least`.
    i64 stored(i64 sum, i64 outside) const {
      return sum < least || sum > most - outside ? sum : outside ? least : 0;
    }
    bool has_failed(i64 sum, i64 outside) const { return (sum < least - outside) | (sum > most); }

    // Log2 of how many values it can have.
    double bits(i64 outside) const {
      if (!outside || outside == total) return 0;
      if (is_parity) return 1;
      const i64 alive = std::min(most, total - outside) - std::max<i64>(least - outside, 0);
      return std::log2(1 + alive - std::max<i64>(most - outside - least, 0));
    }
  };

  // At a join, the light child's field is added to the heavy child's. Places are bits of a state.
  struct Update {
    u32 field, place;
    u32 source;   // the place in the light child or, at a leaf, whether the literal is negative
    i64 outside;  // the total of the terms that are not below this node
  };

  vector<Field> fields;
  Lists<Update> updates;  // of each node
  vector<u32> words;      // that its fields take
  vector<float> bits;     // log2 of how many values they can have together

  Fields(const vector<Sum>& sums, const Clauses& clauses, const PostOrder& tree, Meter& meter)
      : open_(sums.size()) {
    for (const Sum& sum : sums) {
      const i64 total = sum.checked_total(clauses);
      const u64 largest = sum.is_parity ? 1 : sum.most == total ? sum.least : sum.most;
      fields.push_back(
          {sum.least, sum.most, total, u32(std::bit_width(largest | 1)), sum.is_parity});
    }
    const auto terms = Lists<Term>::grouped(clauses.variables, meter, [&](auto emit) {
      for (u32 field = 0; field < sums.size(); ++field)
        for (auto [coefficient, literal] : sums[field].terms)
          emit(variable_of(literal), {field, literal < 0, coefficient});
    });
    for (u32 node = 0; node < tree.size(); ++node) {
      if (!tree.is_leaf(node)) join();
      else
        begin_path(tree.original[node] < clauses.variables ? terms[tree.original[node]]
                                                           : span<Term>());
      finish_node(meter);
    }
    open_ = {};
  }

 private:
  struct Term {
    u32 field;
    bool is_negative;
    i64 coefficient;
  };
  struct Place {
    u32 at, width;
  };
  // A field keeps its place while the heavy path lasts.
  struct Path {
    vector<u32> fields;  // that have been open on it
    vector<Place> free;
    u32 used = 0;
    double bits = 0;
  };
  struct Open {
    u32 depth, place;
    i64 outside;
  };

  vector<Path> paths_;         // the one at hand is the last
  vector<vector<Open>> open_;  // for each field, the paths on which it is open

  void begin_path(span<const Term> terms) {
    paths_.emplace_back();
    for (auto [field, is_negative, coefficient] : terms) add(field, is_negative, coefficient);
  }

  void join() {
    const Path light = std::move(paths_.back());
    paths_.pop_back();
    for (u32 field : light.fields) {
      if (open_[field].empty()) continue;
      const Open own = open_[field].back();
      open_[field].pop_back();
      add(field, own.place, fields[field].total - own.outside);
    }
  }

  void add(u32 field, u32 source, i64 inside) {
    Path& path = paths_.back();
    vector<Open>& open = open_[field];
    if (open.empty() || open.back().depth != paths_.size()) {
      open.push_back({u32(paths_.size()), place_for(fields[field].width), fields[field].total});
      path.fields.push_back(field);
    }
    Open& own = open.back();
    path.bits += fields[field].bits(own.outside - inside) - fields[field].bits(own.outside);
    own.outside -= inside;
    updates.items.push_back({field, own.place, source, own.outside});
  }

  // No field straddles two words.
  u32 place_for(u32 width) {
    Path& path = paths_.back();
    const auto found = std::find_if(path.free.rbegin(), path.free.rend(),
                                    [&](Place place) { return place.width == width; });
    if (found != path.free.rend()) {
      const u32 at = std::exchange(*found, path.free.back()).at;
      path.free.pop_back();
      return at;
    }
    if (path.used % 64 + width > 64) path.used += 64 - path.used % 64;
    return std::exchange(path.used, path.used + width);
  }

  void finish_node(Meter& meter) {
    Path& path = paths_.back();
    updates.close();
    for (const Update& update : updates[updates.size() - 1]) {
      meter.spend(100);
      if (update.outside) continue;
      path.free.push_back({update.place, fields[update.field].width});
      open_[update.field] = {};
    }
    words.push_back((path.used + 63) / 64);
    bits.push_back(std::max(path.bits, 0.0));
    meter.spend(20);
  }
};

}  // namespace ranksat
