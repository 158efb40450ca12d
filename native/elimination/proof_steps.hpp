// The proof steps for the clauses of one level.
//
// With each variable read as a formula, such a clause is a theorem about the worlds where the level's forced
// formulas hold. So its step also denies their conjunction, the level's guard.
#pragma once

#include "elimination/level.hpp"
#include "elimination/projection.hpp"
#include "proof/ledger.hpp"

namespace modalsat {

class ProofSteps {
public:
    // `cores` has the steps of the cores of `below`. All of these must outlive it.
    ProofSteps(const NormalForm& graph, Ledger& ledger, const Level& level, const LevelClauses& clauses,
               const Level* below, const std::vector<Step>& cores);

    // By variable.
    const std::vector<Ref>& terms() const { return terms_; }
    Ref guard() const { return guard_; }
    Step of_input(size_t position);
    // Those of the projection's remainder, after all that they rest on.
    std::vector<Step> of_remainder(const Projection::History& history, Limits& limits);
    // The step "the guard holds, or one of its conjuncts does not".
    Step guard_from_conjuncts(const Level& level);

private:
    Ref guard_of(const Level& level);
    Ref term_of(const LevelClauses::Meaning& meaning);
    std::vector<Ref> terms_of(Span<Literal> clause, bool is_guarded) const;
    Step of_forced(Ref formula);
    Step of_summary(Span<Literal> clause);
    Step of_lemma(Span<Literal> clause, const LevelClauses::Lemma& lemma);
    Step passing_on(Agent agent, Ref boxed_guard);

    const NormalForm& graph_;
    Ledger& ledger_;
    ProofLog& log_;
    const Level& level_;
    const LevelClauses& clauses_;
    const Level* below_;
    const std::vector<Step>& cores_;
    Ref guard_, guard_below_;
    std::vector<Ref> terms_;
    Step passes_on_ = kNoStep;
};

}  // namespace modalsat
