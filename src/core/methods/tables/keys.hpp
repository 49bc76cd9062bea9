// The keys of a node. A join takes the heavy child's keys in batches, word by word, so that each
// thing that a light key does to them is one vector loop.
#pragma once

#include "methods/tables/shape.hpp"

namespace ranksat {

inline u64 bit_at(const u64* words, u32 bit) { return words[bit / 64] >> bit % 64 & 1; }
inline void set_bit(u64* words, u32 bit) { words[bit / 64] |= u64{1} << bit % 64; }

class KeyJoin {
 public:
  explicit KeyJoin(const Shape& shape) : shape_(shape) {}

  // Adds the key of a variable's literal, or of a clause. False if it has failed already.
  bool add_leaf(u32 node, u32 sign, States& keys) const {
    const Shape::Layout layout = shape_.layout(node);
    u64* key = keys.bits.extend(keys.words);
    std::fill_n(key, keys.words, 0);
    const u32 bit = shape_.classes_at(node).leaf_bit[sign];
    bool is_alive = bit != none || shape_.is_variable(node) || shape_.plan;
    if (bit != none) set_bit(key + (shape_.is_variable(node) ? 0 : layout.needs), bit);
    for (const Fields::Update& update : shape_.fields.updates[node]) {
      i64 sum = update.source == sign ? update.inside : 0;
      if (!update.is_parity || update.is_last) {
        is_alive &= update.alive.has(sum);
        sum = update.stored(sum);
      }
      key[layout.fields + update.place / 64] |= u64(sum) << update.place % 64;
    }
    keys.size += is_alive;
    keys.bits.truncate(size_t{keys.size} * keys.words);
    return is_alive;
  }

  void begin(u32 node, const States& light, Meter& meter) {
    prepare(node, light.size);
    meter.spend(4 * (heavy_classes_->down.size() + raised_.size() / 8));
    for (u32 at = 0; at < light.size; ++at) find_effect(at, light[at], meter);
  }

  // Numbers the keys of the pairs with the heavy keys from..to, in the join that has begun:
  // `joined[light * heavies + heavy]`, which is none if that pair has failed.
  // `rule_out(light, first heavy, count, is_dead)` may fail more.
  // If some clauses are soft, `paid` gets what each pair pays for those that it leaves false.
  void join(const States& heavy, u32 from, u32 to, const States& light, States& keys, u32* joined,
            u64* paid, auto rule_out, Meter& meter) {
    const size_t heavies = to - from;
    std::swap(keys, numbering_.states);
    numbering_.reset(own_.words, std::min(heavies * light.size, heavies + light.size));
    const u64 work =
        own_.words + raises_.size() + charges_.size() + shape_.fields.updates[node_].size() / 2;
    for (u32 first = from; first < to; first += Numbering::batch_size) {
      const u32 count = std::min(to - first, Numbering::batch_size);
      vectorised([&] { load(heavy[first], heavy.words, count); });
      meter.spend((4 + count / 2) * (heavy.words + own_.words + heavy_classes_->up.size() +
                                     light_classes_->across.size()));
      for (u32 at = 0; at < light.size; ++at) {
        vectorised([&] { combine(at, light[at], count); });
        if (paid) std::copy_n(paid_.data(), count, paid + size_t{at} * heavy.size + first);
        rule_out(at, first, count, is_dead_.data());
        numbering_.number(keys_.data(), is_dead_.data(), count,
                          joined + size_t{at} * heavy.size + first, meter);
        meter.spend(30 + (4 + count / 2) * (work + raised_count_));
      }
    }
    std::swap(keys, numbering_.states);
  }

 private:
  using Column = Numbering::Column;

  const Shape& shape_;
  u32 node_ = 0, raised_count_ = 0;
  Shape::Layout own_, heavy_, light_;
  const NodeClasses *heavy_classes_, *light_classes_;
  // A class of the heavy child's needs stays in its bit, is raised to another, or is due: nothing
  // outside this node can satisfy it.
  vector<u64> stays_, is_due_;
  vector<Move> raises_;
  // The class of a soft clause is paid for instead, when it is due.
  struct Origin {
    u32 bit = none;
    u64 cost = 0;
  };
  vector<Origin> charges_;  // the heavy child's bits
  vector<Origin> raised_;   // for each class of the light child's needs, the node's, or none
  // For each light key: bits of the node's key, and the heavy needs that it meets.
  States added_, meets_;
  vector<Column> loaded_, offers_, base_, keys_;
  Column is_dead_, paid_;
  Numbering numbering_;

