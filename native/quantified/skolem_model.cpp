#include "quantified/skolem_model.hpp"

#include <algorithm>

#include "recar/layer.hpp"

namespace modalsat {
namespace {

// Proves valid propositional clauses in turn, each with the help of the earlier ones.
class Prover {
public:
    Prover(const std::shared_ptr<NormalForm>& graph, const std::shared_ptr<ProofLog>& log, Limits& limits)
        : rules_(*graph),
          ledger_(log, graph),
          layer_(*graph, rules_, no_premises_, std::make_unique<Solver>(limits), limits, &ledger_,
                 Sight::Unknown) {}

    // The step derives a part of the clause. There is none if the clause is plainly true.
    Step prove(std::vector<Ref> clause) {
        std::sort(clause.begin(), clause.end());
        if (std::count(clause.begin(), clause.end(), kTop) > 0 ||
            has_complementary_pair(clause.begin(), clause.end()))
            return kNoStep;
        std::vector<Literal> denials;
        for (Ref formula : clause) {
            // A lemma helps only if its own literals have their meanings too.
            layer_.define(formula);
            denials.push_back(layer_.define(~formula));
        }
        if (layer_.oracle().solve(denials, kNoBudget) != Answer::Unsat)
            throw std::logic_error("a winning strategy breaks a clause");
        const Step step = layer_.refutation();
        clause.clear();
        for (Literal literal : layer_.oracle().core()) clause.push_back(layer_.formula_of(literal));
        layer_.exclude(clause, step);
        return step;
    }

private:
    ModalRules rules_;
    const GlobalPremises no_premises_{};
    Ledger ledger_;
    Layer layer_;
};

}  // namespace

SkolemModel::SkolemModel(const Question& question, const SharedAtoms& won, Limits& limits)
    : graph_(question.graph),
      paths_(won.paths()),
      limits_(limits),
      functions_(won.simplified(), won.game(), won.preprocessor(), *graph_, limits),
      log_(std::make_shared<ProofLog>(graph_)) {
    prove_clauses();
}

Ref SkolemModel::value_of(Literal literal) const {
    return literal.index() == paths_.depths[0].exists.index() ? kTop.negated_if(literal.negated())
                                                              : functions_.of(literal);
}

void SkolemModel::prove_clauses() {
    Prover prover(graph_, log_, limits_);
    for (const std::vector<Ref>& lemma : functions_.lemmas()) prover.prove(lemma);
    for (size_t at = 0; at < paths_.stated.size(); ++at) {
        std::vector<Ref> clause;
        for (Literal literal : paths_.stated[at]) clause.push_back(value_of(literal));
        if (const Step step = prover.prove(clause); step != kNoStep)
            steps_.push_back(log_->add(Inference::Resolution, clause, {&step, 1}));
    }
}

void SkolemModel::write(uint32_t last_variable, Lines& lines) const {
    std::vector<Ref> named;
    for (Variable variable = 0; variable < paths_.qbf.levels.size(); ++variable)
        named.push_back(value_of(Literal::of(variable)));
    for (const Paths::Depth& depth : paths_.depths) {
        for (const auto& [atom, literal] : depth.atoms) named.push_back(graph_->atom(atom));
        for (const Paths::Claim& claim : depth.claims) named.push_back(claim.formula);
    }
    log_->write(steps_, named, {last_variable, 0}, lines, limits_);
    std::vector<Ref> atom_values(graph_->vocabulary().atoms.size(), kBottom);
    for (const Paths::Depth& depth : paths_.depths) write_depth(depth, atom_values, lines);
    lines.flush();
}

void SkolemModel::write_depth(const Paths::Depth& depth, std::vector<Ref>& atom_values, Lines& lines) const {
    const auto write_line = [&](const char* word, Span<Ref> first, Literal value, Span<Literal> rest) {
        lines.start(word);
        for (Ref formula : first) lines.add_formula(formula);
        lines.add_formula(value_of(value));
        for (Literal literal : rest) lines.add_formula(value_of(literal));
        lines.end();
    };
    write_line("depth", {}, depth.exists, depth.choice);
    for (const auto& [number, literal] : depth.atoms) {
        if (std::exchange(atom_values[number], value_of(literal)) == value_of(literal)) continue;
        const Ref atom = graph_->atom(number);
        write_line("value", {&atom, 1}, literal, {});
    }
    for (const Paths::Claim& claim : depth.claims)
        write_line("value", {&claim.formula, 1}, claim.guard, claim.witness);
}

}  // namespace modalsat
