#include <nanobind/stl/map.h>
#include <nanobind/stl/tuple.h>

#include <set>

#include "bindings/bindings.hpp"
#include "formula/normalize.hpp"
#include "simplify/rewrite.hpp"

namespace modalsat {
namespace {

template <class Element, class Field>
nb::list column(const std::vector<Element>& elements, Field field) {
    nb::list values;
    for (const Element& element : elements) values.append(field(element));
    return values;
}

// An operator, its names and its children, as Graph in modalsat/modal/graph.py has them.
using Term = std::tuple<uint8_t, Names, std::vector<uint32_t>>;

void require(bool condition) {
    if (!condition) throw nb::value_error("this is not a formula");
}

Operator checked_operator(uint8_t number, size_t child_count) {
    require(number < std::size(kArity) && kArity[number] == child_count);
    require(Operator{number} != Operator::True && Operator{number} != Operator::False);
    return Operator{number};
}

template <class Child>
nb::tuple children_of(const SyntaxNode& node, Child child) {
    if (arity(node.op) == 0) return nb::make_tuple();
    return arity(node.op) == 1 ? nb::make_tuple(child(node.left))
                               : nb::make_tuple(child(node.left), child(node.right));
}

// `operators` has the Python object for each number.
nb::tuple flatten(const nb::list& nodes, bool is_exact, const nb::tuple& operators) {
    const SyntaxGraph graph = graph_of(nodes, is_exact);
    const nb::list payloads = column(graph.payloads, tuple_of);
    const auto code_of = [](SyntaxRef ref) { return ref.code; };
    const auto term_of = [&](const SyntaxNode& node) {
        return nb::make_tuple(operators[static_cast<size_t>(node.op)], payloads[node.payload],
                              children_of(node, code_of));
    };
    return nb::make_tuple(column(graph.nodes, term_of), column(graph.roots, code_of));
}

// Each distinct operator with its names, other than the atoms. It spares Python a copy of a large graph.
nb::list labels(const nb::list& nodes, const nb::tuple& operators) {
    const SyntaxGraph graph = graph_of(nodes);
    std::set<std::pair<Operator, uint32_t>> seen;
    nb::list found;
    for (const SyntaxNode& node : graph.nodes) {
        if (node.op != Operator::Atom && seen.insert({node.op, node.payload}).second)
            found.append(nb::make_tuple(operators[static_cast<size_t>(node.op)],
                                        tuple_of(graph.payloads[node.payload])));
    }
    return found;
}

std::vector<Node> unflatten(const nb::list& terms, const std::vector<uint32_t>& roots) {
    SyntaxGraph graph;
    for (size_t index = 1; index < terms.size(); ++index) {
        auto [number, names, children] = nb::cast<Term>(terms[index]);
        const Operator op = checked_operator(number, children.size());
        children.resize(2);
        graph.nodes.push_back({op,
                               names.empty() ? 0 : static_cast<uint32_t>(graph.payloads.size()),
                               {children[0]},
                               {children[1]}});
        require(graph.nodes.back().newest_operand() < index);
        if (!names.empty()) graph.payloads.push_back(std::move(names));
    }
    for (uint32_t root : roots) {
        require(root / 2 < graph.nodes.size());
        graph.roots.push_back({root});
    }
    return nodes_of(graph);
}

Node make(uint8_t number, const Names& names, const nb::args& children) {
    const Operator op = checked_operator(number, children.size());
    const auto child = [&](size_t at) {
        return at < children.size() ? nb::cast<const Node&>(children[at]).ref() : kSyntaxTop;
    };
    return Node(formula_store().make(op, names, child(0), child(1)));
}

nb::tuple normal_form(const nb::list& nodes, const Frames& frames, Limits& limits) {
    const SyntaxGraph syntax = graph_of(nodes);
    NormalForm graph(std::make_shared<Vocabulary>(), frames);
    const Vocabulary& vocabulary = graph.vocabulary();
    const std::vector<Ref> roots = without_gil([&] {
        const auto unmerged = graph.empty_like();
        return rewrite(*unmerged, normalize(syntax, *unmerged, limits), {true}, graph, limits);
    });
    nb::list described;
    for (uint32_t index = 0; index < graph.size(); ++index) {
        limits.spend(100);
        const Ref ref = Ref::of(index);
        nb::list operands;
        for (Ref operand : graph.operands(ref)) operands.append(operand.code);
        const Kind kind = graph.kind(ref);
        const std::string name = kind == Kind::Atom  ? vocabulary.atoms[graph.atom_number(ref)]
                                 : kind == Kind::Box ? vocabulary.agents[graph.agent(ref)]
                                                     : "";
        described.append(nb::make_tuple(static_cast<int>(kind), name, operands));
    }
    return nb::make_tuple(described, column(roots, [](Ref root) { return root.code; }));
}

}  // namespace

FormulaStore& formula_store() {
    // Never destroyed, since Python may drop formulas after static destructors have run.
    static auto* const store = new FormulaStore;
    return *store;
}

SyntaxGraph graph_of(const nb::list& nodes, bool is_exact) {
    std::vector<SyntaxRef> refs;
    for (nb::handle node : nodes) {
        const SyntaxRef ref = nb::cast<const Node&>(node).ref();
        refs.push_back(is_exact ? ref : formula_store().classical(ref));
    }
    return formula_store().copy_out(refs);
}

std::vector<Node> nodes_of(const SyntaxGraph& graph) {
    std::vector<Node> nodes;
    nodes.reserve(graph.roots.size());
    for (SyntaxRef root : formula_store().copy_in(graph)) nodes.emplace_back(root);
    return nodes;
}

void bind_formulas(nb::module_& module) {
    nb::class_<Frame>(module, "Frame")
        .def(nb::init<>())
        .def_rw("logic", &Frame::logic)
        .def_rw("serial", &Frame::serial)
        .def_rw("reflexive", &Frame::reflexive)
        .def_rw("passes_boxes_on", &Frame::passes_boxes_on)
        .def_rw("passes_bodies_back", &Frame::passes_bodies_back)
        .def_rw("forms_clusters", &Frame::forms_clusters)
        .def_rw("sees_whole_cluster", &Frame::sees_whole_cluster)
        .def_rw("joins_own_cluster", &Frame::joins_own_cluster)
        .def_rw("absorbs_boxes", &Frame::absorbs_boxes)
        .def_rw("absorbs_modalities", &Frame::absorbs_modalities);
    nb::class_<Frames>(module, "Frames")
        .def(nb::init<Frame, std::map<std::string, Frame>, std::map<std::string, std::string>>());
    nb::class_<Node>(module, "Node")
        .def_prop_ro("key", [](const Node& node) { return formula_store().classical(node.ref()).code; })
        .def_prop_ro("identity", [](const Node& node) { return node.ref().code; })
        .def_prop_ro("operators", [](const Node& node) { return formula_store().operators(node.ref()); })
        .def("term",
             [](const Node& self, bool is_exact) {
                 const SyntaxRef ref = is_exact ? self.ref() : formula_store().classical(self.ref());
                 const SyntaxNode node = formula_store().node(ref);
                 const Names names = formula_store().names(ref);
                 return nb::make_tuple(static_cast<int>(node.op), tuple_of(names), children_of(node, shared),
                                       ref.negated());
             })
        .def("unsigned", [](const Node& node) { return shared(node.ref().positive()); })
        .def("complement", [](const Node& node) { return shared(~formula_store().classical(node.ref())); })
        .def("negation", [](const Node& node) { return Node(formula_store().negation(node.ref())); });
    module.def("top", [] { return shared(kSyntaxTop); });
    module.def("make", &make);
    module.def("flatten", &flatten);
    module.def("labels", &labels);
    module.def("term_count", [](const nb::list& nodes) { return graph_of(nodes).nodes.size(); });
    module.def("unflatten", &unflatten);
    module.def("normal_form", &normal_form);
    module.def("live_nodes", [] { return formula_store().live_nodes(); });
}

}  // namespace modalsat
