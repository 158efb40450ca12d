// The worlds at one depth, and their clauses.
#pragma once

#include "formula/normal_form.hpp"
#include "sat/clause_list.hpp"

namespace modalsat {

struct Level {
    std::vector<Ref> forced;            // asked of all of them
    std::vector<Ref> optional;          // asked of some, sorted; the position is the selector's variable
    std::vector<Ref> forbiddable;       // with B or 5, those that make demands; their selectors come next
    std::vector<bool> only_by_diamond;  // by selector
    std::vector<Ref> closure;           // the subformulas that they may need
};

// The worlds of a cluster that are beyond sight count as those of a further agent.
struct Reach {
    Agent agent = kNoAgent;
    bool beyond_sight = false;

    bool operator<(const Reach& other) const {
        return std::pair(agent, beyond_sight) < std::pair(other.agent, other.beyond_sight);
    }
};

struct LevelClauses {
    // What a variable says of its formula. The last three sum up the boxes and diamonds of one reach.
    enum class Role : uint8_t { Asked, Forbidden, Holds, Carried, Wanted, AnyDiamond };
    struct Meaning {
        Role role;
        Ref formula;
        Reach reach;
    };
    struct Lemma {
        size_t core;
        Reach reach;
        Literal diamond;  // none where seriality gives the successor
    };

    std::vector<Meaning> variables;
    // In this order: one for each forced formula, definitions, those that imply a summary, and lemmas.
    ClauseList clauses;
    size_t first_summary = 0;
    std::vector<Lemma> lemmas;

    Literal add_variable(Role role, Ref formula, Reach reach = {}) {
        variables.push_back({role, formula, reach});
        return Literal::of(static_cast<Variable>(variables.size() - 1));
    }
};

}  // namespace modalsat
