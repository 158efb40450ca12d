#include "simplify/constants.hpp"

namespace modalsat {

Constants::Constants(const Question& question, Limits& limits)
    : graph_(*question.graph),
      roots_(question.formulas()),
      limits_(limits),
      values_(graph_.size(), Ref::none()) {
    values_[0] = kTop;
    propagate();
}

void Constants::propagate() {
    for (uint32_t index = 1; index < values_.size(); ++index) {
        const Ref node = Ref::of(index);
        if (!values_[index].is_none() || graph_.kind(node) == Kind::Atom) continue;
        bool all_true = true, some_false = false;
        for (Ref operand : graph_.operands(node)) {
            all_true &= value_of(operand) == kTop;
            some_false |= value_of(operand) == kBottom;
        }
        if (all_true) values_[index] = kTop;
        if (some_false && (graph_.kind(node) == Kind::And || graph_.frame(graph_.agent(node)).serial))
            values_[index] = kBottom;
    }
    occurs_.assign(2 * values_.size(), false);
    nodes_left_ = 0;
    const auto note = [&](Ref formula) { occurs_[formula.code] = values_[formula.index()].is_none(); };
    for (Ref root : roots_) note(root);
    for (auto code = static_cast<uint32_t>(occurs_.size()); code-- > 0;) {
        const Ref formula{code};
        if (!occurs_[code]) continue;
        nodes_left_ += formula.negated() || !occurs(~formula);
        for (Ref operand : graph_.operands(formula)) note(operand.negated_if(formula.negated()));
    }
    limits_.spend(4 * (values_.size() + graph_.edge_count()));
}

}  // namespace modalsat
