// The graph whose cut-rank guides the search.
#pragma once

#include "model/clauses.hpp"

namespace ranksat {

// How clauses become a graph. Unless they are edges, the leaves are the variables, then the
// clauses.
enum class Reading {
  edges,      // each clause is an edge between its two variables
  incidence,  // signs are ignored
  literals,   // a variable's leaf holds two vertices, one for each literal
  signs,      // every leaf holds two vertices, one in the positive graph and one in the negative
  positive,   // only the positive literals
  negative,
  paired_edges,  // as edges, with the vertices 2k and 2k+1 in one leaf
};

inline bool is_graph(Reading reading) {
  return reading == Reading::edges || reading == Reading::paired_edges;
}

class Graph {
 public:
  const u32 layers, leaves;  // vertex v belongs to the leaf v / layers
  Lists<u32> neighbours;     // each list ascending

  Graph(const Clauses& clauses, Reading reading, Meter& meter)
      : layers(1 + (reading == Reading::literals || reading == Reading::signs ||
                    reading == Reading::paired_edges)),
        leaves(is_graph(reading) ? (clauses.variables + layers - 1) / layers
                                 : clauses.variables + clauses.size()) {
    const auto unsorted = Lists<u32>::grouped(size(), meter, [&](auto emit) {
      auto link = [&](u32 one, u32 other) {
        emit(one, other);
        emit(other, one);
      };
      for (u32 index = 0; index < clauses.size(); ++index) {
        const span<int> clause = clauses[index];
        if (is_graph(reading)) {
          require(clause.size() == 2, "an edge has two ends");
          link(variable_of(clause[0]), variable_of(clause[1]));
          continue;
        }
        for (int literal : clause) {
          if (reading == (literal < 0 ? Reading::positive : Reading::negative)) continue;
          const u32 layer = reading == Reading::signs && literal < 0;
          link(layers == 2 ? code_of(literal) : variable_of(literal),
               layers * (clauses.variables + index) + layer);
        }
      }
    });
    // Grouping the edges again, by their other end, sorts each list and drops repeats.
    vector<u32> seen;
    neighbours = Lists<u32>::grouped(size(), meter, [&](auto emit) {
      seen.assign(size(), none);
      for (u32 vertex = 0; vertex < size(); ++vertex)
        for (u32 other : unsorted[vertex]) {
          if (seen[other] != vertex && other != vertex) emit(other, vertex);
          seen[other] = vertex;
        }
    });
    build_matrix(meter);
  }

  u32 size() const { return leaves * layers; }

  // Bit i says whether the vertex is adjacent to others[i].
  template <class Vector>
  Vector row(u32 vertex, span<const u32> others) const {
    Vector bits = 0;
    for (size_t i = others.size(); i--;) bits = bits << 1 | are_adjacent(vertex, others[i]);
    return bits;
  }

  bool are_adjacent(u32 one, u32 other) const {
    if (const u32 row = in_matrix_[one], column = in_matrix_[other]; row != none && column != none)
      return matrix_[row * matrix_size_ + column];
    if (neighbours[one].size() > neighbours[other].size()) std::swap(one, other);
    return std::ranges::binary_search(neighbours[one], other);
  }

 private:
  static constexpr size_t small_matrix = 1 << 25;  // bits: about what a cache holds

  vector<bool> matrix_;
  vector<u32> in_matrix_;
  size_t matrix_size_ = 0;

  // A matrix answers faster than a list. It takes as many of the vertices of highest degree as
  // keep it small, or no larger than the lists.
  void build_matrix(Meter& meter) {
    vector<u32> by_degree(size());
    std::iota(by_degree.begin(), by_degree.end(), 0);
    std::ranges::stable_sort(by_degree, std::greater{},
                             [&](u32 vertex) { return std::bit_width(neighbours[vertex].size()); });
    matrix_size_ = std::min<size_t>(size(), std::sqrt(small_matrix + 64 * neighbours.items.size()));
    matrix_.resize(matrix_size_ * matrix_size_);
    in_matrix_.assign(size(), none);
    for (u32 row = 0; row < matrix_size_; ++row) in_matrix_[by_degree[row]] = row;
    for (size_t row = 0; row < matrix_size_; ++row) {
      for (u32 other : neighbours[by_degree[row]])
        if (in_matrix_[other] != none) matrix_[row * matrix_size_ + in_matrix_[other]] = true;
      meter.spend(matrix_size_ / 16);
    }
  }
};

// The pairs of variables that share a clause, or nothing if there are more than `most`.
inline std::optional<vector<std::pair<u32, u32>>> primal_edges(const Clauses& clauses, u64 most,
                                                               Meter& meter) {
  constexpr u64 most_work_per_edge = 200;  // many long clauses may repeat the same few pairs
  const Lists<u32> occurs = clauses.occurrences(meter);
  vector<std::pair<u32, u32>> edges;
  vector<u32> seen(clauses.variables, none);
  for (u32 code = 0; code < 2 * clauses.variables; ++code)
    for (u32 clause : occurs[code]) {
      for (int literal : clauses[clause]) {
        const u32 other = variable_of(literal);
        if (other >= code / 2 || seen[other] == code / 2) continue;
        seen[other] = code / 2;
        edges.emplace_back(other, code / 2);
      }
      meter.spend(5 + 2 * clauses[clause].size());
      if (edges.size() > most || meter.work() > most_work_per_edge * most) return std::nullopt;
    }
  return edges;
}

}  // namespace ranksat
