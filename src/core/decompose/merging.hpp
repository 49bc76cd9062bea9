// Builds a tree bottom-up, by merging clusters of leaves whose union has a low cut-rank.
//
// A cluster keeps only a basis of its rows. Deleting the others changes the rank of no union of
// clusters, so the graph shrinks as the tree grows. Merges come from *relations*: a row, or a sum
// of rows of two clusters, with few ones. Merging those clusters with the ones that hold the few
// columns makes a row dependent. Pendants and twins are the lightest relations.
//
// Rows are compared by hashes. A collision costs a worse tree, never a wrong answer.
#pragma once

#include <queue>

#include "decompose/graph.hpp"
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

class Merging {
 public:
  // The score of a merge is its rank, less `momentum` times the rank of its widest part. With
  // momentum, one cluster tends to sweep through the graph.
  Merging(const Graph& graph, double momentum, u64 seed, Meter& meter)
      : graph_(graph),
        momentum_(momentum),
        rows_(graph.size()),
        clusters_(graph.leaves),
        sets_(graph.leaves),
        alive_(graph.size(), true),
        marks_(graph.size()),
        place_(graph.size(), none),
        live_clusters_(graph.leaves) {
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

  // Merges while some merge has at most this rank, and the budget lasts.
  void run(u32 most_rank, u64 budget, Meter& meter) {
    most_rank_ = std::min(most_rank, most_rows);
    for (u32 before = none;
         live_clusters_ > 1 && live_clusters_ < before && meter.work() < budget;) {
      before = live_clusters_;
      queue_ = {};
      for (u32 cluster = 0; cluster < clusters_.size() && meter.work() < budget; ++cluster) {
        if (sets_.find(cluster) == cluster) propose(cluster, meter);
        while (!queue_.empty() && std::get<0>(queue_.top()) < 1.5 - momentum_) take_best(meter);
      }
      // Proposals age, so all are made again when a good share of the clusters is gone.
      const u32 enough = live_clusters_ / 3;
      while (!queue_.empty() && live_clusters_ > enough && meter.work() < budget) take_best(meter);
      level_ = 1.5;
    }
  }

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

 private:
  static constexpr u32 most_rows = 56;  // in one merge: safely below the bits of a hash
  static constexpr double hopeless = 1e9;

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
    vector<u32> rows, proposal;
    vector<u32> watchers;  // clusters whose proposal includes this one
    u32 node = 0, version = 0;
  };
  using Entry = std::tuple<double, u32, u32>;  // score, version, cluster

  const Graph& graph_;
  double momentum_;
  double level_ = 1.5;  // the worst score that has had its turn
  vector<Row> rows_;
  vector<Cluster> clusters_;
  DisjointSets sets_;
  vector<u8> alive_;
  vector<u32> marks_, place_, members_;
  u32 live_clusters_, most_rank_ = 0, clock_ = 0, stamp_ = 0;
  std::priority_queue<Entry, vector<Entry>, std::greater<>> queue_;

  u32 cluster_of(u32 vertex) { return sets_.find(graph_.layers == 2 ? vertex / 2 : vertex); }

