#include "quantified/skolem_functions.hpp"

#include <algorithm>
#include <string>

namespace modalsat {

SkolemFunctions::SkolemFunctions(const Qbf& simplified, const Game& game, const Preprocessor& preprocessor,
                                 NormalForm& graph, Limits& limits)
    : graph_(graph), limits_(limits), values_(simplified.levels.size(), kBottom) {
    for (Variable variable = 0; variable < values_.size(); ++variable) {
        if (simplified.is_universal(Literal::of(variable)))
            values_[variable] = graph.atom(graph.vocabulary().atom("choice" + std::to_string(variable)));
    }
    for (const Game::DecisionList& list : game.strategy()) follow(game, list);
    for (size_t at = 0; at < simplified.clauses.size(); ++at) lemmas_.push_back(of(simplified.clauses[at]));
    const std::vector<Removal>& removals = preprocessor.removals();
    for (auto removal = removals.rbegin(); removal != removals.rend(); ++removal) undo(simplified, *removal);
}

std::vector<Ref> SkolemFunctions::of(Span<Literal> clause) const {
    std::vector<Ref> formulas;
    for (Literal literal : clause) formulas.push_back(of(literal));
    return formulas;
}

// The graph is verbatim, and does not fold constants by itself.
Ref SkolemFunctions::all_of(std::vector<Ref> conjuncts) {
    limits_.spend(20 + 10 * conjuncts.size());
    conjuncts.erase(std::remove(conjuncts.begin(), conjuncts.end(), kTop), conjuncts.end());
    std::sort(conjuncts.begin(), conjuncts.end());
    if (std::count(conjuncts.begin(), conjuncts.end(), kBottom) > 0 ||
        has_complementary_pair(conjuncts.begin(), conjuncts.end()))
        return kBottom;
    return graph_.conjoin(conjuncts);
}

Ref SkolemFunctions::any_of(std::vector<Ref> disjuncts) {
    for (Ref& disjunct : disjuncts) disjunct = ~disjunct;
    return ~all_of(std::move(disjuncts));
}

// The block makes the first of its winning moves whose condition holds, and some condition always does.
void SkolemFunctions::follow(const Game& game, const Game::DecisionList& list) {
    std::unordered_map<Game::Stem, Ref> stems;
    std::vector<Ref> conditions;
    for (const Game::Win& win : list.wins) {
        std::vector<Ref> conjuncts;
        for (Game::Stem stem : win.condition) {
            const auto [entry, is_new] = stems.try_emplace(stem);
            if (is_new) entry->second = any_of(of(game.literals_of(stem)));
            conjuncts.push_back(entry->second);
        }
        conditions.push_back(all_of(std::move(conjuncts)));
    }
    lemmas_.push_back(conditions);
    for (size_t position = 0; position < list.variables.size(); ++position) {
        // From the last move back. Neighbours that agree on the variable share one gate.
        Ref value = !list.wins.empty() && list.wins.back().move[position] ? kTop : kBottom;
        for (size_t end = list.wins.size(); end > 0;) {
            const bool is_false = !list.wins[end - 1].move[position];
            std::vector<Ref> options{value.negated_if(is_false)};
            while (end > 0 && list.wins[end - 1].move[position] != is_false)
                options.push_back(conditions[--end]);
            value = any_of(std::move(options)).negated_if(is_false);
        }
        values_[list.variables[position]] = value;
    }
}

// The pivot becomes true where one of its clauses could otherwise be false.
void SkolemFunctions::undo(const Qbf& qbf, const Removal& removal) {
    const Literal pivot = removal.pivot;
    std::vector<Ref> reasons{removal.is_elimination ? kBottom : of(pivot)};
    for (size_t at = 0; at < removal.clauses.size(); ++at) {
        const Span<Literal> clause = removal.clauses[at];
        if (std::count(clause.begin(), clause.end(), pivot) == 0) continue;
        std::vector<Ref> outer;
        for (Literal literal : clause) {
            if (literal != pivot && qbf.level(literal) <= qbf.level(pivot)) outer.push_back(of(literal));
        }
        reasons.push_back(~any_of(std::move(outer)));
    }
    values_[pivot.index()] = any_of(std::move(reasons)).negated_if(pivot.negated());
    for (size_t at = 0; at < removal.clauses.size(); ++at) lemmas_.push_back(of(removal.clauses[at]));
}

}  // namespace modalsat
