// Long calls release the GIL; their meter takes it back to check.
#pragma once

#include <nanobind/nanobind.h>

namespace ranksat {

namespace nb = nanobind;

inline const nb::call_guard<nb::gil_scoped_release> unlocked;

}  // namespace ranksat
