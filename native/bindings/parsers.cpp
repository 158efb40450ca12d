#include "bindings/bindings.hpp"
#include "parser/dimacs.hpp"
#include "parser/driver.hpp"

namespace modalsat {
namespace {

nb::list parse(const std::string& grammar_name, const nb::bytes& bytes, size_t start, size_t max_depth,
               const nb::callable& atom_name, const nb::callable& agent_name, Limits& limits) {
    const Grammar* grammar = find_grammar(grammar_name);
    const std::string_view text(bytes.c_str(), bytes.size());
    if (!grammar || start > text.size()) throw nb::value_error("no such grammar, or a start past the end");
    ParsedText parsed;
    try {
        parsed = without_gil([&] { return parse_text(*grammar, text, start, max_depth, limits); });
    } catch (const SyntaxFault& fault) {
        raise_fault("SyntaxFault", nb::make_tuple(fault.start, fault.end, fault.previous_end, fault.expected,
                                                  fault.open_bracket, fault.too_deep));
    }
    for (size_t at = 0; at < parsed.graph.names.size(); ++at) {
        std::string& name = parsed.graph.names[at];
        name = nb::cast<std::string>((parsed.names_an_agent[at] ? agent_name : atom_name)(name));
    }
    const std::vector<Node> formulas = nodes_of(parsed.graph);
    nb::list records;
    for (const Record& record : parsed.records) {
        nb::list children;
        for (const Record::Child& child : record.children) {
            const nb::object formula =
                child.root ? nb::cast(formulas[*child.root], nb::rv_policy::copy) : nb::none();
            children.append(nb::make_tuple(child.start, child.end, formula));
        }
        records.append(nb::make_tuple(record.alias, record.start, children));
    }
    return records;
}

Dimacs parse_dimacs(const nb::bytes& bytes, Limits& limits) {
    const std::string_view text(bytes.c_str(), bytes.size());
    try {
        return without_gil([&] { return read_dimacs(text, limits); });
    } catch (const DimacsFault& fault) {
        raise_fault("DimacsFault", nb::make_tuple(fault.offset, fault.message));
    }
}

}  // namespace

void bind_parsers(nb::module_& module) {
    for (const std::string name : {"SyntaxFault", "DimacsFault"}) {
        module.attr(name.c_str()) =
            nb::steal(PyErr_NewException(("modalsat._native." + name).c_str(), nullptr, nullptr));
    }
    module.def("parse", &parse);
    nb::class_<Dimacs>(module, "Dimacs")
        .def_ro("declared_variables", &Dimacs::declared_variables)
        .def_ro("declared_clauses", &Dimacs::declared_clauses)
        .def_ro("literals", &Dimacs::literals)
        .def_ro("highest_variable", &Dimacs::highest_variable)
        .def_ro("clause_count", &Dimacs::clause_count)
        .def_ro("last_clause_unterminated", &Dimacs::last_clause_unterminated);
    module.def("parse_dimacs", &parse_dimacs);
}

}  // namespace modalsat
