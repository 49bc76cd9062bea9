// Greedy elimination orders. Eliminating a vertex joins its neighbours to each other, and min-fill
// takes next the vertex for which that adds the fewest edges.
#pragma once

#include <queue>

#include "decompose/graph.hpp"
#include "runtime/meter.hpp"
#include "runtime/random.hpp"

namespace ranksat {

// A set of pairs of vertices: a bit matrix if they are few, and otherwise a hash table.
class EdgeSet {
 public:
  explicit EdgeSet(u32 vertices) : row_words_(vertices <= most_in_matrix ? vertices / 64 + 1 : 0) {
    words_.resize(row_words_ ? row_words_ * vertices : 1024);
  }

  bool has(u32 one, u32 other) const {
    if (row_words_) return words_[one * row_words_ + other / 64] >> other % 64 & 1;
    return words_[slot_of(key_of(one, other))] != 0;
  }

  void add(u32 one, u32 other) {
    if (row_words_) {
      words_[one * row_words_ + other / 64] |= u64{1} << other % 64;
      words_[other * row_words_ + one / 64] |= u64{1} << one % 64;
      return;
    }
    if (3 * ++size_ > words_.size()) {
      for (u64 key : std::exchange(words_, vector<u64>(2 * words_.size())))
        if (key) words_[slot_of(key)] = key;
    }
    words_[slot_of(key_of(one, other))] = key_of(one, other);
  }

 private:
  static constexpr u32 most_in_matrix = 6000;
  size_t row_words_, size_ = 0;
  vector<u64> words_;

  static u64 key_of(u32 one, u32 other) {
    return u64{std::max(one, other)} << 32 | std::min(one, other);
  }

  size_t slot_of(u64 key) const {
    size_t slot = scramble(key) & (words_.size() - 1);
    while (words_[slot] && words_[slot] != key) slot = (slot + 1) & (words_.size() - 1);
    return slot;
  }
};

class MinFill {
 public:
  // Each vertex's fill is scaled by a random factor of up to 1 + noise.
  MinFill(u32 vertices, double noise, u64 seed)
      : vertices_(vertices), edges_(vertices), random_{seed} {
    for (Vertex& vertex : vertices_) vertex.scale = 1 + noise * std::ldexp(random_() >> 11, -53);
  }

  void connect(u32 one, u32 other, Meter& meter) {
    if (one == other || edges_.has(one, other)) return;
    if (vertices_[one].degree > vertices_[other].degree) std::swap(one, other);
    u32 common = 0;
    for (u32 third : live_neighbours(one)) {
      if (!edges_.has(other, third)) continue;
      ++common;
      change_fill(third, -1);
    }
    meter.spend(50 + 7 * vertices_[one].degree);
    edges_.add(one, other);
    for (auto [end, far_end] : {std::pair(one, other), std::pair(other, one)}) {
      change_fill(end, vertices_[end].degree++ - common);
      vertices_[end].neighbours.push_back(far_end);
    }
  }

  // The bag of each vertex in turn: itself, then its neighbours at that moment. Once a bag would
  // pass `most_width` or the budget ends, all that remain share a last bag, fewest edges first.
  // Gives no bags as soon as full tables over them would have more than `most_entries`.
  vector<vector<u32>> run(u32 most_width, double most_entries, u64 budget, Meter& meter) {
    vector<vector<u32>> bags;
    double entries = 0;
    for (u32 vertex = 0; vertex < vertices_.size(); ++vertex) change_fill(vertex, 0);
    while (bags.size() < vertices_.size() && meter.work() < budget) {
      const u32 vertex = take_best(meter);
      const u32 degree = vertices_[vertex].degree;
      entries += std::ldexp(2, degree);
      if (entries > most_entries) return {};
      if (degree > most_width || degree + 1 == vertices_.size() - bags.size()) break;
      bags.push_back(remove(vertex, meter));
    }
    vector<u32> rest;
    for (u32 vertex = 0; vertex < vertices_.size(); ++vertex)
      if (!vertices_[vertex].is_gone) rest.push_back(vertex);
    std::ranges::stable_sort(rest, {}, [&](u32 vertex) { return vertices_[vertex].degree; });
    if (!rest.empty()) bags.push_back(rest);
    return bags;
  }

