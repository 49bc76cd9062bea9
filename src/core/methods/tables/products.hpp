// The innermost loops of the recurrence: adding to a table the products of its children's values.
#pragma once

#include "methods/tables/entries.hpp"

namespace ranksat {

template <class Kernel>
struct Products {
  const Shape& shape;
  const EntryJoin& pairs;
  const Entries &own, &heavy, &light;
  const Kernel kernel;
  const u32 node;

  // The table is made in pieces: group by group, or else each from all pairs. There is then one for
  // each thread or, if the pairs are few and their rows long, so many that each stays in the cache.
  void add_all(Team& team, Meter& meter) const {
    if (!own.size) return;
    if (own.groups.is_inherited && !shape.plan && shape.is_hidden.empty())
      return team.run(own.groups.size(), meter,
                      [&](u32 group, u32, Meter& its) { add_group(group, its); });
    const double affordable = own.size / (row_per_pair * heavy.count * light.size + 1);
    const u64 pieces = std::max<u64>(
        team.size, shape.plan ? 1 : std::min(own.size * kernel.work / cached_work, affordable));
    team.run(pieces, meter, [&](size_t piece, u32, Meter& its) { add_piece(piece, pieces, its); });
  }

 private:
  static constexpr u32 block = 1024;  // heavy entries, whose values stay in the cache
  static constexpr double cached_work = 4096, row_per_pair = 32;

  void clear(u64 first, u64 end, Meter& meter) const {
    for (; first < end; first += fill_piece) {
      kernel.clear(first, std::min(end - first, fill_piece));
      meter.spend(std::min(end - first, fill_piece) * kernel.work / 2);
    }
  }

  void add_group(u32 group, Meter& meter) const {
    auto start = [&](u32 entry) -> i64 {
      return !shape.axis ? entry : entry < own.count ? own.rows[entry].start : own.size;
    };
    const Range mine{start(own.groups.first(group)), start(own.groups.ends[group]) - 1};
    add_pairs(heavy.groups.first(group), heavy.groups.ends[group], mine, meter);
  }

  void add_piece(u64 piece, u64 pieces, Meter& meter) const {
    if (shape.plan) return add_cells(piece, pieces, meter);
    const Range mine{i64(own.size / pieces * piece),
                     i64(piece + 1 < pieces ? own.size / pieces * (piece + 1) : own.size) - 1};
    add_pairs(0, heavy.count, mine, meter);
  }

  // Makes these values, from the pairs with the heavy entries from..to.
  void add_pairs(u32 from, u32 to, Range mine, Meter& meter) const {
    clear(mine.first, mine.last + 1, meter);
    for (u32 first = from; first < to; first += block)
      for (u32 l = 0; l < light.count; ++l) {
        const u32 end = std::min(first + block, to);
        if (shape.axis) add_rows(l, first, end, mine, meter);
        else add_values(l, first, end, mine, meter);
      }
  }

  const u32* joined(size_t l) const { return pairs.joined.data() + l * heavy.count; }

  // The kernel for one pair, which may have to pay for soft clauses.
  Kernel kernel_for(size_t l, u32 h, const Kernel& plain) const {
    if constexpr (requires { plain.charged(0); })
      if (const u64* paid = pairs.paid.data()) return plain.charged(paid[l * heavy.count + h]);
    return plain;
  }

  [[gnu::noinline]] void add_values(u32 l, u32 first, u32 end, Range mine, Meter& meter) const {
    if (kernel.is_zero(l)) return;
    const Kernel local = kernel;
    const u32* entries = joined(l);
    u32 live[block], count = 0;  // found first, so that no branch has to be guessed
    for (u32 h = first; h < end; ++h) {
      live[count] = h;
      count += u64(entries[h] - mine.first) < mine.size();
    }
    for (u32 at = 0; at < count; ++at)
      kernel_for(l, live[at], local).add(entries[live[at]], live[at], l, meter);
    meter.spend(10 + (end - first) + count * (2 + local.work));
  }

  [[gnu::noinline]] void add_rows(u32 l, u32 first, u32 end, Range mine, Meter& meter) const {
    const i64 floor = shape.window(node).floor;
    for (u64 at = 0; at < light.rows[l].size(); ++at) {
      if (kernel.is_zero(light.rows[l].start + at)) continue;
      for (u32 h = first; h < end; ++h)
        if (const u32 entry = joined(l)[h]; entry != none)
          add_row(kernel_for(l, h, kernel), own.rows[entry], heavy.rows[h],
                  light.rows[l].first + at, light.rows[l].start + at, floor, mine, meter);
    }
    meter.spend(light.rows[l].size() + (end - first));
  }

  // Adds a heavy row, times one light value and shifted by that value's sum.
  void add_row(const Kernel& by, Entries::Rows to, Entries::Rows from, i64 shift, size_t l,
               i64 floor, Range mine, Meter& meter) const {
    const i64 place = to.start - to.first,
              source = from.start - from.first - shift;  // of the sum 0
    const i64 first = std::max({from.first + shift, to.first, mine.first - place});
    const i64 last = std::min({from.last + shift, to.last, mine.last - place});
    if (first <= last) by.add_row(place + first, source + first, l, last - first + 1, meter);
    if (mine.has(to.start))
      for (i64 sum = std::max(from.first + shift, floor);
           sum <= std::min(from.last + shift, to.first - 1); ++sum)
        by.add(to.start, source + sum, l, meter);
    meter.spend(8 + std::max<i64>(last - first + 1, 0) * kernel.work);
  }

  // With a plan, each pair of entries takes all its steps.
  void add_cells(u64 piece, u64 pieces, Meter& meter) const {
    const u64 first = own.cells * piece / pieces, end = own.cells * (piece + 1) / pieces;
    const u64 supplies = shape.plan->supplies_at(node), from = first - first % supplies,
              to = end - end % supplies;
    for (size_t entry = 0; entry < own.count; ++entry) {
      const Entries::Rows row = shape.axis ? own.rows[entry] : Entries::Rows{{}, entry * own.cells};
      clear(row.start + from * row.size(), row.start + to * row.size(), meter);
    }
    for (size_t l = 0; l < light.count; ++l)
      for (size_t h = 0; h < heavy.count; ++h) {
        const size_t entry = joined(l)[h];
        if (entry == none) continue;
        auto add_value = [&meter, local = kernel, o = entry * own.cells, h = h * heavy.cells,
                          l = l * light.cells](size_t cell, size_t light_cell, size_t heavy_cell) {
          local.add(o + cell, h + heavy_cell, l + light_cell, meter);
        };
        auto add_cell = [&](size_t cell, size_t light_cell, size_t heavy_cell) {
          convolve(row_of(own, entry, cell), row_of(heavy, h, heavy_cell),
                   row_of(light, l, light_cell), meter);
        };
        if (shape.axis) pairs.steps.for_each(first, end, 0, meter, add_cell);
        else pairs.steps.for_each(first, end, 2 + kernel.work, meter, add_value);
      }
  }

  static Entries::Rows row_of(const Entries& table, size_t entry, size_t cell) {
    Entries::Rows row = table.rows[entry];
    row.start += cell * row.size();
    return row;
  }

  void convolve(Entries::Rows to, Entries::Rows from, Entries::Rows by, Meter& meter) const {
    for (u64 at = 0; at < by.size(); ++at)
      if (!kernel.is_zero(by.start + at))
        add_row(kernel, to, from, by.first + at, by.start + at, shape.window(node).floor,
                {0, i64(own.size)}, meter);
  }
};

}  // namespace ranksat