  const vector<u32>& columns_of(u32 row) {
    vector<u32>& columns = rows_[row].columns;
    const u32 own = cluster_of(row);
    if (columns.size() > rows_[row].weight)
      std::erase_if(columns,
                    [&](u32 column) { return !alive_[column] || cluster_of(column) == own; });
    return columns;
  }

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
    for (u32 i = 0; i < members_.size(); ++i)
      hashes[i] = rows_[members_[i]].hash, place_[members_[i]] = i;
    for (u32 i = 0; i < members_.size(); ++i) {
      const u32 row = members_[i];
      auto cut = [&](u32 j) {
        if (cluster_of(row) != cluster_of(members_[j]))
          hashes[i] ^= rows_[members_[j]].key, hashes[j] ^= rows_[row].key;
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
    for (u32 i = 0; i < members_.size(); ++i) basis.add(hashes[i]), place_[members_[i]] = none;
    meter.spend(work + members_.size() * basis.rank);
    return basis.rank;
  }

  // Brings the list of parts up to date, and scores their union. Lower is better.
  double score_of(vector<u32>& parts, Meter& meter) {
    for (u32& part : parts) part = sets_.find(part);
    std::ranges::sort(parts);
    parts.erase(std::unique(parts.begin(), parts.end()), parts.end());
    const u32 rank = parts.size() < 2 ? none : rank_of(parts, meter);
    if (rank > most_rank_) return hopeless;
    size_t widest = 0;
    for (u32 part : parts) widest = std::max(widest, clusters_[part].rows.size());
    return rank - momentum_ * widest + 0.01 * parts.size();
  }

  void take_best(Meter& meter) {
    const auto [score, version, cluster] = queue_.top();
    queue_.pop();
    meter.spend(150);
    if (sets_.find(cluster) != cluster || version != clusters_[cluster].version) return;
    level_ = std::max(level_, score);
    vector<u32> parts = clusters_[cluster].proposal;
    if (score_of(parts, meter) > score) propose(cluster, meter);
    else merge_all(parts, meter);
  }

  // The clusters of some rows, and those that hold the ones of their sum.
  vector<u32> relation(span<const u32> terms, Meter& meter) {
    vector<u32> parts;
    stamp_ += 2;
    for (u32 row : terms) {
      parts.push_back(cluster_of(row));
      for (u32 column : columns_of(row)) marks_[column] = marks_[column] == stamp_ ? 0 : stamp_;
      meter.spend(20 + 3 * rows_[row].weight);
    }
    for (u32 row : terms)
      for (u32 column : rows_[row].columns)
        if (marks_[column] == stamp_ && parts.size() <= 2 * most_rows)
          parts.push_back(cluster_of(column));
    return parts;
  }

  // Queues the best merge that the cluster's relations suggest.
  void propose(u32 cluster, Meter& meter) {
    const vector<u32> own = clusters_[cluster].rows;
    double best = hopeless;
    auto consider = [&](vector<u32> parts) {
      if (const double score = score_of(parts, meter); score < best)
        best = score, clusters_[cluster].proposal = std::move(parts);
    };
    // Sums of the cluster's rows, each with the rows in it as a bit mask.
    vector<Sketch> sums{{}};
    vector<u64> masks{0};
    for (u32 i = 0; i < own.size(); ++i)
      for (size_t j = 0, count = own.size() <= 4 ? sums.size() : 1; j < count; ++j)
        sums.push_back(sums[j] ^ rows_[own[i]].sketch), masks.push_back(masks[j] | u64{1} << i);
    vector<std::tuple<int, u32, u32>> found;  // weight, sum, another cluster's row or none
    for (u32 sum = 1; sum < sums.size(); ++sum)
      found.emplace_back(nearest(sums[sum], sums.data(), 1).first, sum, none);
    // A row close to one of ours shares most of its columns, so it is found through a few.
    stamp_ += 2;
    for (u32 row : own) marks_[row] = stamp_;
    bool has_twin = own.size() == 1 && rows_[own[0]].weight == 1;  // a pendant is as good
    for (u32 row : own) {
      if (has_twin) break;
      std::array<u32, 3> light;
      const auto end = std::ranges::partial_sort_copy(columns_of(row), light, [&](u32 a, u32 b) {
                         return rows_[a].weight < rows_[b].weight;
                       }).out;
      meter.spend(600 + 6 * rows_[row].weight);
      long allowance = 200 + 8 * rows_[row].weight;
      for (u32 column : span(light.begin(), end)) {
        const vector<u32>& list = 2 * rows_[column].weight < rows_[column].columns.size()
                                      ? columns_of(column)
                                      : rows_[column].columns;
        for (u32 other : list) {
          if (has_twin || --allowance < 0) break;
          meter.spend(4);
          if (!alive_[other] || std::exchange(marks_[other], stamp_) == stamp_) continue;
          const auto [weight, sum] = nearest(rows_[other].sketch, sums.data() + 1, sums.size() - 1);
          if (weight < int(most_rows)) found.emplace_back(weight, sum + 1, other);
          has_twin = weight == 0;
          meter.spend(20 + 3 * sums.size());
        }
      }
    }
    const auto end = found.begin() + std::min<size_t>(found.size(), has_twin ? 1 : 3);
    std::partial_sort(found.begin(), end, found.end());
    // A heavy relation is costly to score and seldom good, so it waits until its turn may be near.
    const double hope = found.empty() ? 0 : (1 - momentum_) * (std::get<0>(found[0]) - 2);
    if (hope > level_) {
      clusters_[cluster].proposal.clear();
      queue_.emplace(hope, clusters_[cluster].version = ++clock_, cluster);
      return;
    }
    for (auto [weight, sum, other] : span(found.begin(), end)) {
      if (weight >= int(most_rows) || weight > 4 + 2 * std::get<0>(found[0])) break;
      vector<u32> terms;
      for (u32 i = 0; i < own.size(); ++i)
        if (masks[sum] >> i & 1) terms.push_back(own[i]);
      if (other != none) terms.push_back(other);
      consider(relation(terms, meter));
    }
    clusters_[cluster].version = ++clock_;
    if (best == hopeless) return;
    for (u32 part : clusters_[cluster].proposal)
      if (part != cluster) clusters_[part].watchers.push_back(cluster);
    queue_.emplace(best, clock_, cluster);
  }

  // Merges the parts a pair at a time, from the widest, and updates the proposals that it affects.
  void merge_all(vector<u32> parts, Meter& meter) {
    vector<u32> watchers;
    for (u32 part : parts) {
      vector<u32>& list = clusters_[part].watchers;
      for (int count = 0; count < 8 && !list.empty(); ++count, list.pop_back())
        watchers.push_back(list.back());
    }
    std::ranges::stable_sort(parts, std::greater{},
                             [&](u32 part) { return clusters_[part].rows.size(); });
    for (auto next = parts.begin() + 1; next != parts.end(); ++next) {
      u32 least = none;
      for (auto other = next; other != parts.end() && parts.size() > 2; ++other)
        if (const u32 rank = rank_of({{parts[0], *other}}, meter); rank < least)
          least = rank, std::iter_swap(next, other);
      merge(parts[0], *next, meter);
    }
    propose(parts[0], meter);
    for (u32 watcher : watchers) {
      if (sets_.find(watcher) != watcher || watcher == parts[0]) continue;
      if (const double score = score_of(clusters_[watcher].proposal, meter); score < hopeless)
        queue_.emplace(score, clusters_[watcher].version = ++clock_, watcher);
    }
  }

  void merge(u32 into, u32 from, Meter& meter) {
    vector<u32>&rows = clusters_[into].rows, added = std::move(clusters_[from].rows);
    auto cut = [&](u32 row, u32 column) {
      rows_[row].flip(rows_[column].key), --rows_[row].weight;
    };
    for (u32 row : rows)
      for (u32 other : added)
        if (graph_.are_adjacent(row, other)) cut(row, other), cut(other, row);
    sets_.parent[from] = into, --live_clusters_;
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
};

}  // namespace ranksat
