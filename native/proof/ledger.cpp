#include "proof/ledger.hpp"

namespace modalsat {

Ref Ledger::term(Ref formula) {
    NormalForm& terms = log_->terms();
    if (graph_.get() == &terms) return formula;
    std::vector<Ref> parts;
    while (terms_.size() <= formula.index()) {
        const Ref node = Ref::of(static_cast<uint32_t>(terms_.size()));
        parts.clear();
        for (Ref operand : graph_->operands(node)) parts.push_back(term(operand));
        const Kind kind = graph_->kind(node);
        terms_.push_back(kind == Kind::Atom  ? terms.atom(graph_->atom_number(node))
                         : kind == Kind::Box ? terms.box(graph_->agent(node), parts[0])
                                             : terms.conjoin(parts));
    }
    return terms_[formula.index()].negated_if(formula.negated());
}

const std::vector<Ref>& Ledger::terms(Span<Ref> formulas) {
    translated_.clear();
    for (Ref formula : formulas) translated_.push_back(term(formula));
    return translated_;
}

}  // namespace modalsat
