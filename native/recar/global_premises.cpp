#include "recar/global_premises.hpp"

#include <algorithm>
#include <numeric>

namespace modalsat {

GlobalPremises::GlobalPremises(const NormalForm& graph, Span<Ref> premises) {
    if (premises.empty()) return;
    std::vector<Conjunct> conjuncts;
    for (const Ref& premise : premises) {
        for (Ref formula : graph.is_conjunction(premise) ? graph.operands(premise) : Span(&premise, 1))
            conjuncts.push_back({premise, formula});
    }
    is_mentioned_.resize(graph.size());
    for (Ref premise : premises) is_mentioned_[premise.index()] = true;
    for (auto index = static_cast<uint32_t>(graph.size()); index-- > 1;) {
        if (!is_mentioned_[index]) continue;
        for (Ref operand : graph.operands(Ref::of(index))) is_mentioned_[operand.index()] = true;
    }
    // The trigger is the atom that the fewest other clauses could make true.
    std::vector<uint32_t> causes(graph.size());
    for (const Conjunct& conjunct : conjuncts) {
        for (Ref denied :
             graph.is_disjunction(conjunct.formula) ? graph.operands(conjunct.formula) : Span<Ref>())
            causes[denied.index()] += denied.negated();
    }
    std::vector<std::pair<uint32_t, Conjunct>> by_trigger;
    starts_.resize(graph.size() + 1);
    for (const Conjunct& conjunct : conjuncts) {
        Ref trigger = Ref::none();
        for (Ref denied :
             graph.is_disjunction(conjunct.formula) ? graph.operands(conjunct.formula) : Span<Ref>()) {
            if (denied.negated() || graph.kind(denied) != Kind::Atom) continue;
            if (trigger.is_none() || causes[denied.index()] < causes[trigger.index()]) trigger = denied;
        }
        if (trigger.is_none()) {
            unconditional_.push_back(conjunct);
        } else {
            by_trigger.emplace_back(trigger.index(), conjunct);
            ++starts_[trigger.index() + 1];
        }
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    std::stable_sort(by_trigger.begin(), by_trigger.end(),
                     [](const auto& a, const auto& b) { return a.first < b.first; });
    for (const auto& [trigger, conjunct] : by_trigger) triggered_.push_back(conjunct);
}

}  // namespace modalsat
