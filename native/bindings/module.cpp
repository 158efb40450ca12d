#include <nanobind/stl/unique_ptr.h>

#include "bindings/bindings.hpp"
#include "support/limits.hpp"

namespace modalsat {
namespace {

void raise_pending_signal() {
    const nb::gil_scoped_acquire held;
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
}

void bind_limits(nb::module_& module) {
    const nb::exception<LimitReached> limit_reached(module, "LimitReached");
    nb::class_<Limits>(module, "Limits")
        .def(
            "__init__",
            [](Limits* self, std::optional<double> seconds, std::optional<double> megabytes) {
                new (self) Limits(seconds, megabytes, raise_pending_signal);
            },
            nb::arg("seconds") = nb::none(), nb::arg("megabytes") = nb::none())
        .def("restart", &Limits::restart, nb::arg("seconds").none(), nb::arg("megabytes").none())
        .def("check", &Limits::check)
        .def("reserve", &Limits::reserve)
        .def("sibling", &Limits::sibling)
        .def("stop_after", &Limits::stop_after)
        .def("resume", &Limits::resume)
        .def("cancel", &Limits::cancel)
        .def_prop_ro("work", &Limits::work)
        .def_prop_ro("seconds_left", &Limits::seconds_left);
}

}  // namespace

void raise_fault(const char* exception_name, const nb::tuple& arguments) {
    const nb::object type = nb::module_::import_("modalsat._native").attr(exception_name);
    PyErr_SetObject(type.ptr(), arguments.ptr());
    throw nb::python_error();
}

}  // namespace modalsat

NB_MODULE(_native, module) {
    // Formulas that a program keeps until it exits are no leak.
    nanobind::set_leak_warnings(false);
    modalsat::bind_limits(module);
    modalsat::bind_formulas(module);
    modalsat::bind_parsers(module);
    modalsat::bind_rotation(module);
    modalsat::bind_sat(module);
    modalsat::bind_counting(module);
    modalsat::bind_session(module);
}
