// Reads one world off a SAT model: the boxes and diamonds that it needs, and what is true in it.
//
// Only what justifies the request is needed. Fewer boxes and diamonds make smaller requests for the
// successors, and so smaller cores and more reuse.
#pragma once

#include <vector>

#include "recar/layer.hpp"

namespace modalsat {

class Justification {
public:
    Justification(const NormalForm& graph, const ModalRules& rules) : graph_(graph), rules_(rules) {}

    // Follows the layer's model down from the request. Returns the work done.
    size_t justify(Layer& layer, Span<Ref> request, bool frees_atoms = false);
    // Adds what else is true in the world, given that its other atoms are as in the model, or false.
    // It costs the layer's weight.
    void complete(Layer& layer);

    bool is_true(Ref formula) const { return stamps_[formula.code] == stamp_; }
    // Likewise, or by the truth of its operands.
    bool follows(Ref formula) const;

    std::vector<Ref> boxes, diamonds;
    std::vector<Ref> true_atoms;
    std::vector<Ref> reasons;        // the option that satisfies each propositional disjunction
    std::vector<Ref> asked_truths;   // the true formulas that ModalRules::is_asked
    std::vector<Ref> free_literals;  // with `frees_atoms`: those of the request that nothing here relies on

private:
    void note_true(Ref formula) {
        stamps_[formula.code] = stamp_;
        if (rules_.is_asked(formula)) asked_truths.push_back(formula);
    }
    void need(Ref formula) {
        if (frees_atoms_) pins_[formula.index()] = stamp_;
        if (is_true(formula)) return;
        note_true(formula);
        (graph_.is_disjunction(formula) ? choices_ : pending_).push_back(formula);
    }
    void expand_pending(const Layer& layer, const Value* values);
    void expand(Ref formula, const Layer& layer, const Value* values);
    // Returns the option.
    Ref choose(Span<Ref> options, bool negate, const Layer& layer, const Value* values);
    bool fire_demand_lemmas(const Layer& layer, const Value* values);
    // free_atoms.cpp
    bool is_unpinned(Ref formula) const {
        return graph_.kind(formula) == Kind::Atom && pins_[formula.index()] != stamp_;
    }
    void pin_body_of(Ref modal);
    bool put_off(Ref disjunction);
    void settle(Ref disjunction, const Layer& layer, const Value* values);
    void find_free_literals(Span<Ref> request, const Layer& layer, const Value* values);

    const NormalForm& graph_;
    const ModalRules& rules_;
    std::vector<uint32_t> stamps_;
    uint32_t stamp_ = 0;
    size_t work_ = 0;
    std::vector<Ref> pending_, choices_;
    std::vector<const DemandLemma*> lemmas_;

    bool frees_atoms_ = false;
    std::vector<uint32_t> pins_;     // by node: the stamp of the last world that relied on it
    std::vector<uint8_t> branches_;  // by node: whether it has been a diamond's whole body
    std::vector<Ref> carriers_, waiting_[2];
};

}  // namespace modalsat
