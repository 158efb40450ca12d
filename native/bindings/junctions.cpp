// The part of a pass that is the same in all: it pushes negation through conjunctions, disjunctions and
// implications, and rebuilds them. They are most of a large formula, and Python takes ten times as long.
#include <unordered_map>

#include "bindings/bindings.hpp"

namespace modalsat {
namespace {

// A depth-first walk that pauses at each other term. Walks may nest, and then share their translations.
class Junctions {
public:
    // Returns the number that stands for this walk.
    size_t start(const Node& formula) {
        stack_.push_back(formula_store().classical(formula.ref()));
        return stack_.size() - 1;
    }

    // A formula with none of the `operators` is its own translation.
    std::optional<Node> next_leaf(size_t walk, uint64_t operators) {
        FormulaStore& store = formula_store();
        while (stack_.size() > walk) {
            const SyntaxRef formula = stack_.back();
            const SyntaxNode node = store.node(formula);
            if (!(store.operators(formula) & operators)) {
                finish(shared(formula));
            } else if (node.op != Operator::And && node.op != Operator::Or && node.op != Operator::Implies) {
                return shared(formula);
            } else {
                descend_or_join(formula, node);
            }
        }
        return std::nullopt;
    }

    // For the formula on top, which is the last leaf once the walks within it have ended.
    void finish(const Node& translation) {
        if (stack_.empty()) throw nb::value_error("no leaf is waiting");
        translations_.try_emplace(stack_.back().code, shared(stack_.back()), translation);
        stack_.pop_back();
    }

    Node translation(const Node& formula) const {
        return translations_.at(formula_store().classical(formula.ref()).code).second;
    }

private:
    void descend_or_join(SyntaxRef formula, const SyntaxNode& node) {
        const bool is_disjunction = (node.op == Operator::And) == formula.negated();
        SyntaxRef parts[] = {node.left.negated_if(formula.negated() != (node.op == Operator::Implies)),
                             node.right.negated_if(formula.negated())};
        for (SyntaxRef& part : parts) {
            const auto known = translations_.find(part.code);
            if (known == translations_.end()) return stack_.push_back(part);
            part = formula_store().classical(known->second.second.ref()).negated_if(is_disjunction);
        }
        // A disjunction is written as a negation, so that two signs can come out as complements.
        finish(Node(formula_store().make(Operator::And, {}, parts[0], parts[1]).negated_if(is_disjunction)));
    }

    std::vector<SyntaxRef> stack_;  // the caller holds each walk's formula, and that holds the rest
    std::unordered_map<uint32_t, std::pair<Node, Node>> translations_;  // with the formula, to keep its code
};

}  // namespace

void bind_junctions(nb::module_& module) {
    nb::class_<Junctions>(module, "Junctions")
        .def(nb::init<>())
        .def("start", &Junctions::start)
        .def("next_leaf", &Junctions::next_leaf)
        .def("finish", &Junctions::finish)
        .def("translation", &Junctions::translation);
}

}  // namespace modalsat
