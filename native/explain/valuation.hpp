// The truth of formulas in a Kripke model whose atoms keep changing. Only what is asked is worked out.
#pragma once

#include <unordered_set>

#include "explain/rotation.hpp"

namespace modalsat {

// That a formula holds in a world.
struct Claim {
    Ref formula;
    uint32_t world;

    uint64_t key() const { return uint64_t{formula.code} << 32 | world; }
    Claim positive() const { return {formula.positive(), world}; }
};

class Valuation {
public:
    Valuation(const NormalForm& graph, const KripkeModel& model, Limits& limits)
        : graph_(graph), model_(model), limits_(limits) {
        for (uint32_t world = 0; world < model.true_atoms.size(); ++world) {
            for (uint32_t atom : model.true_atoms[world]) true_atoms_.insert(atom_key(atom, world));
        }
    }

    // A claim is the conjunction of its parts, or their disjunction if its formula is negated. The parts of a
    // box or diamond are its body in each successor.
    size_t part_count(Claim claim) const {
        return graph_.kind(claim.formula) == Kind::Box ? successors(claim).size()
                                                       : graph_.operands(claim.formula).size();
    }
    Claim part(Claim claim, size_t at) const {
        if (graph_.kind(claim.formula) == Kind::Box)
            return {graph_.body(claim.formula), successors(claim)[at]};
        return {graph_.operands(claim.formula)[at].negated_if(claim.formula.negated()), claim.world};
    }

    void flip(Span<Claim> literals) {
        for (Claim literal : literals) {
            const uint64_t key = atom_key(graph_.atom_number(literal.formula), literal.world);
            if (!true_atoms_.erase(key)) true_atoms_.insert(key);
        }
        limits_.spend(tuning::kWorkPerClaim * literals.size());
        // Clearing would keep the buckets of the largest evaluation, and visit them all each time.
        values_ = Values();
    }

    bool holds(Claim claim) {
        if (!known(claim)) pending_.push_back({claim.positive(), 0});
        while (!pending_.empty()) {
            limits_.spend(tuning::kWorkPerClaim);
            auto& [whole, true_parts] = pending_.back();
            const bool is_true = true_parts == part_count(whole);
            const std::optional<bool> next = is_true ? true : known(part(whole, true_parts));
            if (!next) {
                pending_.push_back({part(whole, true_parts).positive(), 0});
            } else if (is_true || !*next) {
                values_[whole.key()] = is_true;
                pending_.pop_back();
            } else {
                ++true_parts;
            }
        }
        return *known(claim);
    }

private:
    using Values = std::unordered_map<uint64_t, bool>;

    static uint64_t atom_key(uint32_t atom, uint32_t world) { return uint64_t{atom} << 32 | world; }
    const std::vector<uint32_t>& successors(Claim modal) const {
        return model_.successors[graph_.agent(modal.formula)][modal.world];
    }
    std::optional<bool> known(Claim claim) const {
        const bool negated = claim.formula.negated();
        if (graph_.kind(claim.formula) == Kind::Atom)
            return (true_atoms_.count(atom_key(graph_.atom_number(claim.formula), claim.world)) > 0) !=
                   negated;
        const auto found = values_.find(claim.positive().key());
        return found == values_.end() ? std::nullopt : std::optional(found->second != negated);
    }

    const NormalForm& graph_;
    const KripkeModel& model_;
    Limits& limits_;
    std::unordered_set<uint64_t> true_atoms_;
    Values values_;  // of positive claims, since the last flip
    std::vector<std::pair<Claim, size_t>> pending_;
};

}  // namespace modalsat
