// Equivalent literals: the strongly connected components of the binary clauses, by Tarjan's algorithm.
#include <algorithm>

#include "sat/solver.hpp"

namespace modalsat {

// For each literal, by its code, the one that is to stand for it. A frozen variable stands for itself, and so
// do literals that equal their negations, whose refutation is left to the search.
std::vector<Literal> Solver::representatives(const std::vector<bool>& frozen) {
    constexpr uint32_t kUnseen = 0, kDone = UINT32_MAX;
    struct Visit {
        Literal literal;
        uint32_t number, next;
    };
    std::vector<Literal> chosen, open;
    for (uint32_t code = 0; code < values_.size(); ++code) chosen.push_back({code});
    std::vector<uint32_t> lowest(values_.size(), kUnseen);
    std::vector<Visit> path;
    uint32_t visits = 0;
    const auto enter = [&](Literal literal) {
        path.push_back({literal, lowest[literal.code] = ++visits, 0});
        open.push_back(literal);
        unreported_work_ += 4 + consequences_[literal.code].implied.size();
    };
    const auto close_component = [&](Literal root) {
        const auto first = std::find(open.rbegin(), open.rend(), root).base() - 1;
        std::sort(first, open.end());
        const bool is_contradictory = has_complementary_pair(first, open.end());
        for (auto member = first; member != open.end(); ++member) {
            lowest[member->code] = kDone;
            if (!is_contradictory && !frozen[member->index()]) chosen[member->code] = *first;
        }
        open.erase(first, open.end());
    };
    for (uint32_t code = 0; code < values_.size(); ++code) {
        if (lowest[code] == kUnseen && value({code}) == Value::Unassigned) enter({code});
        while (!path.empty()) {
            Visit& visit = path.back();
            const std::vector<Literal>& implied = consequences_[visit.literal.code].implied;
            uint32_t& own = lowest[visit.literal.code];
            if (visit.next == implied.size()) {
                if (own == visit.number) close_component(visit.literal);
                path.pop_back();
            } else if (const Literal next = implied[visit.next]; value(next) != Value::Unassigned) {
                ++visit.next;
            } else if (lowest[next.code] == kUnseen) {
                enter(next);
            } else {
                own = std::min(own, lowest[next.code]);
                ++visit.next;
            }
        }
    }
    return chosen;
}

}  // namespace modalsat
