#include "recar/justification.hpp"

#include <algorithm>
#include <stdexcept>

namespace modalsat {

size_t Justification::justify(Layer& layer, Span<Ref> request, bool frees_atoms) {
    if (++stamp_ == 0) {
        stamps_.clear();
        pins_.clear();
        stamp_ = 1;
    }
    stamps_.resize(2 * graph_.size());
    for (std::vector<Ref>* list : {&boxes, &diamonds, &true_atoms, &asked_truths, &free_literals, &reasons,
                                   &pending_, &choices_, &carriers_, &waiting_[0], &waiting_[1]}) {
        list->clear();
    }
    lemmas_.clear();
    work_ = 0;

    const Value* values = layer.oracle().values();
    if (frees_atoms) {
        pins_.resize(graph_.size());
        branches_.resize(graph_.size());
        for (Ref formula : request) {
            if (graph_.kind(formula) == Kind::Atom) need(formula);
        }
    }
    frees_atoms_ = frees_atoms;
    for (Ref formula : layer.required()) need(formula);
    for (Ref formula : request) {
        if (!is_true(formula)) need(formula);
    }
    // Choices wait for all that is forced, since a forced formula may settle them for free.
    for (size_t next_choice = 0;;) {
        expand_pending(layer, values);
        if (next_choice < choices_.size()) {
            const Ref disjunction = choices_[next_choice++];
            if (frees_atoms && put_off(disjunction)) continue;
            const Ref option = choose(graph_.operands(disjunction), true, layer, values);
            if (!graph_.is_modal(disjunction)) reasons.push_back(option);
        } else if (!fire_demand_lemmas(layer, values)) {
            break;
        }
    }
    if (frees_atoms) find_free_literals(request, layer, values);
    return work_;
}

void Justification::expand_pending(const Layer& layer, const Value* values) {
    while (!pending_.empty()) {
        const Ref formula = pending_.back();
        pending_.pop_back();
        expand(formula, layer, values);
    }
}

void Justification::expand(Ref formula, const Layer& layer, const Value* values) {
    work_ += 2;
    const Kind kind = graph_.kind(formula);
    if (kind == Kind::And) {
        work_ += graph_.operands(formula).size();
        for (Ref conjunct : graph_.operands(formula)) need(conjunct);
        return;
    }
    if (kind == Kind::Atom) {
        if (!formula.negated()) true_atoms.push_back(formula);
        for (const auto& clause : layer.global_premises().triggered_by(formula)) need(clause.formula);
        return;
    }
    if (const auto* lemmas = layer.demand_lemmas(formula)) {
        for (const DemandLemma& lemma : *lemmas) lemmas_.push_back(&lemma);
    }
    if (kind == Kind::Top) return;
    if (frees_atoms_) pin_body_of(formula);
    if (layer.is_single()) return need(graph_.body(formula));
    if (formula.negated()) return diamonds.push_back(formula);
    boxes.push_back(formula);
    const Agent agent = graph_.agent(formula);
    if (graph_.frame(agent).reflexive) {
        need(graph_.body(formula));
    } else if (graph_.frame(agent).joins_own_cluster) {
        const Ref options[] = {graph_.body(formula), ~rules_.has_successor(agent)};
        choose({options, 2}, false, layer, values);
    }
}

Ref Justification::choose(Span<Ref> options, bool negate, const Layer& layer, const Value* values) {
    work_ += 1 + options.size();
    for (Ref option : options) {
        if (is_true(option.negated_if(negate))) return option.negated_if(negate);
    }
    for (Ref option : options) {
        if (values[layer.literal_of(option.negated_if(negate)).code] == Value::True) {
            need(option.negated_if(negate));
            return option.negated_if(negate);
        }
    }
    throw std::logic_error("the SAT oracle gave a model that does not satisfy its clauses");
}

// Returns whether more is needed now.
bool Justification::fire_demand_lemmas(const Layer& layer, const Value* values) {
    const auto fired = [&](const DemandLemma* lemma) {
        ++work_;
        if (!std::all_of(lemma->triggers.begin(), lemma->triggers.end(),
                         [&](Ref trigger) { return is_true(trigger); })) {
            return false;
        }
        choose(lemma->demands, false, layer, values);
        return true;
    };
    const size_t before = lemmas_.size();
    lemmas_.erase(std::remove_if(lemmas_.begin(), lemmas_.end(), fired), lemmas_.end());
    return lemmas_.size() < before;
}

bool Justification::follows(Ref formula) const {
    if (is_true(formula) || graph_.kind(formula) != Kind::And) return is_true(formula);
    const Span<Ref> operands = graph_.operands(formula);
    return formula.negated()
               ? std::any_of(operands.begin(), operands.end(), [&](Ref operand) { return is_true(~operand); })
               : std::all_of(operands.begin(), operands.end(), [&](Ref operand) { return is_true(operand); });
}

void Justification::complete(Layer& layer) {
    const Value* values = layer.oracle().values();
    for (Ref formula : layer.formulas_bottom_up()) {
        if (is_true(formula)) continue;
        const Kind kind = graph_.kind(formula);
        if (kind == Kind::Atom) {
            // A trigger that is not needed must be false, since its clauses were not justified.
            const bool atom_is_true = layer.global_premises().triggered_by(formula.positive()).empty()
                                          ? values[layer.literal_of(formula.positive()).code] == Value::True
                                          : is_true(formula.positive());
            if (atom_is_true == formula.negated()) continue;
            if (atom_is_true) true_atoms.push_back(formula);
            note_true(formula);
        } else if (kind == Kind::And) {
            if (follows(formula)) note_true(formula);
        } else if (kind == Kind::Box && layer.is_single() && is_true(graph_.body(formula))) {
            note_true(formula);
        }
    }
}

}  // namespace modalsat
