cmake_minimum_required(VERSION 3.18)
project(ranksat LANGUAGES CXX)

option(RANKSAT_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

# The folders of src/core include one way only:
# runtime < model < read, simplify, decompose < values < methods < bindings.
file(GLOB bindings CONFIGURE_DEPENDS src/core/bindings/*.cpp)
nanobind_add_module(_core NOMINSIZE ${bindings})
target_include_directories(_core PRIVATE src/core)
target_compile_features(_core PRIVATE cxx_std_20)
target_compile_options(_core PRIVATE -Wall -Wextra)
# Fused multiply-adds round differently, and results must not depend on the processor.
target_compile_options(_core PRIVATE -ffp-contract=off)
# GCC cannot follow the count of owners in numbers.hpp.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 12)
  target_compile_options(_core PRIVATE -Wno-use-after-free)
endif()

if(RANKSAT_SANITIZE)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_compile_options(_core PRIVATE ${sanitizers} -O1 -g -D_GLIBCXX_ASSERTIONS)
  target_link_options(_core PRIVATE ${sanitizers})
endif()

install(TARGETS _core LIBRARY DESTINATION ranksat)