  void prepare(u32 node, u32 lights) {
    const u32 heavy = shape_.tree.heavy(node), light = shape_.tree.light(node);
    node_ = node;
    std::tie(own_, heavy_, light_) =
        std::tuple(shape_.layout(node), shape_.layout(heavy), shape_.layout(light));
    heavy_classes_ = &shape_.classes_at(heavy);
    light_classes_ = &shape_.classes_at(light);
    invert_heavy_needs();
    raised_.assign(64 * light_classes_->expectation_words, {});
    shape_.for_each_origin(*light_classes_,
                           [&](u32 here, u32 above, u64 cost) { raised_[here] = {above, cost}; });
    added_.reset(own_.words, lights);
    meets_.reset(stays_.size(), lights);
    const size_t words = std::max({own_.words, heavy_.words, light_.words, 1u});
    if (words > keys_.size())
      for (vector<Column>* columns : {&loaded_, &offers_, &base_, &keys_}) columns->resize(words);
  }

  // The last move to a bit says where its class comes from.
  void invert_heavy_needs() {
    stays_.assign(heavy_classes_->expectation_words, ~u64{0});
    is_due_.assign(stays_.size(), 0);
    raises_.clear();
    charges_.clear();
    shape_.for_each_origin(*heavy_classes_, [&](u32 here, u32 above, u64 cost) {
      if (here / 64 >= stays_.size()) return;
      const u64 bit = u64{1} << here % 64;
      stays_[here / 64] &= ~bit;
      is_due_[here / 64] &= ~bit;
      if (above != none) raises_.push_back({here, 64 * own_.needs + above});
      else if (cost) charges_.push_back({here, cost});
      else is_due_[here / 64] |= bit;
    });
  }

  i64 summand(const u64* light, const Fields::Update& update) const {
    return light[light_.fields + update.source / 64] >> update.source % 64 & update.mask();
  }

  void find_effect(u32 at, const u64* key, Meter& meter) {
    const auto up = shape_.moves_of(light_classes_->up),
               across = shape_.moves_of(heavy_classes_->across);
    for (auto [from, to] : up)
      if (bit_at(key, from)) set_bit(added_[at], to);
    for (auto [from, to] : across)
      if (bit_at(key, from)) set_bit(meets_[at], to);
    for (const Fields::Update& update : shape_.fields.updates[node_])
      if (update.is_parity && summand(key, update)) set_bit(added_[at] + own_.fields, update.place);
    meter.spend(10 + 2 * (up.size() + across.size()));
  }

  static void move_bits(const vector<Column>& in, span<const Move> moves, vector<Column>& out,
                        u32 count) {
    for (auto [from, to] : moves) {
      if (from == none) continue;
      const u64* source = in[from / 64].data();
      u64* target = out[to / 64].data();
      for (size_t i = 0; i < count; ++i) target[i] |= (source[i] >> from % 64 & 1) << to % 64;
    }
  }

  // Transposes a batch of heavy keys, and does to it all that no light key changes.
  [[gnu::always_inline]] void load(const u64* keys, size_t words, u32 count) {
    for (u32 word = 0; word < heavy_.words; ++word)
      for (size_t i = 0; i < count; ++i) loaded_[word][i] = keys[i * words + word];
    for (u32 word = 0; word < own_.words; ++word) {
      const bool is_field = word >= own_.fields;
      const u32 from = is_field ? word - own_.fields + heavy_.fields : word;
      const bool is_copied =
          is_field ? from < heavy_.words : word < std::min(own_.needs, heavy_.needs);
      if (is_copied) std::copy_n(loaded_[from].data(), count, base_[word].data());
      else std::fill_n(base_[word].data(), count, 0);
    }
    const auto up = shape_.moves_of(heavy_classes_->up);
    for (auto [_, to] : up)
      for (size_t i = 0; i < count && to / 64 < own_.needs; ++i)
        base_[to / 64][i] &= ~(u64{1} << to % 64);
    move_bits(loaded_, up, base_, count);
    for (u32 word = 0; word < light_classes_->expectation_words; ++word)
      std::fill_n(offers_[word].data(), count, 0);
    move_bits(loaded_, shape_.moves_of(light_classes_->across), offers_, count);
  }

