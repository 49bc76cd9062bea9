// Flat arrays that may grow very large.
#pragma once

#include "runtime/meter.hpp"

#ifdef __GLIBC__
#include <malloc.h>
#include <sys/mman.h>
#endif

namespace ranksat {

// Asks for huge pages for a large block from malloc: far fewer page faults and misses. The advice
// covers the whole mapping, which could otherwise no longer be remapped.
inline void prefer_huge_pages([[maybe_unused]] void* block, [[maybe_unused]] size_t bytes) {
#ifdef __GLIBC__
  constexpr size_t page = 4096, huge_page = 2 << 20;
  if (bytes < 2 * huge_page) return;  // it might not hold a whole one
  const auto start = reinterpret_cast<std::uintptr_t>(block);
  const size_t offset = start % page;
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

  // Its items are lost.
  void resize(size_t size) {
    if (size > capacity_) *this = {};
    size_ = 0;
    extend(size);
  }

  // Adds uninitialised items and returns the first.
  T* extend(size_t count) {
    if (size_ + count > capacity_) [[unlikely]]
      reserve((size_ + count) * 3 / 2 + 4);
    T* first = items_ + size_;
    size_ += count;
    return first;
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
  void clear() {
    items.truncate(0);
    ends.truncate(0);
  }
  void close() { ends.push_back(items.size()); }
  span<T> operator[](u32 list) const {
    return {items.data() + (list ? ends[list - 1] : 0), items.data() + ends[list]};
  }

  // Sorts into lists what `generate(emit)` passes to `emit(list, item)`. It runs twice.
  static Lists grouped(u32 count, Meter& meter, auto generate) {
    Lists lists;
    std::fill_n(lists.ends.extend(count), count, 0);
    generate([&](u32 list, T) {
      ++lists.ends[list];
      meter.spend(2);
    });
    u32 total = 0;
    for (u32& end : lists.ends) {  // each list starts empty, at its place
      const u32 length = end;
      end = total;
      total += length;
    }
    lists.items.extend(total);
    generate([&](u32 list, T item) {
      lists.items[lists.ends[list]++] = item;
      meter.spend(3);
    });
    return lists;
  }
};

}  // namespace ranksat
