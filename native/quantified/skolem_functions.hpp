// A winning strategy of a QBF, as a circuit: each variable is a formula over the universal ones further out.
#pragma once

#include "formula/normal_form.hpp"
#include "quantified/game.hpp"

namespace modalsat {

class SkolemFunctions {
public:
    // The game is on what the preprocessor has left, and must have been won. The circuit is built in `graph`.
    SkolemFunctions(const Qbf& simplified, const Game& game, const Preprocessor& preprocessor,
                    NormalForm& graph, Limits& limits);

    Ref of(Literal literal) const { return values_[literal.index()].negated_if(literal.negated()); }
    std::vector<Ref> of(Span<Literal> clause) const;
    // Clauses that are valid, each for a simple reason once the earlier ones are known.
    const std::vector<std::vector<Ref>>& lemmas() const { return lemmas_; }

private:
    Ref all_of(std::vector<Ref> conjuncts);
    Ref any_of(std::vector<Ref> disjuncts);
    void follow(const Game& game, const Game::DecisionList& list);
    void undo(const Qbf& qbf, const Removal& removal);

    NormalForm& graph_;
    Limits& limits_;
    std::vector<Ref> values_;  // by variable
    std::vector<std::vector<Ref>> lemmas_;
};

}  // namespace modalsat
