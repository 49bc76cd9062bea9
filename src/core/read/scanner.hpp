// The fast path of reading: runs of numbers. It stops at anything else, which Python then reads.
#pragma once

#include <string_view>

#include "model/clauses.hpp"

namespace ranksat {

struct Scanner {
  static constexpr size_t most_digits = 19;  // more might not fit in 64 bits

  Clauses clauses;             // its `variables` bounds the literals that are accepted
  vector<std::int64_t> costs;  // when weighted: each clause's weight, or -1 if it is hard
  bool weighted = false;
  u64 top = ~u64{0};  // a weight from which a clause is hard
  bool open = false;  // a clause has begun and not ended
  u32 largest = 0;    // the largest variable so far

  // Reads from `at` on. Returns the start of the first word that it left, and the lines passed.
  std::pair<size_t, size_t> scan(std::string_view text, size_t at) {
    auto is_space = [](char byte) { return byte == ' ' || (byte >= '\t' && byte <= '\r'); };
    size_t lines = 0;
    while (at < text.size()) {
      if (is_space(text[at])) {
        lines += text[at] == '\n';
        ++at;
        continue;
      }
      const bool wants_weight = weighted && !open;
      const bool negative = text[at] == '-';
      const bool hard = wants_weight && (text[at] == 'h' || text[at] == 'H');
      size_t end = at + (negative | hard | (text[at] == '+'));
      const size_t digits = end;
      u64 number = 0;
      for (; end < text.size() && u8(text[end] - '0') < 10; ++end)
        number = 10 * number + (text[end] - '0');
      if ((end == digits) != hard || end - digits > most_digits) break;
      if (end < text.size() && !is_space(text[end])) break;
      if (wants_weight) {
        if (negative || number >> 63) break;
        costs.push_back(hard || number >= top ? -1 : std::int64_t(number));
      } else if (number) {
        if (number > clauses.variables) break;
        largest = std::max(largest, u32(number));
        clauses.items.push_back(negative ? -int(number) : int(number));
      } else {
        if (negative) break;
        clauses.close();
      }
      open = wants_weight || number;
      at = end;
    }
    return {at, lines};
  }
};

}  // namespace ranksat
