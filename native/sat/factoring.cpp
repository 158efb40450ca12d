// Factoring assumptions out of learnt clauses (Lagniez and Biere, SAT 2013).
//
// Under many assumptions, most literals of a learnt clause are false before any decision, and every clause
// that is learnt from it inherits them. A new variable stands for their disjunction, with a clause that says
// so. Any model gives that variable a value which satisfies both clauses, so no answer changes. The
// definition is the variable's reason, which is how a core finds the assumptions behind it.
#include <algorithm>

#include "sat/solver.hpp"

namespace modalsat {

using namespace tuning;

// The trail must be propagated, and hold nothing but the assumptions. It may be undone.
void Solver::factor_assumptions() {
    struct Split {
        std::vector<Literal> rest, assumed;
        uint32_t glue;
    };
    std::vector<Split> splits;
    for (ClauseRef ref : learnts_) {
        Clause& clause = arena_[ref];
        if (statistics_.abbreviations + splits.size() >= kMostAbbreviations) break;
        if (clause.removed || clause.abbreviates) continue;
        Split split{{}, {}, clause.glue};
        if (!open_part({clause.begin(), clause.size}, split.rest)) continue;
        std::copy_if(clause.begin(), clause.end(), std::back_inserter(split.assumed), [&](Literal literal) {
            return value(literal) == Value::False && level_of(literal) > 0;
        });
        if (split.assumed.size() < (techniques_.eager ? 2 : kFewestFactored)) continue;
        clause.removed = true;
        splits.push_back(std::move(split));
    }
    if (splits.empty()) return;

    backtrack(0);
    for (Split& split : splits) {
        const Literal abbreviation = Literal::of(new_variable());
        split.assumed.insert(split.assumed.begin(), ~abbreviation);
        arena_[attach(split.assumed, true, 0).clause()].abbreviates = true;
        split.rest.push_back(abbreviation);
        attach(split.rest, true, split.glue);
    }
    statistics_.abbreviations += splits.size();
    drop_unused_abbreviations();
    collect_garbage();
}

// A definition is newer than those that it uses, and its own variable is its newest.
void Solver::drop_unused_abbreviations() {
    std::vector<bool> used(variable_count());
    const auto use = [&](Clause& clause) {
        for (Literal literal : clause) used[literal.index()] = true;
    };
    // Counting's lemmas are permanent, and may have them too.
    for (const std::vector<ClauseRef>* refs : {&permanent_, &learnts_}) {
        for (ClauseRef ref : *refs) {
            if (!arena_[ref].removed && !arena_[ref].abbreviates) use(arena_[ref]);
        }
    }
    for (auto ref = learnts_.rbegin(); ref != learnts_.rend(); ++ref) {
        Clause& clause = arena_[*ref];
        if (clause.removed || !clause.abbreviates) continue;
        const Literal denial = *std::max_element(clause.begin(), clause.end());
        if (used[denial.index()] || value(denial) != Value::Unassigned ||
            !consequences_[denial.code].implied.empty() || !consequences_[(~denial).code].implied.empty()) {
            use(clause);
        } else {
            // No other clause has the variable. This satisfies the definition, and spares a decision.
            assign(denial, {});
        }
    }
}

}  // namespace modalsat
