// The scanner, for Python.
#include "bindings/common.hpp"
#include "read/scanner.hpp"

namespace ranksat {

void bind_read(nb::module_& module) {
  nb::class_<Scanner>(module, "Scanner")
      .def(nb::init<>())
      .def_rw("weighted", &Scanner::weighted)
      .def_rw("top", &Scanner::top)
      .def_ro("open", &Scanner::open)
      .def_ro("largest", &Scanner::largest)
      .def_ro("costs", &Scanner::costs)
      .def_ro("clauses", &Scanner::clauses)
      .def("allow",
           [](Scanner& scanner, u32 variables) {
             require(scanner.largest <= variables && variables <= Clauses::most_variables,
                     "bad bound");
             scanner.clauses.variables = variables;
           })
      .def("scan", [](Scanner& scanner, const nb::bytes& text, size_t at) {
        return scanner.scan({text.c_str(), text.size()}, at);
      });
}

}  // namespace ranksat
