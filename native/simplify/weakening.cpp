#include "simplify/weakening.hpp"

namespace modalsat {

std::vector<Step> justify(const RewritingTrace& trace, const NormalForm& graph, Span<Ref> roots, Ledger& from,
                          Ledger& to, const std::unordered_map<uint32_t, Step>& refuted, Limits& limits) {
    ProofLog& log = from.log();
    const auto image = [&](Ref formula) {
        const Ref node = trace.images[formula.index()];
        return node.is_none() ? node : node.negated_if(formula.negated());
    };
    const auto parts_of = [&](Ref formula) {
        const auto regrouped = trace.regrouped.find(formula.index());
        return regrouped == trace.regrouped.end() ? graph.operands(formula) : Span(regrouped->second);
    };
    std::vector<bool> is_needed(2 * graph.size());
    for (Ref root : roots) is_needed[root.code] = true;
    for (auto index = trace.order.rbegin(); index != trace.order.rend(); ++index) {
        for (const Ref formula : {Ref::of(*index), ~Ref::of(*index)}) {
            if (!is_needed[formula.code] || image(formula) == kTop || refuted.count(*index)) continue;
            for (Ref part : parts_of(formula)) is_needed[part.negated_if(formula.negated()).code] = true;
        }
    }

    std::vector<Step> steps(2 * graph.size(), kNoStep), hints;
    for (uint32_t index : trace.order) {
        for (const Ref formula : {Ref::of(index), ~Ref::of(index)}) {
            if (!is_needed[formula.code]) continue;
            limits.spend(20 + 10 * parts_of(formula).size());
            const Ref before = from.term(formula), after = to.term(image(formula));
            if (before == after) continue;
            if (after == kTop || refuted.count(index)) {
                steps[formula.code] =
                    after == kTop ? log.add(Inference::Axiom, {~before, kTop})
                                  : log.add(Inference::Resolution, {~before, after}, {&refuted.at(index), 1});
                continue;
            }
            hints.clear();
            for (Ref part : parts_of(formula)) {
                if (const Step step = steps[part.negated_if(formula.negated()).code]; step != kNoStep)
                    hints.push_back(step);
            }
            // The checker needs the regrouping spelt out only if its parts are then rewritten.
            if (trace.regrouped.count(index) && !hints.empty()) {
                std::vector<Ref> parts = from.terms(parts_of(formula));
                const Ref regrouped = log.terms().conjoin(parts).negated_if(formula.negated());
                if (regrouped != before) hints.push_back(log.add(Inference::Weakening, {~before, regrouped}));
            }
            steps[formula.code] = log.add(Inference::Weakening, {~before, after}, hints);
        }
    }
    std::vector<Step> of_roots;
    for (Ref root : roots) of_roots.push_back(steps[root.code]);
    return of_roots;
}

}  // namespace modalsat
