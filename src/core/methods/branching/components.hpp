// Splits what a partial assignment leaves of a formula into connected components, and keeps them on
// a stack. No clause may be a tautology or repeat a literal.
#pragma once

#include "model/clauses.hpp"
#include "runtime/vectorise.hpp"

namespace ranksat {

class Components {
 public:
  // A height of the stack, to return to.
  struct Mark {
    u32 count = 0;
    size_t pool_size = 0;
  };

  // What the latest split found besides components, without the hidden variables.
  Buffer<u32> true_literals, free_variables;

  Components(const Clauses& clauses, const vector<bool>& hidden, Meter& meter)
      : variables_(clauses.variables),
        hidden_(hidden.begin(), hidden.end()),
        has_hidden_(std::ranges::count(hidden, true)),
        load_(2 * variables_),
        sets_(variables_),
        part_of_(variables_),
        is_open_(variables_ / 64 + 1),
        is_unreached_(variables_ / 64 + 1),
        queue_(variables_) {
    for (Buffer<u32>* list : {&true_literals, &free_variables, &open_})
      list->reserve(variables_ + 1);
    list_partners(clauses, meter);
    list_long_clauses(clauses, meter);
  }

  u32 size() const { return stack_.size(); }
  Mark mark() const { return {size(), pool_.size()}; }
  span<u32> variables_of(u32 index) const { return variables_of(stack_[index]); }
  bool is_hidden(u32 variable) const { return hidden_[variable]; }

  // The open clauses with this literal, of which a binary one counts as 1 and longer ones for less.
  // It holds from the split that made the literal's component until that is split itself.
  float load(u32 code) const { return float(i64(load_[code])) / weights[2]; }

  void return_to(Mark mark) {
    stack_.resize(mark.count);
    pool_.truncate(mark.pool_size);
  }

  // Makes the whole formula the only component.
  void restart() {
    return_to({});
    stack_.push_back({0, variables_, long_clauses_.size()});
    for (u32 count : {variables_, long_clauses_.size()}) {
      u32* numbers = pool_.extend(count);
      std::iota(numbers, numbers + count, 0);
    }
  }

  // Appends the variables and the shortened clauses, as gaps between their numbers, seven bits to
  // a byte.
  void write_key(u32 index, Buffer<char>& keys, Meter& meter) const {
    constexpr size_t most_bytes_each = 5;
    const Component& component = stack_[index];
    char* end = keys.extend(most_bytes_each * (component.variables + component.clauses));
    u32 previous = 0;
    auto write = [&](u32 number, bool is_wanted) {
      u32 gap = is_wanted ? number - previous : 0;
      previous += gap;
      for (; gap >= 128; gap >>= 7) *end++ = char(gap | 128);
      *end = char(gap);
      end += is_wanted;
    };
    for (u32 variable : variables_of(component)) write(variable, true);
    for (u32 clause : clauses_of(component))
      write(variables_ + (clause & ~shortened), clause & shortened);
    keys.truncate(end - keys.data());
    meter.spend(250 + 4 * (component.variables + component.clauses));
  }

  // Pushes the parts of a component under the solver's values, the smallest first.
  //
  // A hidden variable that is left with one sign can satisfy its clauses at no cost to any other.
  // It is left out with them. The values say so during the split, and are then restored.
  void split(u32 index, std::int8_t* value, Meter& meter) {
    const Component whole = stack_[index];
    sort_out(variables_of(whole), value);
    work_ = 300 + 6 * whole.variables;
    span<const u32> clauses = clauses_of(whole);
    do {
      vectorised([this] { link_binary_clauses(); });  // for the instruction that counts bits
      clauses = weigh_long_clauses(clauses, value);
    } while (has_hidden_ && set_pure_literals(value));
    drop_free_variables();
    if (groups_ > 1) link_long_clauses_if_worthwhile(value);
    if (groups_ == 1) push_whole();
    else push_parts(value);
    for (u32 variable : pure_) value[2 * variable] = value[2 * variable + 1] = 0;
    pure_.clear();
    meter.spend(work_);
  }

 private:
  // In the pool: its variables, then its open long clauses, each list ascending.
  struct Component {
    size_t start;
    u32 variables, clauses;
  };
  // Among 64 consecutive variables, those that share a binary clause with either literal of one.
  struct Partners {
    u32 word;
    std::array<u64, 2> of_sign;
  };
  static constexpr u32 shortened = u32{1} << 31;  // marks a clause with a false literal
  // What an open clause adds to the loads, by its number of unset literals.
  static constexpr std::array<u32, 8> weights{0, 0, 256, 84, 28, 9, 3, 1};
  static constexpr size_t longest_sorted = 32;

