#include "simplify/contradictions.hpp"

#include "recar/search.hpp"

namespace modalsat {

size_t find_contradictions(const Question& question, Constants& constants, Limits& limits) {
    using namespace tuning;
    const NormalForm& graph = *question.graph;
    const Settings plain;
    const Context context{plain, limits, nullptr};
    Search search({question.graph, {}, {}, {}}, context);
    size_t found = 0;
    std::vector<bool> is_modal(graph.size());
    std::vector<uint32_t> sizes(graph.size(), 1);
    for (uint32_t index = 1, misses = 0; index < constants.values().size() && misses < kMostSuspectsMissed;
         ++index) {
        const Ref node = Ref::of(index);
        uint32_t modal_operands = 0;
        for (Ref operand : graph.operands(node)) {
            sizes[index] = std::min(sizes[index] + sizes[operand.index()], kLargestSuspect + 1);
            modal_operands += is_modal[operand.index()];
        }
        is_modal[index] = graph.kind(node) == Kind::Box || modal_operands > 0;
        if (graph.kind(node) != Kind::And || modal_operands == 0 || sizes[index] > kLargestSuspect) continue;
        if (!constants.is_left(node)) continue;
        search.start({&node, 1});
        ++misses;
        if (search.run(limits.work() + kWorkPerSuspect) != Answer::Unsat) continue;
        constants.make_true(~node);
        ++found;
        sizes[index] = 1;
        misses = 0;
    }
    if (found > 0) constants.propagate();
    return found;
}

}  // namespace modalsat
