// What every loop of the core shares: integer names, the work meter and a growable buffer.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <functional>
#include <memory>
#include <numeric>
#include <optional>
#include <span>
#include <stdexcept>
#include <tuple>
#include <utility>
#include <vector>

#ifdef __GLIBC__
#include <malloc.h>
#include <sys/mman.h>
#endif

// Compiles a function for old and for recent x86-64 processors; the loader picks one. Such a
// function must not throw.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define VECTORISED __attribute__((target_clones("default", "arch=x86-64-v3")))
#else
#define VECTORISED
#endif

namespace ranksat {

using u8 = std::uint8_t;
using u32 = std::uint32_t;
using u64 = std::uint64_t;
using u128 = unsigned __int128;
using std::span;
using std::vector;

inline constexpr u32 none = ~u32{0};

inline void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

inline u64 scramble(u64 bits) {
  const u128 product = u128{bits ^ 0x9e3779b97f4a7c15} * 0xd1342543de82ef95;
  return u64(product >> 64) ^ u64(product);
}

// SplitMix64 (Steele, Lea and Flood): the same numbers everywhere, and free to seed.
struct Random {
  u64 state;

  u64 operator()() {
    u64 bits = state += 0x9e3779b97f4a7c15;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
    return bits ^ bits >> 31;
  }
};

// Counts work, in units of about a nanosecond, so that budgets repeat from run to run. Every
// 20 ms it calls the owner's check, which stops the computation by throwing.
class Meter {
 public:
  static constexpr std::chrono::milliseconds interval{20};

  explicit Meter(std::function<void()> check) : check_(std::move(check)) {}

  u64 work() const { return work_; }

  void spend(u64 units) {
    work_ += units;
    if (work_ < next_look_) return;
    next_look_ = work_ + 200'000;
    if (Clock::now() - last_check_ >= interval) check();
  }

  void check() {
    check_();
    last_check_ = Clock::now();
  }

 private:
  using Clock = std::chrono::steady_clock;
  std::function<void()> check_;
  Clock::time_point last_check_ = Clock::now();
  u64 work_ = 0, next_look_ = 0;
};

// Fresh memory is slow to touch, so even filling an array must let the meter check.
template <class T>
void fill(T* first, size_t count, T value, Meter& meter) {
  for (size_t done = 0; done < count; done += 1 << 16) {
    const size_t piece = std::min<size_t>(count - done, 1 << 16);
    std::fill_n(first + done, piece, value);
    meter.spend(piece);
  }
}

// Asks for huge pages for a large block from malloc: far fewer page faults and misses. The advice
// covers the whole mapping, which could otherwise no longer be remapped.
inline void prefer_huge_pages([[maybe_unused]] void* block, [[maybe_unused]] size_t bytes) {
#ifdef __GLIBC__
  if (bytes < 4 << 20) return;
  const auto start = reinterpret_cast<std::uintptr_t>(block), offset = start % 4096;
  madvise(reinterpret_cast<void*>(start - offset), offset + malloc_usable_size(block),
          MADV_HUGEPAGE);
#endif
}

// A vector of plain data that grows by realloc. A large one is remapped, not copied, so its
// resident size never jumps past a memory limit between two checks.
template <class T>
class Buffer {
 public:
  Buffer() = default;
  Buffer(Buffer&& other) noexcept { *this = std::move(other); }
  Buffer& operator=(Buffer&& other) noexcept {
    std::swap(items_, other.items_);
    std::swap(size_, other.size_);
    std::swap(capacity_, other.capacity_);
    return *this;
  }
  ~Buffer() { std::free(items_); }

  size_t size() const { return size_; }
  size_t room() const { return capacity_ - size_; }
  T* data() const { return items_; }
  T* begin() const { return items_; }
  T* end() const { return items_ + size_; }
  T& operator[](size_t index) const { return items_[index]; }
  void push_back(T item) { *extend(1) = item; }
  void append(span<const T> items) { std::ranges::copy(items, extend(items.size())); }
  void truncate(size_t size) { size_ = size; }