  const u32 variables_;
  const vector<u8> hidden_;
  const bool has_hidden_;
  Lists<Partners> partners_;  // by variable
  Lists<u32> long_clauses_;   // as codes
  u32 triples_ = 0;           // how many of those, the first, have three literals
  vector<Component> stack_;
  Buffer<u32> pool_;
  vector<u64> load_;
  std::array<u32, 65> wholes_in_a_row_{};  // by size

  // The working space of one split.
  DisjointSets sets_;
  u32 groups_ = 0;  // how many sets the open variables form
  u64 work_ = 0;
  vector<u32> part_of_;                 // by variable
  vector<u64> is_open_, is_unreached_;  // a bit for each variable, all clear between two uses
  Buffer<u32> open_;                    // variables
  vector<u32> pure_, queue_;            // variables
  Buffer<u32> open_clauses_;
  vector<u32> clause_parts_;
  vector<size_t> cursors_;  // by part

  static u64 bit_of(u32 variable) { return u64{1} << variable % 64; }

  span<u32> variables_of(const Component& component) const {
    return {pool_.data() + component.start, component.variables};
  }
  span<u32> clauses_of(const Component& component) const {
    return {pool_.data() + component.start + component.variables, component.clauses};
  }

  void list_partners(const Clauses& clauses, Meter& meter) {
    // Each is twice the other variable, plus the sign of this one.
    const auto partners = Lists<u32>::grouped(variables_, meter, [&](auto emit) {
      for (u32 index = 0; index < clauses.size(); ++index)
        if (const auto clause = clauses[index]; clause.size() == 2)
          for (int own : {0, 1})
            emit(variable_of(clause[own]), 2 * variable_of(clause[1 - own]) + (clause[own] < 0));
    });
    for (u32 variable = 0; variable < variables_; ++variable) {
      std::ranges::sort(partners[variable]);
      Partners* last = nullptr;
      for (u32 partner : partners[variable]) {
        const u32 word = partner / 2 / 64;
        if (!last || last->word != word) *(last = partners_.items.extend(1)) = {word, {}};
        last->of_sign[partner % 2] |= bit_of(partner / 2);
      }
      partners_.close();
      meter.spend(20 * partners[variable].size());
    }
  }

  // By length, so that the processor can predict the loops over their literals.
  void list_long_clauses(const Clauses& clauses, Meter& meter) {
    const auto by_length = Lists<u32>::grouped(longest_sorted + 1, meter, [&](auto emit) {
      for (u32 index = 0; index < clauses.size(); ++index)
        if (const size_t length = clauses[index].size(); length > 2)
          emit(std::min(length, longest_sorted), index);
    });
    for (u32 index : by_length.items) {
      for (int literal : clauses[index]) long_clauses_.items.push_back(code_of(literal));
      long_clauses_.close();
    }
    open_clauses_.reserve(long_clauses_.size() + 1);
    triples_ = by_length[3].size();
  }

  // Lists the open variables and the true literals. Whether a variable is set cannot be predicted,
  // so this and the loops below write each item, and count only those that belong.
  void sort_out(span<const u32> variables, const std::int8_t* value) {
    size_t open = 0, set = 0;
    for (u32 variable : variables) {
      const int own = value[2 * variable];
      open_[open] = variable;
      open += !own;
      true_literals[set] = 2 * variable + (own < 0);
      set += own & !hidden_[variable];
    }
    open_.truncate(open);
    true_literals.truncate(set);
  }

  // Starts the sets and the loads. After propagation, a binary clause is open exactly if both of
  // its variables are.
  [[gnu::always_inline]] void link_binary_clauses() {
    for (u32 variable : open_)
      is_unreached_[variable / 64] = is_open_[variable / 64] |= bit_of(variable);
    groups_ = 0;
    u64 words = 0;
    for (u32 root : open_) {
      if (!(is_unreached_[root / 64] & bit_of(root))) continue;
      is_unreached_[root / 64] ^= bit_of(root);
      ++groups_;
      u32* end = queue_.data();
      *end++ = root;
      for (const u32* next = queue_.data(); next != end; ++next) {
        const u32 variable = *next;
        u64 positive = 0, negative = 0;
        for (const auto& [word, of_sign] : partners_[variable]) {
          positive += std::popcount(of_sign[0] & is_open_[word]);
          negative += std::popcount(of_sign[1] & is_open_[word]);
          u64 reached = (of_sign[0] | of_sign[1]) & is_unreached_[word];
          is_unreached_[word] ^= reached;
          for (; reached; reached &= reached - 1) *end++ = 64 * word + std::countr_zero(reached);
          ++words;
        }
        sets_.parent[variable] = root;
        load_[2 * variable] = weights[2] * positive;
        load_[2 * variable + 1] = weights[2] * negative;
      }
    }
    for (u32 variable : open_) is_open_[variable / 64] = 0;
    work_ += 20 * open_.size() + 5 * words;
  }

