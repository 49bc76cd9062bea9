// One binary for old and recent processors: a loop is compiled for several instruction sets, and
// the best one that the processor has is chosen when the module is loaded.
#pragma once

#include <string_view>

#include "runtime/basics.hpp"

namespace ranksat {

#ifdef __x86_64__

enum class Vectors { portable, avx2, avx512 };

// The environment variable RANKSAT_VECTORS, if it is "portable" or "avx2", caps the choice.
inline Vectors choose_vectors() {
  const char* setting = std::getenv("RANKSAT_VECTORS");
  const std::string_view cap = setting ? setting : "";
  __builtin_cpu_init();
  const bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                        __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2") &&
                        __builtin_cpu_supports("popcnt");
  const bool has_avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
                          __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
  if (!has_avx2 || cap == "portable") return Vectors::portable;
  if (!has_avx512 || cap == "avx2") return Vectors::avx2;
  return Vectors::avx512;
}

inline const Vectors chosen_vectors = choose_vectors();

#define RANKSAT_AVX2 "avx2,fma,bmi,bmi2,popcnt"
#define RANKSAT_AVX512 RANKSAT_AVX2 ",avx512f,avx512vl,avx512dq,avx512bw"

template <class Body>
[[gnu::noinline, gnu::flatten]] void run_portable(Body body) noexcept {
  body();
}

template <class Body>
[[gnu::target(RANKSAT_AVX2), gnu::flatten]] void run_avx2(Body body) noexcept {
  body();
}

template <class Body>
#ifdef __clang__
[[gnu::target(RANKSAT_AVX512), clang::min_vector_width(512), gnu::flatten]]
#else
[[gnu::target(RANKSAT_AVX512 ",prefer-vector-width=512"), gnu::flatten]]
#endif
void run_avx512(Body body) noexcept {
  body();
}

#undef RANKSAT_AVX2
#undef RANKSAT_AVX512

#endif

// Runs a lambda that does not throw, compiled for the chosen instruction set. Capture sizes and
// pointers by value, so that the compiler knows that the loop does not change them. Clang forces
// only the lambda itself inline: mark a large function that it calls `gnu::always_inline`.
template <class Body>
void vectorised(Body body) {
#ifdef __x86_64__
  if (chosen_vectors == Vectors::avx512) run_avx512(body);
  else if (chosen_vectors == Vectors::avx2) run_avx2(body);
  else run_portable(body);
#else
  body();
#endif
}

}  // namespace ranksat
