// A join changes few bits of a key, so keys that differ in the others never merge. A large table is
// sorted into *groups* by bits that its next joins leave alone. Each group is then joined by
// itself: within the cache, and on any thread.
#pragma once

#include "methods/tables/shape.hpp"

namespace ranksat {

struct Groups {
  vector<u32> ends;           // of each one's keys; empty if the table has no groups
  u32 last_node = 0;          // of the joins that keep them apart
  bool is_inherited = false;  // each comes from the heavy child's group in the same place

  u32 size() const { return ends.size(); }
  u32 first(u32 group) const { return group ? ends[group - 1] : 0; }
};

class Grouping {
 public:
  explicit Grouping(const Shape& shape) : shape_(shape) {}

  // If a node has many keys in no groups, or in overgrown ones, and some bits tell them apart for
  // long enough: sorts them, and renumbers the pairs that lead to them.
  void regroup(u32 node, States& keys, Groups& groups, span<u32> joined, Meter& meter) {
    require(shape_.group_size, "groups cannot be empty");
    const u64 lasting = node < groups.last_node ? groups.size() : 1;
    if (keys.size < overgrown * lasting * shape_.group_size) return;
    const u32 last_node = choose_bits(node, keys, meter);
    if (last_node == none) return;
    groups = {vector<u32>(std::bit_floor(2 * u64{keys.size} / shape_.group_size)), last_node};
    places_.resize(keys.size);
    in_pieces(keys.size, 3 * keys.words, meter, [&](size_t key) {
      ++groups.ends[places_[key] = hash(keys[key]) & (groups.size() - 1)];
    });
    std::exclusive_scan(groups.ends.begin(), groups.ends.end(), groups.ends.begin(), 0u);
    sorted_.resize(keys.bits.size());
    in_pieces(keys.size, 3 * keys.words, meter, [&](size_t key) {
      places_[key] = groups.ends[places_[key]]++;
      for (u32 word = 0; word < keys.words; ++word)
        sorted_[size_t{places_[key]} * keys.words + word] = keys[key][word];
    });
    std::swap(keys.bits, sorted_);
    in_pieces(joined.size(), 2, meter, [&](size_t pair) {
      if (joined[pair] != none) joined[pair] = places_[joined[pair]];
    });
    groups.ends.erase(std::unique(groups.ends.begin(), groups.ends.end()), groups.ends.end());
  }

 private:
  static constexpr u64 overgrown = 4;                      // times the size of a group
  static constexpr u32 fewest_joins = 3, most_joins = 64;  // for which groups are to last
  static constexpr u32 sample_size = 256;

  const Shape& shape_;
  vector<u64> mask_;  // the chosen bits
  Buffer<u32> places_;
  Buffer<u64> sorted_;

  static void in_pieces(size_t count, u64 work_each, Meter& meter, auto visit) {
    for (size_t first = 0; first < count; first += fill_piece) {
      const size_t end = std::min(first + fill_piece, count);
      for (size_t at = first; at < end; ++at) visit(at);
      meter.spend((end - first) * work_each);
    }
  }

  u64 hash(const u64* key) const {
    u64 mixed = 0;
    for (u32 word = 0; word < mask_.size(); ++word)
      mixed = scramble(mixed + (key[word] & mask_[word]));
    return mixed;
  }

  // Looks ahead until the bits that are left make too large groups. Returns the last join, or none.
  u32 choose_bits(u32 node, const States& keys, Meter& meter) {
    mask_.assign(shape_.layout(node).words, ~u64{0});
    u32 last = node, joins = 0;
    for (u32 next = join_above(node); next != none && joins < most_joins; next = join_above(last)) {
      const vector<u64> before = mask_;
      drop_changed_bits(shape_.layout(node), next);
      meter.spend(50 * sample_size * keys.words);
      if (typical_group(keys) > shape_.group_size) {
        mask_ = before;
        break;
      }
      last = next;
      ++joins;
    }
    return joins < fewest_joins ? none : last;
  }

  // None unless the node is its heavy child.
  u32 join_above(u32 node) const {
    u32 next = node + 1;
    while (next < shape_.tree.size() && !shape_.tree.holds(next, node)) ++next;
    return next < shape_.tree.size() && next > node + 1 ? next : none;
  }

  // The size of a random key's group, from how many pairs of a sample share one.
  double typical_group(const States& keys) const {
    std::array<u64, sample_size> hashes;
    for (u32 at = 0; at < sample_size; ++at) hashes[at] = hash(keys[scramble(at) % keys.size]);
    std::ranges::sort(hashes);
    double pairs = 0;
    for (u32 at = 1, run = 0; at < sample_size; ++at)
      pairs += run = hashes[at] == hashes[at - 1] ? run + 1 : 0;
    return keys.size * pairs / (sample_size * (sample_size - 1) / 2);
  }

  // Each bit that KeyJoin may write at this join, or that it leaves out. `own` is the mask's
  // layout.
  void drop_changed_bits(Shape::Layout own, u32 join) {
    const NodeClasses &heavy = shape_.classes_at(shape_.tree.heavy(join)),
                      &light = shape_.classes_at(shape_.tree.light(join));
    const Shape::Layout next = shape_.layout(join);
    const span<u64> all(mask_), supply = all.first(own.needs), fields = all.subspan(own.fields),
                                needs = all.subspan(own.needs, own.fields - own.needs);
    auto drop = [](span<u64> part, u32 place, u64 bits = 1) {
      if (place / 64 < part.size()) part[place / 64] &= ~(bits << place % 64);
    };
    auto drop_words_from = [](span<u64> part, size_t first) {
      std::ranges::fill(part.subspan(std::min(first, part.size())), 0);
    };
    drop_words_from(supply, next.needs);
    drop_words_from(needs, next.fields - next.needs);
    drop_words_from(fields, next.words - next.fields);
    for (const NodeClasses* child : {&heavy, &light}) {
      for (Move move : shape_.moves_of(child->up)) drop(supply, move.to);
      for (Move move : shape_.moves_of(child->down)) drop(needs, move.from);
    }
    for (Move move : shape_.moves_of(heavy.down)) drop(needs, move.to);
    for (Move move : shape_.moves_of(heavy.across)) drop(needs, move.to);
    for (const Fields::Update& update : shape_.fields.updates[join])
      drop(fields, update.place, update.mask());
  }
};

}  // namespace ranksat
