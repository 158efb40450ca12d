// The certificate of a model that shared atoms have found: the strategy as a circuit, and a proof that each
// clause of the path holds under it. docs/compact-models.md has the format.
#pragma once

#include "quantified/shared_atoms.hpp"
#include "quantified/skolem_functions.hpp"

namespace modalsat {

class SkolemModel {
public:
    // The question's graph must be verbatim, and gains the circuit. `won` must have kept its strategy.
    SkolemModel(const Question& question, const SharedAtoms& won, Limits& limits);

    // All but the header.
    void write(uint32_t last_variable, Lines& lines) const;

private:
    // The first depth's world is sure to exist, and the clauses use that variable for `true`.
    Ref value_of(Literal literal) const;
    void prove_clauses();
    void write_depth(const Paths::Depth& depth, std::vector<Ref>& atom_values, Lines& lines) const;

    std::shared_ptr<NormalForm> graph_;
    const Paths& paths_;
    Limits& limits_;
    SkolemFunctions functions_;
    std::shared_ptr<ProofLog> log_;
    std::vector<Step> steps_;  // one for each of the path's clauses that is not a tautology
};

}  // namespace modalsat