  // Adds uninitialised items and returns the first.
  T* extend(size_t count) {
    if (size_ + count > capacity_) [[unlikely]]
      reserve((size_ + count) * 3 / 2 + 4);
    return items_ + std::exchange(size_, size_ + count);
  }

  [[gnu::noinline]] void reserve(size_t capacity) {
    void* moved = std::realloc(items_, capacity * sizeof(T));
    if (!moved) throw std::bad_alloc();
    prefer_huge_pages(moved, capacity * sizeof(T));
    items_ = static_cast<T*>(moved);
    capacity_ = capacity;
  }

 private:
  T* items_ = nullptr;
  size_t size_ = 0, capacity_ = 0;
};

// Many short lists in one array.
template <class T>
struct Lists {
  Buffer<T> items;
  Buffer<u32> ends;

  u32 size() const { return ends.size(); }
  void close() { ends.push_back(items.size()); }
  span<T> operator[](u32 list) const {
    return {items.data() + (list ? ends[list - 1] : 0), items.data() + ends[list]};
  }

  // Sorts into lists what `generate(emit)` passes to `emit(list, item)`. It runs twice.
  static Lists grouped(u32 count, Meter& meter, auto generate) {
    Lists lists;
    std::fill_n(lists.ends.extend(count), count, 0);
    generate([&](u32 list, T) { ++lists.ends[list], meter.spend(2); });
    u32 total = 0;
    for (u32& end : lists.ends) total += std::exchange(end, total);
    lists.items.extend(total);
    generate([&](u32 list, T item) { lists.items[lists.ends[list]++] = item, meter.spend(3); });
    return lists;
  }
};

struct DisjointSets {
  vector<u32> parent;

  explicit DisjointSets(u32 size) : parent(size) { std::iota(parent.begin(), parent.end(), 0); }
  u32 find(u32 item) {
    while (parent[item] != item) item = parent[item] = parent[parent[item]];
    return item;
  }
};

// A binary tree: entries 2j and 2j+1 are the children of node `leaves + j`.
using Joins = vector<u32>;

inline void require_tree(const Joins& joins, size_t leaves) {
  require(leaves > 0 && joins.size() == 2 * (leaves - 1), "the tree has the wrong size");
  vector<bool> joined(2 * leaves);
  for (size_t at = 0; at < joins.size(); ++at) {
    require(joins[at] < leaves + at / 2 && !joined[joins[at]], "the joins do not form a tree");
    joined[joins[at]] = true;
  }
}

// A tree renumbered in post-order, the child with more leaves (the heavy one) first. A subtree
// is then a range of nodes, and a path from a leaf to the root has few light nodes.
struct PostOrder {
  vector<u32> original;  // each node's number in the joins
  vector<u32> position;  // the inverse
  vector<u32> first;     // where each node's subtree starts

  PostOrder(const Joins& joins, u32 leaves) {
    require_tree(joins, leaves);
    const u32 nodes = 2 * leaves - 1;
    vector<u32> size(nodes, 1);
    for (u32 j = 0; j + 1 < leaves; ++j)
      size[leaves + j] += size[joins[2 * j]] + size[joins[2 * j + 1]];
    original = position = first = vector<u32>(nodes, nodes - 1);
    for (u32 node = nodes; node--;) {
      const u32 at = position[node];
      original[at] = node;
      first[at] = at + 1 - size[node];
      if (node < leaves) continue;
      u32 heavy = joins[2 * (node - leaves)], light = joins[2 * (node - leaves) + 1];
      if (size[heavy] < size[light]) std::swap(heavy, light);
      position[light] = at - 1;
      position[heavy] = at - 1 - size[light];
    }
  }

  u32 size() const { return first.size(); }
  bool is_leaf(u32 node) const { return first[node] == node; }
  bool holds(u32 node, u32 other) const { return first[node] <= other && other <= node; }
  u32 light(u32 node) const { return node - 1; }
  u32 heavy(u32 node) const { return first[node - 1] - 1; }
};

}  // namespace ranksat
