// The extension module. Each other source file here binds the folder of its name.
#include "bindings/common.hpp"
#include "runtime/buffers.hpp"

// Declares and calls the function that a file of this folder defines.
#define BIND(part)                \
  void bind_##part(nb::module_&); \
  bind_##part(module)

namespace ranksat {

static void translate_raised(const std::exception_ptr& thrown, void*) {
  try {
    std::rethrow_exception(thrown);
  } catch (const Raised& raised) {
    raised.restore();
  }
}

static void bind_runtime(nb::module_& module) {
  nb::register_exception_translator(translate_raised);
  nb::class_<Ledger>(module, "Ledger")
      .def(nb::init<>())
      .def("add", &Ledger::add)
      .def_prop_ro("work", &Ledger::work);
  auto make_meter = [](Meter* self, nb::callable check, vector<Ledger> ledgers) {
    new (self) Meter(Callback<void>(check), std::move(ledgers));
  };
  nb::class_<Meter>(module, "Meter")
      .def("__init__", make_meter, nb::arg("check"), nb::arg("ledgers") = nb::tuple())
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
  BIND(branching);
  BIND(diagrams);
  BIND(tables);
  BIND(retrace);
  BIND(elementwise);
}

}  // namespace ranksat

NB_MODULE(_core, module) {
  nanobind::set_leak_warnings(false);
  ranksat::bind_all(module);
}
