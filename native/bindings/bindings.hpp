// What the parts of modalsat._native share. modalsat/_native.pyi documents the module.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <cstdlib>
#include <utility>

#include "formula/store.hpp"
#include "sat/oracle.hpp"

namespace modalsat {

namespace nb = nanobind;

FormulaStore& formula_store();

// Holds one formula in the store. It may only be made and destroyed under the GIL.
class Node {
public:
    // Takes over a reference that the caller would have had to release.
    explicit Node(SyntaxRef owned) : ref_(owned) {}
    Node(const Node& other) : ref_(other.ref_) { formula_store().retain(ref_); }
    Node& operator=(const Node&) = delete;
    ~Node() { formula_store().release(ref_); }
    SyntaxRef ref() const { return ref_; }

private:
    SyntaxRef ref_;
};

// A further holder of a formula that is in the store.
inline Node shared(SyntaxRef ref) {
    formula_store().retain(ref);
    return Node(ref);
}

SyntaxGraph graph_of(const nb::list& nodes, bool is_exact = false);
std::vector<Node> nodes_of(const SyntaxGraph& graph);
inline nb::tuple tuple_of(const Names& names) { return nb::tuple(nb::cast(names)); }

inline int32_t to_dimacs(Literal literal) {
    const auto variable = static_cast<int32_t>(literal.index() + 1);
    return literal.negated() ? -variable : variable;
}
inline Literal from_dimacs(int32_t literal) {
    return Literal::of(static_cast<uint32_t>(std::abs(literal)) - 1, literal < 0);
}

template <class Work>
auto without_gil(Work work) {
    const nb::gil_scoped_release released;
    return work();
}

// Raises one of the module's exceptions, with `arguments` as its args.
[[noreturn]] void raise_fault(const char* exception_name, const nb::tuple& arguments);

void bind_counting(nb::module_& module);
void bind_formulas(nb::module_& module);
void bind_junctions(nb::module_& module);
void bind_limits(nb::module_& module);
void bind_parsers(nb::module_& module);
void bind_rotation(nb::module_& module);
void bind_sat(nb::module_& module);
void bind_session(nb::module_& module);

}  // namespace modalsat
