// Turns a failed call's core into a lemma for its caller.
#include <algorithm>
#include <utility>

#include "recar/search.hpp"

namespace modalsat {

void Search::refine() {
    ++statistics_.refinements;
    const Call& failed = calls_[depth_--];
    Call& caller = calls_[depth_];
    const Obligation obligation = caller.obligations[caller.served];
    last_failure_[obligation.diamond.index()] = {static_cast<uint32_t>(statistics_.refinements),
                                                 static_cast<uint32_t>(depth_)};

    for (Ref formula : core_) in_core_[formula.code] = true;
    const auto take_from_core = [&](Ref formula) { return std::exchange(in_core_[formula.code], false); };
    const bool blames_diamond = take_from_core(obligation.body);
    lemma_.clear();
    for (Ref box : caller.boxes) {
        if (graph_.agent(box) != obligation.agent) continue;
        rules_.carry(box, obligation.beyond_sight, [&](Ref carried) {
            if (take_from_core(carried)) lemma_.push_back(box);
        });
    }
    std::vector<Ref> demands;
    for (Ref modal : failed.forbidden) {
        if (take_from_core(~modal)) demands.push_back(rules_.demand_of(modal));
    }
    assert(std::none_of(core_.begin(), core_.end(), [&](Ref formula) { return in_core_[formula.code]; }));

    // Boxes that contradict each other rule out every diamond, not just this one.
    const Ref diamond =
        blames_diamond || !demands.empty() ? obligation.diamond : rules_.has_successor(obligation.agent);
    Step step = kNoStep;
    if (ledger_) {
        std::vector<Ref> clause = demands;
        for (Ref trigger : lemma_) clause.push_back(~trigger);
        if (diamond != kTop) clause.push_back(~diamond);
        step = ledger_->log().add_modal(obligation.beyond_sight && blames_diamond, obligation.agent,
                                        ledger_->term(diamond), layer_at(depth_ + 1).refutation(),
                                        ledger_->terms(clause));
    }
    if (demands.empty()) {
        if (diamond != kTop) lemma_.push_back(diamond);
        layer_at(depth_).exclude(lemma_, step);
    } else {
        layer_at(depth_).add_demand_lemma(diamond, {lemma_, std::move(demands)}, step);
    }
    limits_.spend(caller.carried.size() + 10 * lemma_.size());
    retract(caller);
}

}  // namespace modalsat
