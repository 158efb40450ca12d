#include "recar/contradictions.hpp"

#include "sat/solver.hpp"

namespace modalsat {
namespace {

constexpr uint32_t kLargestTried = 24;  // in nodes, written out
constexpr uint64_t kWorkForOne = 30'000;
// It gives up on a formula in which this many in a row were satisfiable.
constexpr uint32_t kPatience = 400;

}  // namespace

std::vector<bool> find_contradictions(NormalForm& graph, Limits& limits) {
    Limits* current_limits = &limits;
    Search search(graph, {}, [&] { return std::make_unique<Solver>(limits); }, current_limits);
    std::vector<bool> contradictions, is_modal(graph.size());
    std::vector<uint32_t> sizes(graph.size(), 1);
    for (uint32_t index = 1, misses = 0; index < graph.size() && misses < kPatience; ++index) {
        const Ref node = Ref::of(index);
        uint32_t modal_operands = 0;
        for (Ref operand : graph.operands(node)) {
            sizes[index] = std::min(sizes[index] + sizes[operand.index()], kLargestTried + 1);
            modal_operands += is_modal[operand.index()];
        }
        is_modal[index] = graph.kind(node) == Kind::Box || modal_operands > 0;
        if (graph.kind(node) != Kind::And || modal_operands == 0 || sizes[index] > kLargestTried) continue;
        search.start({&node, 1});
        ++misses;
        if (search.run(limits.work() + kWorkForOne) != Answer::Unsat) continue;
        contradictions.resize(graph.size());
        contradictions[index] = true;
        sizes[index] = 1;
        misses = 0;
    }
    return contradictions;
}

}  // namespace modalsat