  // Lists the open ones among these, which may be that list itself, and adds them to the loads.
  span<const u32> weigh_long_clauses(span<const u32> clauses, const std::int8_t* value) {
    u32* const open = open_clauses_.data();
    u64* const load = load_.data();
    size_t count = 0, literals = 0;
    auto weigh = [&](u32 clause, auto codes) {
      int sum = 0, set = 0;
      for (u32 code : codes) {
        sum += value[code];
        set += value[code] & 1;
      }
      const bool is_open = sum == -set;
      const u64 weight = weights[std::min(codes.size() - set, weights.size() - 1)] * is_open;
      for (u32 code : codes) load[code] += weight;
      open[count] = set ? clause | shortened : clause;
      count += is_open;
      literals += codes.size();
    };
    for (u32 marked : clauses) {
      const u32 clause = marked & ~shortened;
      if (clause < triples_) weigh(clause, span<u32, 3>(&long_clauses_.items[3 * clause], 3));
      else weigh(clause, long_clauses_[clause]);
    }
    open_clauses_.truncate(count);
    work_ += 8 * clauses.size() + 4 * literals;
    return open_clauses_;
  }

  // Returns whether there were any.
  bool set_pure_literals(std::int8_t* value) {
    const size_t before = open_.size();
    size_t kept = 0;
    for (u32 variable : open_) {
      const bool is_positive = load_[2 * variable], is_negative = load_[2 * variable + 1];
      if (hidden_[variable] & (is_positive != is_negative)) {
        value[2 * variable + is_negative] = 1;
        value[2 * variable + is_positive] = -1;
        pure_.push_back(variable);
      } else {
        open_[kept++] = variable;
      }
    }
    open_.truncate(kept);
    return kept < before;
  }

  void drop_free_variables() {
    size_t kept = 0, free = 0;
    for (u32 variable : open_) {
      const bool is_free = load_[2 * variable] + load_[2 * variable + 1] == 0;
      free_variables[free] = open_[kept] = variable;
      free += is_free & !hidden_[variable];
      kept += !is_free;
    }
    groups_ -= open_.size() - kept;
    open_.truncate(kept);
    free_variables.truncate(free);
  }

  // A component that stays whole is only slower to count. So at a size where hardly any falls
  // apart, most are not even looked at.
  void link_long_clauses_if_worthwhile(const std::int8_t* value) {
    constexpr u32 rare = 64, stride = 8;
    u32& wholes = wholes_in_a_row_[std::bit_width(open_.size() * open_.size())];
    if (++wholes > rare && wholes % stride) groups_ = 1;
    else link_long_clauses(value);
    if (groups_ > 1) wholes = 0;
  }

  // Unites sets, until only one is left.
  void link_long_clauses(const std::int8_t* value) {
    for (u32 marked : open_clauses_) {
      if (groups_ == 1) return;
      const span<u32> codes = long_clauses_[marked & ~shortened];
      u32 root = none;
      for (u32 code : codes) {
        if (value[code]) continue;
        const u32 other = sets_.find(code / 2);
        groups_ -= root != none && root != other;
        const u32 lower = std::min(root, other);
        sets_.parent[root == none ? other : std::max(root, other)] = lower;
        root = lower;
      }
      work_ += 10 * codes.size();
    }
  }

  void push_whole() {
    stack_.push_back({pool_.size(), u32(open_.size()), u32(open_clauses_.size())});
    pool_.append(open_);
    pool_.append(open_clauses_);
  }

  // Pushes a component for each set of open variables.
  void push_parts(const std::int8_t* value) {
    const u32 first = size();
    for (u32 variable : open_) {  // the root of a set is its lowest variable
      const u32 root = sets_.find(variable);
      if (root == variable) stack_.push_back({});
      part_of_[variable] = root == variable ? size() - 1 - first : part_of_[root];
      ++stack_[first + part_of_[variable]].variables;
    }
    const span<Component> parts = span(stack_).subspan(first);
    clause_parts_.clear();
    for (u32 marked : open_clauses_) {
      const u32* code = long_clauses_[marked & ~shortened].data();
      while (value[*code]) ++code;
      clause_parts_.push_back(part_of_[*code / 2]);
      ++parts[clause_parts_.back()].clauses;
    }
    cursors_.clear();
    for (Component& part : parts) {
      part.start = pool_.size();
      cursors_.push_back(part.start);
      pool_.extend(part.variables + part.clauses);
    }
    for (u32 variable : open_) pool_[cursors_[part_of_[variable]]++] = variable;
    for (u32 at = 0; at < open_clauses_.size(); ++at)
      pool_[cursors_[clause_parts_[at]]++] = open_clauses_[at];
    std::ranges::sort(parts, {}, [](auto& part) { return std::pair(part.variables, part.start); });
    work_ += 12 * (open_.size() + open_clauses_.size());
  }
};

}  // namespace ranksat
