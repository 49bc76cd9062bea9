// Hashing and random numbers that are the same on every platform.
#pragma once

#include "runtime/basics.hpp"

namespace ranksat {

inline u64 scramble(u64 bits) {
  const u128 product = u128{bits ^ 0x9e3779b97f4a7c15} * 0xd1342543de82ef95;
  return u64(product >> 64) ^ u64(product);
}

// SplitMix64 (Steele, Lea and Flood): the same numbers everywhere, and free to seed.
struct Random {
  u64 state;

  u64 operator()() {
    state += 0x9e3779b97f4a7c15;
    u64 bits = state;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
    return bits ^ bits >> 31;
  }
};

}  // namespace ranksat