  [[gnu::always_inline]] void combine(u32 at, const u64* light, u32 count) {
    std::fill_n(is_dead_.data(), count, 0);
    if (!shape_.costs.empty()) std::fill_n(paid_.data(), count, 0);
    for (u32 word = 0; word < std::max(own_.words, 1u); ++word) {
      const u64 added = added_[at][word], kept = word < own_.fields  ? ~added
                                                 : word < own_.words ? ~u64{0}
                                                                     : 0;
      const u64* base = base_[word].data();
      u64* key = keys_[word].data();
      for (size_t i = 0; i < count; ++i) key[i] = (base[i] & kept) ^ added;
    }
    raise_heavy_needs(meets_[at], count);
    raise_light_needs(light + light_.needs, count);
    for (const Fields::Update& update : shape_.fields.updates[node_]) {
      const i64 added = update.is_parity ? 0 : summand(light, update);
      if (added || !update.ignores_zero) add_to_field(update, added, count);
    }
  }

  [[gnu::always_inline]] void raise_heavy_needs(const u64* met, u32 count) {
    u64* is_dead = is_dead_.data();
    for (u32 word = 0; word < stays_.size(); ++word) {
      const u64 *need = loaded_[heavy_.needs + word].data(), due = is_due_[word] & ~met[word];
      for (size_t i = 0; i < count; ++i) is_dead[i] |= need[i] & due;
      if (own_.needs + word >= own_.fields) continue;
      u64 *key = keys_[own_.needs + word].data(), staying = stays_[word] & ~met[word];
      for (size_t i = 0; i < count; ++i) key[i] |= need[i] & staying;
    }
    for (auto [from, to] : raises_) {
      const Move move{64 * heavy_.needs + from, to};
      if (!bit_at(met, from)) move_bits(loaded_, {&move, 1}, keys_, count);
    }
    for (auto [bit, cost] : charges_)
      if (!bit_at(met, bit))
        pay(loaded_[heavy_.needs + bit / 64].data(), bit % 64, true, cost, count);
  }

  // Where a bit has this value.
  [[gnu::always_inline]] void pay(const u64* words, u32 bit, bool value, u64 cost, u32 count) {
    u64* paid = paid_.data();
    for (size_t i = 0; i < count; ++i) paid[i] += (words[i] >> bit & 1) == value ? cost : 0;
  }

  [[gnu::always_inline]] void raise_light_needs(const u64* needs, u32 count) {
    raised_count_ = 0;
    for (u32 word = 0; word < light_classes_->expectation_words; ++word)
      for (u64 left = needs[word]; left; left &= left - 1, ++raised_count_) {
        const u32 bit = std::countr_zero(left);
        const auto [above, cost] = raised_[64 * word + bit];
        const u64* offer = offers_[word].data();
        if (above == none && cost) {
          pay(offer, bit, false, cost, count);
          continue;
        }
        u64* target = above == none ? is_dead_.data() : keys_[own_.needs + above / 64].data();
        for (size_t i = 0; i < count; ++i) target[i] |= (~offer[i] >> bit & 1) << above % 64;
      }
  }

  [[gnu::always_inline]] void add_to_field(Fields::Update update, i64 added, u32 count) {
    const u64 shift = update.place % 64, mask = update.mask();
    u64 *key = keys_[own_.fields + update.place / 64].data(), *is_dead = is_dead_.data();
    for (size_t i = 0; i < count; ++i) {
      const i64 sum = (key[i] >> shift & mask) + added;
      is_dead[i] |= !update.alive.has(sum);
      key[i] = (key[i] & ~(mask << shift)) | u64(update.stored(sum)) << shift;
    }
  }
};

}  // namespace ranksat
