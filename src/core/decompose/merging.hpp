// Builds a tree bottom-up, by merging clusters of leaves whose union has a low cut-rank.
//
// Merges come from *relations*: a row, or a sum of rows of two clusters, with few ones. Merging
// those clusters with the ones that hold the few columns makes a row dependent. Pendants and twins
// are the lightest relations.
#pragma once

#include <queue>

#include "decompose/clusters.hpp"

namespace ranksat {

class Merging : public Clusters {
 public:
  // The score of a merge is its rank, less `momentum` times the rank of its widest part. With
  // momentum, one cluster tends to sweep through the graph.
  Merging(const Graph& graph, double momentum, u64 seed, Meter& meter)
      : Clusters(graph, seed, meter),
        momentum_(momentum),
        proposals_(graph.leaves),
        marks_(graph.size()) {}

  // Merges while some merge has at most this rank, and the budget lasts.
  void run(u32 most_rank, u64 budget, Meter& meter) {
    most_rank_ = std::min(most_rank, most_rows);
    u32 before = none;
    while (live_clusters_ > 1 && live_clusters_ < before && meter.work() < budget) {
      before = live_clusters_;
      queue_ = {};
      for (u32 cluster = 0; cluster < clusters_.size() && meter.work() < budget; ++cluster) {
        if (sets_.find(cluster) == cluster) propose(cluster, meter);
        while (!queue_.empty() && std::get<0>(queue_.top()) < easy_score - momentum_)
          take_best(meter);
      }
      // Proposals age, so all are made again when two thirds of the clusters are gone.
      const u32 enough = live_clusters_ / 3;
      while (!queue_.empty() && live_clusters_ > enough && meter.work() < budget) take_best(meter);
      level_ = easy_score;
    }
  }

 private:
  static constexpr double hopeless = 1e9;
  static constexpr double easy_score = 1.5;       // a merge of rank 1 need not wait for better ones
  static constexpr double score_per_part = 0.01;  // among equal ranks, the smaller merge wins
  // These bound the effort of one proposal, whatever the degrees.
  static constexpr size_t most_summed = 4;       // rows of a cluster for which all sums are tried
  static constexpr size_t columns_searched = 3;  // of each row, for rows close to it
  static constexpr long visits_per_row = 200, visits_per_one = 8;  // in those columns
  static constexpr size_t most_scored = 3;                         // relations
  static constexpr int weight_slack =
      4;                                // a scored one weighs at most twice the lightest, and this
  static constexpr int most_woken = 8;  // watchers of each part, after a merge

  struct Proposal {
    vector<u32> parts;
    vector<u32> watchers;  // clusters whose proposal includes this cluster
    u32 version = 0;       // a queued entry with another version is stale
  };
  using Entry = std::tuple<double, u32, u32>;  // score, version, cluster

  // Sums of a cluster's rows, the empty one first.
  struct RowSums {
    vector<Sketch> sketches{{}};
    vector<u64> masks{0};  // the rows in each
  };
  using Relation = std::tuple<int, u32, u32>;  // weight, sum, another cluster's row or none

  double momentum_;
  double level_ = easy_score;   // the worst score that has had its turn
  vector<Proposal> proposals_;  // by cluster
  vector<u32> marks_;           // by vertex: it is marked if this equals `stamp_`
  u32 most_rank_ = 0, clock_ = 0, stamp_ = 0;
  std::priority_queue<Entry, vector<Entry>, std::greater<>> queue_;

  void enqueue(u32 cluster, double score) {
    ++clock_;
    proposals_[cluster].version = clock_;
    queue_.emplace(score, clock_, cluster);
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
    return rank - momentum_ * widest + score_per_part * parts.size();
  }

  void take_best(Meter& meter) {
    const auto [score, version, cluster] = queue_.top();
    queue_.pop();
    meter.spend(150);
    if (sets_.find(cluster) != cluster || version != proposals_[cluster].version) return;
    level_ = std::max(level_, score);
    vector<u32> parts = proposals_[cluster].parts;
    if (score_of(parts, meter) > score) propose(cluster, meter);
    else merge_all(parts, meter);
  }

