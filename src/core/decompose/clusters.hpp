// Disjoint clusters of a graph's leaves, and the cut-rank of any union of them.
//
// A cluster keeps only a basis of its rows. Deleting the others changes the rank of no union of
// clusters, so the graph shrinks as they merge.
//
// Rows are compared by hashes. A collision costs a worse tree, never a wrong answer.
#pragma once

#include "decompose/cut_rank.hpp"
#include "runtime/random.hpp"
#include "runtime/vectorise.hpp"

namespace ranksat {

// A row folded into 256 bits. Its weight is at most the row's, and close to it for light rows.
using Sketch = std::array<u64, 4>;

inline Sketch operator^(Sketch one, const Sketch& other) {
  for (size_t word = 0; word < one.size(); ++word) one[word] ^= other[word];
  return one;
}

// The least weight of `row` plus one of the sums, and that sum's index.
inline std::pair<int, u32> nearest(const Sketch& row, const Sketch* sums, u32 count) {
  u32 best;  // the weight in the upper half, the index in the lower
  vectorised([&row, &best, sums, count] {
    u32 least = none;
    for (u32 index = 0; index < count; ++index) {
      u32 weight = 0;
      for (u64 word : row ^ sums[index]) weight += std::popcount(word);
      least = std::min(least, weight << 16 | index);
    }
    best = least;
  });
  return {best >> 16, best & 0xffff};
}

class Clusters {
 public:
  Joins joins;
  vector<u32> ranks;  // of each join

  // The nodes that remain unjoined, and the edges between them by their positions in that list.
  std::pair<vector<u32>, vector<std::pair<u32, u32>>> forest() {
    vector<u32> roots, number(clusters_.size());
    vector<std::pair<u32, u32>> edges;
    for (u32 cluster = 0; cluster < clusters_.size(); ++cluster) {
      if (sets_.find(cluster) != cluster) continue;
      number[cluster] = roots.size();
      roots.push_back(clusters_[cluster].node);
      for (u32 row : clusters_[cluster].rows)
        for (u32 column : columns_of(row))
          if (cluster_of(column) < cluster)
            edges.emplace_back(number[cluster_of(column)], number[cluster]);
    }
    return {roots, edges};
  }

 protected:
  static constexpr u32 most_rows = 56;  // in one merge: safely below the bits of a hash

  // A vertex's live neighbours outside its cluster.
  struct Row {
    u64 hash = 0, key = 0;
    Sketch sketch{};
    u32 weight = 0;
    vector<u32> columns;  // may still list some that are gone

    void flip(u64 column_key) {
      hash ^= column_key;
      sketch[u8(column_key) / 64] ^= u64{1} << u8(column_key) % 64;
    }
  };
  struct Cluster {
    vector<u32> rows;
    u32 node = 0;  // in the tree
  };

  const Graph& graph_;
  vector<Row> rows_;
  vector<Cluster> clusters_;
  DisjointSets sets_;
  vector<u8> alive_;  // by vertex: is it still in its cluster's basis?
  u32 live_clusters_;

  Clusters(const Graph& graph, u64 seed, Meter& meter)
      : graph_(graph),
        rows_(graph.size()),
        clusters_(graph.leaves),
        sets_(graph.leaves),
        alive_(graph.size(), true),
        live_clusters_(graph.leaves),
        place_(graph.size(), none) {
    Random random{seed};
    for (u32 vertex = 0; vertex < graph.size(); ++vertex) rows_[vertex].key = random();
    for (u32 vertex = 0; vertex < graph.size(); ++vertex) {
      Row& row = rows_[vertex];
      row.columns.assign(graph.neighbours[vertex].begin(), graph.neighbours[vertex].end());
      for (u32 column : row.columns) row.flip(rows_[column].key);
      row.weight = row.columns.size();
      clusters_[vertex / graph.layers].node = vertex / graph.layers;
      if (row.weight) clusters_[vertex / graph.layers].rows.push_back(vertex);
      meter.spend(100 + 4 * row.weight);
    }
  }

