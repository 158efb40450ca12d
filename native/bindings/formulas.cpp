#include <nanobind/stl/map.h>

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

nb::tuple flatten(const nb::list& nodes, bool keeps_double_negations) {
    const SyntaxGraph graph = graph_of(nodes, keeps_double_negations);
    return nb::make_tuple(
        column(graph.nodes, [](const SyntaxNode& node) { return static_cast<int>(node.op); }),
        column(graph.nodes, [](const SyntaxNode& node) { return node.first; }),
        column(graph.nodes, [](const SyntaxNode& node) { return node.second; }), graph.names,
        column(graph.roots, [](SyntaxRef root) { return root.code; }));
}

std::vector<Node> unflatten(const std::vector<uint8_t>& operators, const std::vector<uint32_t>& firsts,
                            const std::vector<uint32_t>& seconds, std::vector<std::string> names,
                            const std::vector<uint32_t>& roots) {
    const auto require = [](bool condition) {
        if (!condition) throw nb::value_error("this is not a formula graph");
    };
    require(operators.size() == firsts.size() && operators.size() == seconds.size());
    SyntaxGraph graph;
    graph.names = std::move(names);
    for (size_t index = 1; index < operators.size(); ++index) {
        const SyntaxNode node{static_cast<Operator>(operators[index]), firsts[index], seconds[index]};
        require(node.op != Operator::Top && node.op <= Operator::DoubleNegation);
        require(node.op == Operator::Atom ? node.second == 0 : node.right().index() < index);
        require(has_name(node.op) ? node.first < graph.names.size() : node.left().index() < index);
        graph.nodes.push_back(node);
    }
    for (uint32_t root : roots) {
        require(root / 2 < graph.nodes.size());
        graph.roots.push_back({root});
    }
    return nodes_of(graph);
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

SyntaxGraph graph_of(const nb::list& nodes, bool keeps_double_negations) {
    std::vector<SyntaxRef> refs;
    for (nb::handle node : nodes) {
        const SyntaxRef ref = nb::cast<const Node&>(node).ref();
        refs.push_back(keeps_double_negations ? ref : formula_store().classical(ref));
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
    const auto shared = [](SyntaxRef ref) {
        formula_store().retain(ref);
        return Node(ref);
    };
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
        .def_prop_ro("is_basic", [](const Node& node) { return formula_store().is_basic(node.ref()); })
        .def("complement",
             [shared](const Node& node) { return shared(~formula_store().classical(node.ref())); })
        .def("negation", [](const Node& node) { return Node(formula_store().negation(node.ref())); });
    module.def("top", [shared] { return shared(kSyntaxTop); });
    module.def("atom", [](const std::string& name) { return Node(formula_store().atom(name)); });
    module.def("binary", [](uint8_t op, const Node& left, const Node& right) {
        if (!is_binary(static_cast<Operator>(op))) throw nb::value_error("this operator is not binary");
        return Node(formula_store().binary(static_cast<Operator>(op), left.ref(), right.ref()));
    });
    module.def("modal", [](bool is_box, const std::string& agent, const Node& body) {
        return Node(formula_store().modal(is_box ? Operator::Box : Operator::Diamond, agent, body.ref()));
    });
    module.def("flatten", &flatten);
    module.def("unflatten", &unflatten);
    module.def("normal_form", &normal_form);
    module.def("live_nodes", [] { return formula_store().live_nodes(); });
}

}  // namespace modalsat
