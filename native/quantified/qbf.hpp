// A quantified Boolean formula, in prenex CNF.
#pragma once

#include <vector>

#include "sat/clause_list.hpp"
#include "sat/eliminator.hpp"
#include "support/limits.hpp"

namespace modalsat {

struct Qbf {
    // By variable. A lower level is quantified further out, and an odd one is universal.
    std::vector<uint32_t> levels;
    // Each is sorted by level, has no variable twice, and does not end with a universal one.
    ClauseList clauses;

    Literal new_variable(uint32_t level) {
        levels.push_back(level);
        return Literal::of(static_cast<Variable>(levels.size() - 1));
    }
    uint32_t level(Literal literal) const { return levels[literal.index()]; }
    bool is_universal(Literal literal) const { return level(literal) & 1; }
    // Brings it into that form, by universal reduction, and leaves out a tautology. Consumes `clause`.
    void add(std::vector<Literal>& clause);
};

// Clauses that were blocked on the pivot, or all the clauses of its variable.
struct Removal {
    Literal pivot;
    bool is_elimination;
    ClauseList clauses = {};
};

// Simplifies a formula in rounds. That keeps its truth, and a strategy carries back over the removals.
class Preprocessor {
public:
    Preprocessor(Qbf& qbf, Limits& limits, bool keeps_removals)
        : qbf_(qbf), limits_(limits), keeps_removals_(keeps_removals) {}
    // Returns whether another round may gain more.
    bool run_round();
    const std::vector<Removal>& removals() const { return removals_; }

private:
    void remove_blocked_clauses();
    void eliminate_variables();

    Qbf& qbf_;
    Limits& limits_;
    bool keeps_removals_;
    EliminationHistory history_;
    std::vector<Removal> removals_;
};

}  // namespace modalsat
