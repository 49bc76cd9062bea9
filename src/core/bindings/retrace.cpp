// The way down the tree of a recurrence, for Python.
#include "bindings/common.hpp"
#include "methods/tables/queries.hpp"

namespace ranksat {

static void pick(const Shape& shape, vector<Wide> weights, const Equals& equals, Picks& picks,
                 u64 spare_bytes, Meter& meter) {
  TableDescent(shape, std::move(weights), equals, picks, spare_bytes, meter).run();
}

void bind_retrace(nb::module_& module) {
  module.def("rounded_table_derivatives", &derivatives<Rounded>, unlocked);
  module.def("exact_table_derivatives", &derivatives<Signed<Natural>>, unlocked);
  module.def("pick_from_tables", &pick, unlocked);
}

}  // namespace ranksat