 private:
  struct Vertex {
    vector<u32> neighbours;  // may still list some that are gone
    std::int64_t fill = 0;   // the pairs of its neighbours that are not adjacent
    double scale = 1;
    u32 degree = 0;
    u32 ticket = 0;  // of its one valid entry in the queue; also breaks ties
    bool is_gone = false, has_changed = false;
  };
  using Entry = std::tuple<float, u32, u32>;  // score, ticket, vertex

  vector<Vertex> vertices_;
  EdgeSet edges_;
  Random random_;
  vector<u32> changed_;
  std::priority_queue<Entry, vector<Entry>, std::greater<>> queue_;

  const vector<u32>& live_neighbours(u32 vertex) {
    vector<u32>& neighbours = vertices_[vertex].neighbours;
    if (neighbours.size() > vertices_[vertex].degree)
      std::erase_if(neighbours, [&](u32 other) { return vertices_[other].is_gone; });
    return neighbours;
  }

  void change_fill(u32 vertex, std::int64_t change) {
    vertices_[vertex].fill += change;
    if (!std::exchange(vertices_[vertex].has_changed, true)) changed_.push_back(vertex);
  }

  u32 take_best(Meter& meter) {
    for (u32 index : changed_) {
      Vertex& vertex = vertices_[index];
      vertex.has_changed = false;
      vertex.ticket = random_();
      queue_.emplace(vertex.fill * vertex.scale, vertex.ticket, index);
    }
    meter.spend(200 + 100 * changed_.size());
    changed_.clear();
    while (true) {
      const auto [_, ticket, index] = queue_.top();
      queue_.pop();
      if (!vertices_[index].is_gone && vertices_[index].ticket == ticket) return index;
    }
  }

  vector<u32> remove(u32 vertex, Meter& meter) {
    vector<u32> bag = live_neighbours(vertex);
    for (size_t i = 0; i < bag.size() && vertices_[vertex].fill; ++i) {
      for (size_t j = 0; j < i; ++j) connect(bag[i], bag[j], meter);
      meter.spend(4 * i);
    }
    vertices_[vertex].is_gone = true;
    for (u32 neighbour : bag)
      change_fill(neighbour, std::int64_t(bag.size()) - vertices_[neighbour].degree--);
    bag.insert(bag.begin(), vertex);
    return bag;
  }
};

// The bags of a min-fill order of the graph, as `MinFill::run` gives them.
inline vector<vector<u32>> eliminate(u32 vertices, const vector<std::pair<u32, u32>>& edges,
                                     u64 seed, u32 most_width, u64 budget, Meter& meter) {
  MinFill order(vertices, 0, seed);
  for (auto [one, other] : edges) {
    require(one < vertices && other < vertices, "no such vertex");
    order.connect(one, other, meter);
  }
  return order.run(most_width, INFINITY, budget, meter);
}

// The same for the variables that share a clause. Gives no bags if their tables are too large.
inline vector<vector<u32>> eliminate_within(const Clauses& clauses, double noise, u64 seed,
                                            double most_entries, Meter& meter) {
  constexpr u64 most_edges_each = 16;  // a graph with more is seldom narrow enough
  require(noise >= 0 && noise <= 1e6, "bad noise");
  const auto edges = primal_edges(clauses, most_edges_each * clauses.variables + 1000, meter);
  if (!edges) return {};
  MinFill order(clauses.variables, noise, seed);
  for (auto [one, other] : *edges) order.connect(one, other, meter);
  return order.run(none, most_entries, ~u64{0}, meter);
}

}  // namespace ranksat
