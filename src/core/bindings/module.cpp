// The extension module. Each other source file here binds the folder of its name.
#include "bindings/common.hpp"
#include "runtime/buffers.hpp"

// Declares and calls the function that a file of this folder defines.
#define BIND(part)                \
  void bind_##part(nb::module_&); \
  bind_##part(module)

namespace ranksat {

static void bind_runtime(nb::module_& module) {
  nb::class_<Meter>(module, "Meter")
      .def(nb::init<std::function<void()>>())
      .def_prop_ro("work", &Meter::work);
  module.def("release_free_memory", [] {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
  });
}

void bind_all(nb::module_& module) {
  bind_runtime(module);
  BIND(model);
  BIND(read);
  BIND(simplify);
  BIND(decompose);
  BIND(values);
  BIND(methods);
}

}  // namespace ranksat

NB_MODULE(_core, module) {
  nanobind::set_leak_warnings(false);
  ranksat::bind_all(module);
}
