#include "bindings/bindings.hpp"

namespace modalsat {

void raise_fault(const char* exception_name, const nb::tuple& arguments) {
    const nb::object type = nb::module_::import_("modalsat._native").attr(exception_name);
    PyErr_SetObject(type.ptr(), arguments.ptr());
    throw nb::python_error();
}

void bind_reachability(nb::module_& module);
void bind_temporal(nb::module_& module);

}  // namespace modalsat

NB_MODULE(_native, module) {
    // Formulas that a program keeps until it exits are no leak.
    nanobind::set_leak_warnings(false);
    modalsat::bind_limits(module);
    modalsat::bind_formulas(module);
    modalsat::bind_junctions(module);
    modalsat::bind_parsers(module);
    modalsat::bind_rotation(module);
    modalsat::bind_sat(module);
    modalsat::bind_counting(module);
    modalsat::bind_session(module);
    modalsat::bind_reachability(module);
    modalsat::bind_temporal(module);
}
