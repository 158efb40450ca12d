// Absorption (Horrocks and Tobies, 2000). A global clause with a negated atom holds wherever that atom is
// false, and an atom is false unless it is needed. So the clause costs nothing until a world needs its
// trigger.
#pragma once

#include "formula/normal_form.hpp"

namespace modalsat {

class GlobalPremises {
public:
    struct Conjunct {
        Ref premise, formula;  // the second is the first, or one of its conjuncts
    };

    GlobalPremises(const NormalForm& graph, Span<Ref> premises);

    bool empty() const { return unconditional_.empty() && triggered_.empty(); }
    // Those that every world must justify.
    const std::vector<Conjunct>& unconditional() const { return unconditional_; }
    // The clauses that a world must justify if it needs this literal.
    Span<Conjunct> triggered_by(Ref literal) const {
        if (literal.negated() || literal.index() + 1 >= starts_.size()) return {};
        return {triggered_.data() + starts_[literal.index()],
                starts_[literal.index() + 1] - starts_[literal.index()]};
    }
    bool mention(Ref formula) const {
        return formula.index() < is_mentioned_.size() && is_mentioned_[formula.index()];
    }
    size_t triggered_count() const { return triggered_.size(); }

private:
    std::vector<Conjunct> unconditional_, triggered_;
    std::vector<bool> is_mentioned_;
    std::vector<uint32_t> starts_;  // by node, into `triggered_`
};

}  // namespace modalsat