  // The clusters of some rows, and those that hold the ones of their sum.
  vector<u32> parts_of(span<const u32> terms, Meter& meter) {
    vector<u32> parts;
    ++stamp_;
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

  RowSums sums_of(const vector<u32>& own) const {
    RowSums sums;
    for (u32 i = 0; i < own.size(); ++i) {
      const size_t count = own.size() <= most_summed ? sums.masks.size() : 1;
      for (size_t j = 0; j < count; ++j) {
        sums.sketches.push_back(sums.sketches[j] ^ rows_[own[i]].sketch);
        sums.masks.push_back(sums.masks[j] | u64{1} << i);
      }
    }
    return sums;
  }

  // Adds the relations between the sums and the unmarked rows near this one. A close row shares
  // most columns, so it is found through a few. Stops, and returns true, at a twin.
  bool search_near(u32 row, const vector<Sketch>& sums, vector<Relation>& found, Meter& meter) {
    auto is_lighter = [&](u32 a, u32 b) { return rows_[a].weight < rows_[b].weight; };
    std::array<u32, columns_searched> light;
    const auto end = std::ranges::partial_sort_copy(columns_of(row), light, is_lighter).out;
    meter.spend(600 + 6 * rows_[row].weight);
    long allowance = visits_per_row + visits_per_one * rows_[row].weight;
    bool has_twin = false;
    for (u32 column : span(light.begin(), end)) {
      const bool is_mostly_gone = 2 * rows_[column].weight < rows_[column].columns.size();
      for (u32 other : is_mostly_gone ? columns_of(column) : rows_[column].columns) {
        if (has_twin || allowance == 0) break;
        --allowance;
        meter.spend(4);
        if (!alive_[other] || marks_[other] == stamp_) continue;
        marks_[other] = stamp_;
        const auto [weight, sum] = nearest(rows_[other].sketch, sums.data() + 1, sums.size() - 1);
        if (weight < int(most_rows)) found.emplace_back(weight, sum + 1, other);
        has_twin = weight == 0;
        meter.spend(20 + 3 * sums.size());
      }
    }
    return has_twin;
  }

  // The few lightest relations of a cluster's rows, the lightest first.
  vector<Relation> lightest_relations(const vector<u32>& own, const vector<Sketch>& sums,
                                      Meter& meter) {
    vector<Relation> found;
    for (u32 sum = 1; sum < sums.size(); ++sum)
      found.emplace_back(nearest(sums[sum], sums.data(), 1).first, sum, none);
    ++stamp_;
    for (u32 row : own) marks_[row] = stamp_;
    bool has_twin = own.size() == 1 && rows_[own[0]].weight == 1;  // a pendant is as good
    for (u32 row : own)
      if (!has_twin) has_twin = search_near(row, sums, found, meter);
    const size_t count = std::min(found.size(), has_twin ? 1 : most_scored);
    std::partial_sort(found.begin(), found.begin() + count, found.end());
    found.resize(count);
    return found;
  }

  // Queues the best merge that the cluster's relations suggest.
  void propose(u32 cluster, Meter& meter) {
    const vector<u32>& own = clusters_[cluster].rows;
    Proposal& proposal = proposals_[cluster];
    const RowSums sums = sums_of(own);
    const vector<Relation> found = lightest_relations(own, sums.sketches, meter);
    const int lightest = found.empty() ? 0 : std::get<0>(found[0]);
    // A heavy relation is costly to score and seldom good, so it waits until its turn may be near.
    const double hope = found.empty() ? 0 : (1 - momentum_) * (lightest - 2);
    if (hope > level_) {
      proposal.parts.clear();
      enqueue(cluster, hope);
      return;
    }
    double best = hopeless;
    for (auto [weight, sum, other] : found) {
      if (weight >= int(most_rows) || weight > weight_slack + 2 * lightest) break;
      vector<u32> terms;
      for (u32 i = 0; i < own.size(); ++i)
        if (sums.masks[sum] >> i & 1) terms.push_back(own[i]);
      if (other != none) terms.push_back(other);
      vector<u32> parts = parts_of(terms, meter);
      const double score = score_of(parts, meter);
      if (score >= best) continue;
      best = score;
      proposal.parts = std::move(parts);
    }
    proposal.version = 0;  // withdraws the queued entry
    if (best == hopeless) return;
    for (u32 part : proposal.parts)
      if (part != cluster) proposals_[part].watchers.push_back(cluster);
    enqueue(cluster, best);
  }

  // Merges the parts a pair at a time, from the widest, and updates the proposals that it affects.
  void merge_all(vector<u32> parts, Meter& meter) {
    vector<u32> watchers;
    for (u32 part : parts) {
      vector<u32>& list = proposals_[part].watchers;
      for (int count = 0; count < most_woken && !list.empty(); ++count) {
        watchers.push_back(list.back());
        list.pop_back();
      }
    }
    std::ranges::stable_sort(parts, std::greater{},
                             [&](u32 part) { return clusters_[part].rows.size(); });
    for (auto next = parts.begin() + 1; next != parts.end(); ++next) {
      u32 least = none;
      for (auto other = next; other != parts.end() && parts.size() > 2; ++other) {
        const u32 rank = rank_of({{parts[0], *other}}, meter);
        if (rank >= least) continue;
        least = rank;
        std::iter_swap(next, other);
      }
      merge(parts[0], *next, meter);
    }
    propose(parts[0], meter);
    for (u32 watcher : watchers) {
      if (sets_.find(watcher) != watcher || watcher == parts[0]) continue;
      const double score = score_of(proposals_[watcher].parts, meter);
      if (score < hopeless) enqueue(watcher, score);
    }
  }
};

}  // namespace ranksat
