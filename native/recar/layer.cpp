#include "recar/layer.hpp"

#include <algorithm>

#include "support/reserve.hpp"

namespace modalsat {

using namespace tuning;

Layer::Layer(const NormalForm& graph, const ModalRules& rules, std::unique_ptr<Oracle> oracle, Limits& limits,
             ProofLog* log, bool single)
    : graph_(graph), rules_(rules), oracle_(std::move(oracle)), limits_(limits), single_(single) {
    reserve_each(formulas_, required_, scheduled_, mentioned_, clause_);
    extend();
    if (log) {
        tracer_ = std::make_unique<Tracer>(*log, formulas_);
        oracle_->trace_with(*tracer_);
    }
    require(kTop, Inference::Axiom);
}

void Layer::require(Ref formula, Inference scope) {
    // As a unit before its definitions arrive, so that they arrive without their guard.
    const Literal literal = ensure_variable(formula);
    if (tracer_) tracer_->announce(tracer_->log().add(scope, {&formula, 1}));
    oracle_->add_lemma({&literal, 1});
    define(formula);
    required_.push_back(formula);
}

void Layer::exclude(Span<Ref> formulas, Step step) {
    for (Ref formula : formulas) define(formula);
    clause_.clear();
    for (Ref formula : formulas) clause_.push_back(~literal_of(formula));
    if (tracer_) tracer_->announce(step);
    oracle_->add_lemma(clause_);
}

void Layer::add_demand_lemma(Ref guard, DemandLemma lemma, Step step) {
    for (Ref demand : lemma.demands) define(demand);
    clause_.clear();
    for (Ref trigger : lemma.triggers) clause_.push_back(~literal_of(trigger));
    for (Ref demand : lemma.demands) clause_.push_back(literal_of(demand));
    if (tracer_) tracer_->announce(step);
    oracle_->add_definition(literal_of(guard), clause_);
    demand_lemmas_[guard.code].push_back(std::move(lemma));
}

const std::vector<Ref>& Layer::formulas_bottom_up() {
    if (mentioned_in_order_ < mentioned_.size()) {
        const auto middle = mentioned_.begin() + static_cast<ptrdiff_t>(mentioned_in_order_);
        std::sort(middle, mentioned_.end());
        std::inplace_merge(mentioned_.begin(), middle, mentioned_.end());
        mentioned_.erase(std::unique(mentioned_.begin(), mentioned_.end()), mentioned_.end());
        mentioned_in_order_ = mentioned_.size();
    }
    return mentioned_;
}

Literal Layer::ensure_variable(Ref formula) {
    if (!has_variable(formula)) {
        const Variable variable = oracle_->new_variable();
        slots_[formula.index()] = (variable + 1) << 2;
        formulas_.resize(variable);
        formulas_.push_back(formula.positive());
    }
    return literal_of(formula);
}

Literal Layer::schedule(Ref formula) {
    const Literal literal = ensure_variable(formula);
    if (!is_defined(formula)) {
        slots_[formula.index()] |= 1u << formula.negated();
        scheduled_.push_back(formula);
    }
    return literal;
}

void Layer::add_definitions(Ref root) {
    schedule(root);
    while (!scheduled_.empty()) {
        const Ref formula = scheduled_.back();
        scheduled_.pop_back();
        const Literal guard = literal_of(formula);
        const size_t operand_count = graph_.operands(formula).size();
        mentioned_.push_back(formula);
        weight_ += 1 + operand_count;
        if (graph_.is_conjunction(formula)) {
            for (Ref conjunct : graph_.operands(formula)) imply(guard, conjunct);
        } else if (graph_.is_disjunction(formula)) {
            imply_some_option(guard, formula);
        } else if (graph_.kind(formula) == Kind::Box && single_) {
            imply(guard, graph_.body(formula));
        } else if (graph_.kind(formula) == Kind::Box) {
            const Frame& frame = graph_.frame(graph_.agent(formula));
            const Ref has_successor = rules_.has_successor(graph_.agent(formula));
            if (formula.negated()) {
                if (has_successor != kTop && has_successor != formula) imply(guard, has_successor);
            } else if (frame.reflexive) {
                imply(guard, graph_.body(formula));
            } else if (frame.joins_own_cluster) {
                // The world sees itself or nothing.
                clause_.assign({schedule(graph_.body(formula)), schedule(~has_successor)});
                oracle_->add_definition(guard, clause_);
            }
        }
        limits_.spend(60 + 20 * operand_count);
    }
}

void Layer::imply(Literal guard, Ref formula) {
    // A clause needs no variable of its own, unless it is long and has other users to share it with.
    if (graph_.is_disjunction(formula) &&
        (graph_.users(formula) == 1 || graph_.operands(formula).size() <= kLongestInlinedClause)) {
        mentioned_.push_back(formula);
        weight_ += 1 + graph_.operands(formula).size();
        return imply_some_option(guard, formula);
    }
    const Literal implied = schedule(formula);
    oracle_->add_definition(guard, {&implied, 1});
}

void Layer::imply_some_option(Literal guard, Ref disjunction) {
    clause_.clear();
    for (Ref operand : graph_.operands(disjunction)) clause_.push_back(schedule(~operand));
    oracle_->add_definition(guard, clause_);
}

}  // namespace modalsat
