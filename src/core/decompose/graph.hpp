// The graph whose cut-rank guides the search, and the exact cut-ranks of a tree.
#pragma once

#include <map>

#include "model/clauses.hpp"
#include "model/tree.hpp"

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
      auto link = [&](u32 one, u32 other) { emit(one, other), emit(other, one); };
      for (u32 index = 0; index < clauses.size(); ++index) {
        const span<int> clause = clauses[index];
        if (is_graph(reading)) {
          require(clause.size() == 2, "an edge has two ends");
          link(variable_of(clause[0]), variable_of(clause[1]));
          continue;
        }
        for (int literal : clause)
          if (reading != (literal < 0 ? Reading::positive : Reading::negative))
            link(layers == 2 ? code_of(literal) : variable_of(literal),
                 layers * (clauses.variables + index) + (reading == Reading::signs && literal < 0));
      }
    });
    vector<u32> seen;
    neighbours = Lists<u32>::grouped(size(), meter, [&](auto emit) {
      seen.assign(size(), none);
      for (u32 vertex = 0; vertex < size(); ++vertex)
        for (u32 other : unsorted[vertex])
          if (std::exchange(seen[other], vertex) != vertex && other != vertex) emit(other, vertex);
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
    matrix_size_ = std::min<size_t>(size(), std::sqrt((1 << 25) + 64 * neighbours.items.size()));
    matrix_.resize(matrix_size_ * matrix_size_);
    in_matrix_.assign(size(), none);
    for (u32 row = 0; row < matrix_size_; ++row) in_matrix_[by_degree[row]] = row;
    for (size_t row = 0; row < matrix_size_; ++row, meter.spend(matrix_size_ / 16))
      for (u32 other : neighbours[by_degree[row]])
        if (in_matrix_[other] != none) matrix_[row * matrix_size_ + in_matrix_[other]] = true;
  }
};

// The span of some vectors over GF(2), each in one integer.
template <class Vector>
class Basis {
 public:
  u32 rank = 0;

  // Returns whether the vector was independent of those before.
  bool add(Vector row) {
    for (u32 i = 0; i < rank; ++i) row ^= rows_[i] & -Vector((row & pivots_[i]) != 0);
    if (!row) return false;
    rows_[rank] = row, pivots_[rank++] = row & -row;
    return true;
  }

 private:
  Vector rows_[8 * sizeof(Vector)], pivots_[8 * sizeof(Vector)];
};

// Calls `visit(node, vertices)` bottom-up, with inside vertices whose rows are a basis of the
// node's cut matrix. Stops, and returns false, when that call returns false.
//
// Along a heavy path the inside grows to the right. With columns ordered cyclically from there,
// and each row's pivot at its last column, a row is dead exactly when its pivot comes inside.
inline bool for_each_cut(const Graph& graph, const PostOrder& tree, Meter& meter, auto visit) {
  struct Row {
    u32 vertex;
    vector<u32> columns;  // ascending, counted from the start of the subtree
  };
  using Echelon = std::map<u32, Row>;  // by pivot
  const u32 layers = graph.layers, circle = tree.size() * layers;
  vector<Echelon> stack;
  vector<u32> sum, basis;
  for (u32 node = 0; node < tree.size(); ++node) {
    const u32 start = tree.first[node] * layers, inside = (node + 1) * layers - start;
    basis.clear();
    if (tree.is_leaf(node)) {
      for (u32 layer = 0; layer < layers; ++layer)
        basis.push_back(tree.original[node] * layers + layer);
      stack.emplace_back();
    } else {
      for (const auto& [_, row] : stack.back()) basis.push_back(row.vertex);
      stack.pop_back();
    }
    Echelon& echelon = stack.back();
    echelon.erase(echelon.begin(), echelon.lower_bound(inside));
    for (u32 vertex : basis) {
      vector<u32> columns;
      for (u32 other : graph.neighbours[vertex]) {
        const u32 column =
            (tree.position[other / layers] * layers + other % layers + circle - start) % circle;
        if (column >= inside) columns.push_back(column);
      }
      std::ranges::sort(columns);
      meter.spend(50 + 30 * graph.neighbours[vertex].size());
      while (!columns.empty()) {
        const auto [found, is_new] = echelon.try_emplace(columns.back());
        if (is_new) {
          found->second = {vertex, std::move(columns)};
          break;
        }
        const vector<u32>& other = found->second.columns;
        sum.clear();
        std::ranges::set_symmetric_difference(
            columns, span(std::ranges::lower_bound(other, inside), other.end()),
            back_inserter(sum));
        meter.spend(50 + 3 * (columns.size() + other.size()));
        columns.swap(sum);
      }
    }
    basis.clear();
    for (const auto& [_, row] : echelon) basis.push_back(row.vertex);
    meter.spend(50 + 5 * basis.size());
    if (!visit(tree.original[node], basis)) return false;
  }
  return true;
}

inline vector<u32> cut_ranks(const Graph& graph, const Joins& joins, Meter& meter) {
  const PostOrder tree(joins, graph.leaves);
  vector<u32> ranks(tree.size());
  for_each_cut(graph, tree, meter, [&](u32 node, const vector<u32>& basis) {
    return ranks[node] = basis.size(), true;
  });
  return ranks;
}

// The pairs of variables that share a clause, or nothing if there are more than `most`.
inline std::optional<vector<std::pair<u32, u32>>> primal_edges(const Clauses& clauses, u64 most,
                                                               Meter& meter) {
  const Lists<u32> occurs = clauses.occurrences(meter);
  vector<std::pair<u32, u32>> edges;
  vector<u32> seen(clauses.variables, none);
  for (u32 code = 0; code < 2 * clauses.variables; ++code)
    for (u32 clause : occurs[code]) {
      for (int literal : clauses[clause])
        if (const u32 other = variable_of(literal); other < code / 2)
          if (std::exchange(seen[other], code / 2) != code / 2) edges.emplace_back(other, code / 2);
      meter.spend(5 + 2 * clauses[clause].size());
      if (edges.size() > most || meter.work() > 200 * most) return std::nullopt;
    }
  return edges;
}

}  // namespace ranksat
