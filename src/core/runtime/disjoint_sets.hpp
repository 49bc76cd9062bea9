// Union-find. The caller unites two sets by setting the parent of a root.
#pragma once

#include "runtime/basics.hpp"

namespace ranksat {

struct DisjointSets {
  vector<u32> parent;

  explicit DisjointSets(u32 size) : parent(size) { std::iota(parent.begin(), parent.end(), 0); }
  u32 find(u32 item) {
    while (parent[item] != item) {
      const u32 grandparent = parent[parent[item]];
      parent[item] = grandparent;
      item = grandparent;
    }
    return item;
  }
};

}  // namespace ranksat
