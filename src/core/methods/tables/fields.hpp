// Parities and linear constraints in a state. Each has a *field* for its partial sum, from the
// leaves of its variables up to the join at which the last of them meet.
#pragma once

#include "methods/tables/sums.hpp"
#include "model/tree.hpp"

namespace ranksat {

class Fields {
 public:
  // At a join, the light child's field is added to the heavy child's. Places are bits of a state.
  struct Update : Prospects {
    u32 place;
    u32 source;  // the place in the light child or, at a leaf, whether the literal is negative
    i64 inside;  // the total of the terms below this node
    u8 width;
    bool is_parity, is_last;
    bool ignores_zero = false;  // adding that changes no field, and fails none

    u64 mask() const { return (u64{1} << width) - 1; }
    i64 stored(i64 sum) const { return !safe.has(sum) ? sum : is_last ? 0 : safe.first; }
  };

  Lists<Update> updates;  // of each node
  vector<u32> words;      // that its fields take
  vector<float> bits;     // log2 of how many values they can have together

  Fields(vector<Sum> sums, u32 variables, const PostOrder& tree, Meter& meter)
      : sums_(std::move(sums)), open_(sums_.size()) {
    const auto terms = Lists<Term>::grouped(variables, meter, [&](auto emit) {
      for (u32 field = 0; field < sums_.size(); ++field)
        for (auto [code, portion] : sums_[field].terms) emit(code / 2, {field, code % 2, portion});
    });
    for (u32 node = 0; node < tree.size(); ++node) {
      if (!tree.is_leaf(node)) join();
      else begin_path(tree.original[node] < variables ? terms[tree.original[node]] : span<Term>());
      finish_node(meter);
    }
    for (const Sum& sum : std::exchange(sums_, {})) sum.require_all_checked();
    open_ = {};
  }

 private:
  struct Term {
    u32 field, is_negative;
    Portion portion;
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
    Portion inside = {};
    double bits = 0;
  };

  vector<Sum> sums_;
  vector<Path> paths_;         // the one at hand is the last
  vector<vector<Open>> open_;  // for each field, the paths on which it is open

  void begin_path(span<const Term> terms) {
    paths_.emplace_back();
    for (auto [field, is_negative, portion] : terms) add(field, is_negative, portion);
  }

  void join() {
    const Path light = std::move(paths_.back());
    paths_.pop_back();
    for (u32 field : light.fields) {
      if (open_[field].empty()) continue;
      const Open own = open_[field].back();
      open_[field].pop_back();
      add(field, own.place, own.inside);
    }
  }

  void add(u32 field, u32 source, Portion portion) {
    Path& path = paths_.back();
    Sum& sum = sums_[field];
    vector<Open>& open = open_[field];
    const u8 width = std::bit_width(u64(sum.largest() | 1));
    if (open.empty() || open.back().depth != paths_.size()) {
      open.push_back({u32(paths_.size()), place_for(width)});
      path.fields.push_back(field);
    }
    Open& own = open.back();
    own.inside = own.inside + portion;
    Update update{sum.at(own.inside),
                  own.place,
                  source,
                  own.inside.total,
                  width,
                  sum.is_parity,
                  own.inside.total == sum.total()};
    update.ignores_zero =
        !update.is_last &&
        (sum.is_parity || (!sum.has_checks() && !update.alive.first && update.safe.size() <= 1));
    updates.items.push_back(update);
    const u64 values = update.alive.size() -
                       std::min(std::max<u64>(update.safe.size(), 1) - 1, update.alive.size());
    path.bits -= own.bits;
    own.bits = update.is_last ? 0 : sum.is_parity ? 1 : std::log2(std::max<u64>(values, 1));
    path.bits += own.bits;
    if (update.is_last) open = {};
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
      if (update.is_last) path.free.push_back({update.place, update.width});
    }
    words.push_back((path.used + 63) / 64);
    bits.push_back(std::max(path.bits, 0.0));
    meter.spend(20);
  }
};

}  // namespace ranksat
