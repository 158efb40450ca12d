#include "quantified/paths.hpp"

#include <algorithm>
#include <unordered_set>
#include <utility>

#include "recar/modal_rules.hpp"

namespace modalsat {

bool Paths::may_apply(const Question& question) {
    const NormalForm& graph = *question.graph;
    if (!question.everywhere.empty() || graph.agents().size() != 1) return false;
    const Frame& frame = graph.frame(graph.agents()[0]);
    if (frame.reflexive || frame.passes_boxes_on || frame.makes_demands()) return false;
    for (uint32_t index = 1; index < graph.size(); ++index) {
        if (!carried_literal(graph, Ref::of(index, true)).is_none()) return true;
    }
    return false;
}

Paths::Paths(const Question& question, Limits& limits)
    : graph_(*question.graph), limits_(limits), forced_(question.formulas()) {
    depths.push_back({qbf.new_variable(0)});
    qbf.clauses.add({depths[0].exists});
}

// Each gets the literal that says that the world exists.
std::vector<Ref> Paths::forced_conjuncts() {
    std::vector<Ref> conjuncts;
    std::unordered_set<uint32_t> seen;
    for (size_t next = 0; next < forced_.size(); ++next) {
        const Ref formula = forced_[next];
        if (!seen.insert(formula.code).second) continue;
        if (graph_.is_conjunction(formula)) {
            forced_.insert(forced_.end(), graph_.operands(formula).begin(), graph_.operands(formula).end());
        } else {
            conjuncts.push_back(formula);
        }
        if (graph_.kind(formula) != Kind::Atom) literals_[formula.code] = depths.back().exists;
    }
    limits_.spend(50 * forced_.size());
    forced_.clear();
    return conjuncts;
}

Literal Paths::literal_of(Ref formula) {
    if (graph_.kind(formula) == Kind::Top) return depths[0].exists.negated_if(formula.negated());
    const bool is_atom = graph_.kind(formula) == Kind::Atom;
    const auto [entry, is_new] = literals_.try_emplace((is_atom ? formula.positive() : formula).code);
    if (is_new) {
        entry->second = qbf.new_variable(level());
        if (is_atom) depths.back().atoms.emplace_back(graph_.atom_number(formula), entry->second);
        if (!is_atom) undefined_.push_back(formula);
    }
    return entry->second.negated_if(is_atom && formula.negated());
}

void Paths::state(std::vector<Literal>& clause) {
    stated.add(clause);
    qbf.add(clause);
}

void Paths::define(Literal guard, Ref formula) {
    limits_.spend(50 + 30 * graph_.operands(formula).size());
    const bool is_diamond = graph_.is_box(~formula);
    if (guard != depths.back().exists && !is_diamond) depths.back().claims.push_back({formula, guard});
    if (graph_.kind(formula) == Kind::Box) {
        (is_diamond ? diamonds_ : boxes_).push_back({formula, guard});
    } else if (graph_.is_conjunction(formula)) {
        for (Ref conjunct : graph_.operands(formula)) state(clause_ = {~guard, literal_of(conjunct)});
    } else if (graph_.is_disjunction(formula)) {
        clause_.assign(1, ~guard);
        for (Ref denied : graph_.operands(formula)) clause_.push_back(literal_of(~denied));
        state(clause_);
    } else {
        state(clause_ = {~guard, literal_of(formula)});
    }
}

bool Paths::translate_depth() {
    const std::vector<Ref> conjuncts = forced_conjuncts();
    std::unordered_set<uint32_t> carried;
    for (Ref conjunct : conjuncts) carried.insert(carried_literal(graph_, conjunct).code);
    std::vector<Ref> kept_atoms;
    for (Ref conjunct : conjuncts) {
        const Ref literal = carried_literal(graph_, conjunct);
        if (literal.is_none() || !carried.count((~literal).code)) {
            define(depths.back().exists, conjunct);
        } else if (!literal.negated()) {
            kept_atoms.push_back(literal);
        }
    }
    for (auto& [clause, formula] : std::exchange(requests_, {})) {
        clause.push_back(literal_of(formula));
        state(clause);
    }
    while (!undefined_.empty()) {
        const Ref formula = undefined_.back();
        undefined_.pop_back();
        define(literal_of(formula), formula);
    }
    return descend(kept_atoms);
}

// Starts the next depth, if a world can have a successor.
bool Paths::descend(const std::vector<Ref>& kept_atoms) {
    const bool is_serial = graph_.frame(graph_.agents()[0]).serial;
    if (diamonds_.empty() && (!is_serial || boxes_.empty())) return false;
    Depth& depth = depths.back();
    const auto is_forced = [&](const Claim& modal) { return modal.guard == depth.exists; };
    // A successor that one diamond is sure to need can stand in for those that others may not.
    const bool goes_on = is_serial || std::any_of(diamonds_.begin(), diamonds_.end(), is_forced);
    Depth next{goes_on ? depth.exists : qbf.new_variable(level() + 2)};
    std::unordered_map<uint32_t, Literal> literals;
    const auto share = [&](Ref atom, Literal literal) {
        if (literals.emplace(atom.code, literal).second)
            next.atoms.emplace_back(graph_.atom_number(atom), literal);
    };
    for (Ref atom : kept_atoms) share(atom, literal_of(atom));
    shared_atoms_ += kept_atoms.size();

    depth.successors = std::max<size_t>(1, diamonds_.size());
    while (size_t{1} << depth.choice.size() < depth.successors)
        depth.choice.push_back(qbf.new_variable(level() + 1));
    // Between <>p and <>~p, the choice is p itself.
    if (diamonds_.size() == 2 && std::all_of(diamonds_.begin(), diamonds_.end(), is_forced)) {
        const Ref body = graph_.body(diamonds_[0].formula);
        if (graph_.kind(body) == Kind::Atom && graph_.body(diamonds_[1].formula) == ~body &&
            !literals.count(body.positive().code)) {
            share(body.positive(), depth.choice[0]);
            for (const auto& [formula, guard, witness] : std::exchange(diamonds_, {}))
                depth.claims.push_back(
                    {formula, guard, {depth.choice[0].negated_if(graph_.body(formula).negated())}});
        }
    }
    for (size_t number = 0; number < diamonds_.size(); ++number) {
        Claim& diamond = depth.claims.emplace_back(diamonds_[number]);
        std::vector<Literal> unless{~diamond.guard};
        for (size_t bit = 0; bit < depth.choice.size(); ++bit) {
            unless.push_back(depth.choice[bit].negated_if(number >> bit & 1));
            diamond.witness.push_back(~unless.back());
        }
        requests_.emplace_back(unless, graph_.body(diamond.formula));
        unless.push_back(next.exists);
        state(unless);
    }
    for (const Claim& box : boxes_) {
        const Ref body = graph_.body(box.formula);
        is_forced(box) ? forced_.push_back(body) : requests_.push_back({{~box.guard, ~next.exists}, body});
    }
    boxes_.clear();
    diamonds_.clear();
    literals_ = std::move(literals);
    depths.push_back(std::move(next));
    return true;
}

}  // namespace modalsat