  u32 cluster_of(u32 vertex) { return sets_.find(graph_.layers == 2 ? vertex / 2 : vertex); }

  const vector<u32>& columns_of(u32 row) {
    vector<u32>& columns = rows_[row].columns;
    const u32 own = cluster_of(row);
    if (columns.size() > rows_[row].weight)
      std::erase_if(columns,
                    [&](u32 column) { return !alive_[column] || cluster_of(column) == own; });
    return columns;
  }

  // The cut-rank of the union of some clusters, or none if they have too many rows.
  u32 rank_of(span<const u32> parts, Meter& meter) {
    members_.clear();
    for (u32 part : parts) {
      if (members_.size() + clusters_[part].rows.size() > most_rows) return none;
      members_.insert(members_.end(), clusters_[part].rows.begin(), clusters_[part].rows.end());
    }
    // Edges inside the union leave the hashes. A light row's are found in its list.
    std::array<u64, most_rows> hashes;
    std::array<u32, most_rows> heavy;
    u32 heavy_count = 0, work = 60;
    auto is_light = [&](u32 row) { return rows_[row].columns.size() <= 2 * members_.size(); };
    for (u32 i = 0; i < members_.size(); ++i) {
      hashes[i] = rows_[members_[i]].hash;
      place_[members_[i]] = i;
    }
    for (u32 i = 0; i < members_.size(); ++i) {
      const u32 row = members_[i];
      auto cut = [&](u32 j) {
        if (cluster_of(row) == cluster_of(members_[j])) return;
        hashes[i] ^= rows_[members_[j]].key;
        hashes[j] ^= rows_[row].key;
      };
      if (is_light(row)) {
        for (u32 column : rows_[row].columns)
          if (const u32 j = place_[column]; j != none && (j < i || !is_light(column))) cut(j);
        work += 40 + 4 * rows_[row].columns.size();
      } else {
        for (u32 j : span(heavy.data(), heavy_count))
          if (graph_.are_adjacent(row, members_[j])) cut(j);
        heavy[heavy_count++] = i;
        work += 20 + 8 * heavy_count;
      }
    }
    Basis<u64> basis;
    for (u32 i = 0; i < members_.size(); ++i) {
      basis.add(hashes[i]);
      place_[members_[i]] = none;
    }
    meter.spend(work + members_.size() * basis.rank);
    return basis.rank;
  }

  // Joins two clusters, and deletes the rows that become dependent.
  void merge(u32 into, u32 from, Meter& meter) {
    vector<u32>& rows = clusters_[into].rows;
    const vector<u32> added = std::move(clusters_[from].rows);
    auto cut = [&](u32 row, u32 column) {
      rows_[row].flip(rows_[column].key);
      --rows_[row].weight;
    };
    for (u32 row : rows)
      for (u32 other : added) {
        if (!graph_.are_adjacent(row, other)) continue;
        cut(row, other);
        cut(other, row);
      }
    sets_.parent[from] = into;
    --live_clusters_;
    joins.insert(joins.end(), {clusters_[into].node, clusters_[from].node});
    clusters_[into].node = graph_.leaves + joins.size() / 2 - 1;
    rows.insert(rows.end(), added.begin(), added.end());
    std::ranges::stable_sort(rows, {}, [&](u32 row) { return rows_[row].weight; });
    Basis<u64> basis;
    std::erase_if(rows, [&](u32 row) {
      if (basis.add(rows_[row].hash)) return false;
      meter.spend(6 * rows_[row].columns.size());
      for (u32 column : columns_of(row)) cut(column, row);
      alive_[row] = false;
      return true;
    });
    ranks.push_back(rows.size());
    meter.spend(300);
  }

 private:
  vector<u32> members_;  // the rows of the union at hand
  vector<u32> place_;    // by vertex: its position among them, or none
};

}  // namespace ranksat
