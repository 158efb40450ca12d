#include "simplify/contradictions.hpp"

#include "recar/search.hpp"

namespace modalsat {

size_t find_contradictions(const Question& question, Constants& constants, Limits& limits) {
    using namespace tuning;
    const NormalForm& graph = *question.graph;
    const Settings plain;
    const Context context{plain, limits, nullptr};
    Question blank(question.graph);
    blank.ledger = question.ledger;
    Search search(blank, context);
    size_t found = 0;
    std::vector<uint32_t> sizes(graph.size(), 1);
    for (uint32_t index = 1, misses = 0; index < constants.values().size() && misses < kMostSuspectsMissed;
         ++index) {
        const Ref node = Ref::of(index);
        for (Ref operand : graph.operands(node)) {
            sizes[index] = std::min(sizes[index] + sizes[operand.index()], kLargestSuspect + 1);
        }
        if (graph.kind(node) != Kind::And || !graph.is_modal(node) || sizes[index] > kLargestSuspect)
            continue;
        if (!constants.is_left(node)) continue;
        search.start({&node, 1});
        ++misses;
        if (search.run(limits.work() + kWorkPerSuspect) != Answer::Unsat) continue;
        constants.refute(node, blank.ledger ? search.refutation() : kNoStep);
        ++found;
        sizes[index] = 1;
        misses = 0;
    }
    if (found > 0) constants.propagate();
    return found;
}

}  // namespace modalsat
