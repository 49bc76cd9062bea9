// Orders of a circuit's inputs, in which its decision diagram may be small.
#pragma once

#include "runtime/meter.hpp"

namespace ranksat {

// Its nodes are the inputs, from 0, and then the gates, each after all that it reads. The last one
// is the output. Each order lists the inputs from the top level down.
class Wiring {
 public:
  Wiring(u32 inputs, vector<vector<u32>> gates) : inputs_(inputs), gates_(std::move(gates)) {
    require(!gates_.empty(), "a circuit needs an output");
    for (u32 gate = 0; gate < gates_.size(); ++gate) {
      for (u32 node : gates_[gate]) require(node < inputs + gate, "a gate reads a later one");
      size_ += gates_[gate].size() + 1;
    }
  }

  // The output has a weight, which each gate shares out among what it reads. The input that gets
  // most comes next, and is cut off (Minato's dynamic weight assignment).
  vector<u32> by_influence(Meter& meter) const {
    vector<vector<u32>> gates = gates_;
    vector<bool> is_gone(nodes());
    vector<double> weights(nodes());
    vector<u32> order;
    while (order.size() < inputs_) {
      meter.spend(4 * size_ + inputs_);
      for (u32 node = 0; node < nodes(); ++node) weights[node] = is_gone[node] ? -1 : 0;
      weights.back() = 1;
      for (u32 gate = gates.size(); gate--;)
        for (u32 node : gates[gate]) weights[node] += weights[inputs_ + gate] / gates[gate].size();
      order.push_back(std::max_element(&weights[0], &weights[inputs_]) - &weights[0]);
      is_gone[order.back()] = true;
      for (u32 gate = 0; gate < gates.size(); ++gate) {
        std::erase_if(gates[gate], [&](u32 node) { return is_gone[node]; });
        is_gone[inputs_ + gate] = gates[gate].empty();
      }
    }
    return order;
  }

  // From the order of their numbers, all nodes move again and again to the middle of the gates
  // that they touch (FORCE, by Aloul, Markov and Sakallah).
  vector<u32> by_attraction(Meter& meter) const {
    vector<double> places(nodes());
    std::iota(&places[0], &places[inputs_], 0.0);
    for (u32 gate = 0; gate < gates_.size(); ++gate)
      places[inputs_ + gate] = sum_read(gate, places) / std::max<size_t>(gates_[gate].size(), 1);
    vector<u32> order(nodes());
    std::iota(order.begin(), order.end(), 0);
    for (u32 round = 0; round < rounds_of_attraction; ++round) {
      meter.spend(5 * size_ + 50 * u64{nodes()});
      const vector<double> targets = middles(places);
      std::ranges::stable_sort(order, {}, [&](u32 node) { return targets[node]; });
      for (u32 place = 0; place < nodes(); ++place) places[order[place]] = place;
    }
    std::erase_if(order, [&](u32 node) { return node >= inputs_; });
    return order;
  }

 private:
  static constexpr u32 rounds_of_attraction = 30;

  u32 inputs_;
  vector<vector<u32>> gates_;
  u64 size_ = 0;

  u32 nodes() const { return inputs_ + gates_.size(); }

  double sum_read(u32 gate, const vector<double>& places) const {
    double sum = 0;
    for (u32 node : gates_[gate]) sum += places[node];
    return sum;
  }

  // For each node, the mean of the centres of the gates that it touches.
  vector<double> middles(const vector<double>& places) const {
    vector<double> sums(nodes()), counts(nodes());
    for (u32 gate = 0; gate < gates_.size(); ++gate) {
      const u32 output = inputs_ + gate;
      const double centre = (places[output] + sum_read(gate, places)) / (gates_[gate].size() + 1);
      const auto attract = [&](u32 node) {
        sums[node] += centre;
        ++counts[node];
      };
      attract(output);
      std::ranges::for_each(gates_[gate], attract);
    }
    for (u32 node = 0; node < nodes(); ++node) sums[node] /= std::max(counts[node], 1.0);
    return sums;
  }
};

}  // namespace ranksat
