// The successors that a world must have, and the order in which they are sought.
#include <algorithm>
#include <tuple>

#include "recar/search.hpp"

namespace modalsat {

void Search::list_obligations(Call& call) {
    std::vector<Obligation>& obligations = call.obligations;
    obligations.clear();
    call.served = 0;
    call.has_defined_siblings = false;
    const auto left_to_caller = [&](Agent agent) {
        return agent == call.entered_by && rules_.forms_clusters(agent);
    };
    const auto rank = [&] { return static_cast<uint32_t>(obligations.size()); };
    for (Ref diamond : needs_.diamonds) {
        const Agent agent = graph_.agent(diamond);
        const Ref body = graph_.body(diamond);
        // The operands of a body may be free literals, on which the world must not come to rely.
        const bool holds_here = call.free_literals.empty() ? needs_.follows(body) : needs_.is_true(body);
        if (left_to_caller(agent) || (graph_.frame(agent).reflexive && holds_here)) continue;
        obligations.push_back({agent, false, diamond, body, rank()});
        if (rules_.speaks_of_cluster(diamond)) {
            obligations.push_back({agent, true, diamond, graph_.body(body), rank()});
        }
    }
    // Without boxes, a world can be its own successor, which the model's builder sees to.
    Agent previous = kNoAgent;
    for (Ref box : needs_.boxes) {
        const Agent agent = graph_.agent(box);
        const Frame& frame = graph_.frame(agent);
        if (agent != previous && frame.serial && !frame.reflexive && !left_to_caller(agent)) {
            obligations.push_back({agent, false, kTop, kTop, rank()});
        }
        previous = agent;
    }
    mark_support(obligations);
    if (!modal_depths_.empty()) mark_clause_breakers(obligations);
    order(obligations);
    const auto adds_nothing = [](const Obligation& earlier, const Obligation& later) {
        return later.diamond == kTop && later.agent == earlier.agent;
    };
    obligations.erase(std::unique(obligations.begin(), obligations.end(), adds_nothing), obligations.end());
    limits_.spend(4 * obligations.size());
}

void Search::measure_modal_depths() {
    while (modal_depths_.size() < graph_.size()) {
        const Ref formula = Ref::of(static_cast<uint32_t>(modal_depths_.size()));
        uint32_t deepest = 0;
        for (Ref operand : graph_.operands(formula))
            deepest = std::max(deepest, modal_depths_[operand.index()]);
        modal_depths_.push_back(deepest + (graph_.kind(formula) == Kind::Box));
    }
}

// Such a successor denies a literal by which this world satisfies a propositional clause.
void Search::mark_clause_breakers(std::vector<Obligation>& obligations) {
    for (Ref reason : needs_.reasons) in_core_[(~reason).code] = graph_.kind(reason) == Kind::Atom;
    for (Obligation& obligation : obligations) {
        const Ref& body = obligation.body;
        const Span<Ref> conjuncts = graph_.is_conjunction(body) ? graph_.operands(body) : Span(&body, 1);
        obligation.breaks_clause = std::any_of(conjuncts.begin(), conjuncts.end(),
                                               [&](Ref conjunct) { return in_core_[conjunct.code]; });
    }
    for (Ref reason : needs_.reasons) in_core_[(~reason).code] = false;
}

// The likeliest to fail go first: those of the question rather than of the global premises, then the diamond
// that failed last, then those that lead furthest, then those that were forced, not chosen. Siblings follow
// the first of them.
void Search::order(std::vector<Obligation>& obligations) {
    // A diamond is put off when its subtree is slow, often by one unlucky choice far below. So the order is
    // then shuffled, which makes putting off a restart.
    const uint64_t restarts = statistics_.diamonds_put_off - statistics_at_start_.diamonds_put_off;
    const auto rank_of = [&](const Obligation& obligation) {
        if (restarts > 0)
            return static_cast<uint32_t>(
                mix_hash(mix_hash(mix_hash(variant_ + 1, restarts), 0), obligation.body.code) >> 20);
        if (variant_ > 1) return static_cast<uint32_t>(mix_hash(mix_hash(variant_, 0), obligation.body.code));
        return context_.settings.contrary || variant_ == 1 ? ~obligation.rank : obligation.rank;
    };
    // Among the clusters of several agents, a failure may lie at the end of a long path, and all the worlds
    // nearer than that may be satisfiable. A deep diamond can lead that far, and its world often serves the
    // shallower ones. One that breaks a clause leads towards a conflict. An agent that was crossed lately
    // tends to lead back.
    const auto nearness = [&](const Obligation& obligation) -> std::tuple<int64_t, bool, uint64_t> {
        if (modal_depths_.empty() || !rules_.forms_clusters(obligation.agent)) return {};
        return {-int64_t{modal_depths_[obligation.diamond.index()]}, !obligation.breaks_clause,
                last_crossing_[obligation.agent]};
    };
    const auto urgency = [&](const Obligation& obligation) {
        // Where paths loop, every depth has every diamond, and a failure elsewhere says little.
        const Failure failure = last_failure_[obligation.diamond.index()];
        return std::tuple(obligation.diamond == kTop, global_premises_.mention(obligation.diamond),
                          loops_ && failure.depth != depth_ ? 0 : -int64_t{failure.refinement},
                          nearness(obligation), rank_of(obligation));
    };
    const Obligation* most_urgent = nullptr;
    for (const Obligation& obligation : obligations) {
        if (!most_urgent || urgency(obligation) < urgency(*most_urgent)) most_urgent = &obligation;
    }
    const Agent first_agent = most_urgent ? most_urgent->agent : kNoAgent;
    const auto key = [&](const Obligation& obligation) {
        return std::tuple(obligation.agent != first_agent, obligation.agent, obligation.beyond_sight,
                          urgency(obligation));
    };
    std::sort(obligations.begin(), obligations.end(),
              [&](const Obligation& a, const Obligation& b) { return key(a) < key(b); });
}

// One diamond may have an exponential model while its sibling fails at once. So the shallowest world that has
// a choice turns to its next diamond when one takes long. Returns whether it did.
bool Search::put_off_slow_diamond() {
    if (statistics_.worlds < next_look_at_) return false;
    next_look_at_ = statistics_.worlds + patience_;
    size_t depth = 0;
    while (depth < depth_ && calls_[depth].served + 1 == calls_[depth].obligations.size()) ++depth;
    limits_.spend(depth);
    if (depth == depth_ || statistics_.worlds - calls_[depth + 1].worlds_before < patience_) return false;
    retract(calls_[depth + 1]);
    Call& call = calls_[depth_ = depth];
    const auto slow = call.obligations.begin() + static_cast<ptrdiff_t>(call.served);
    if (++put_off_in_a_row_ >= call.obligations.size() - call.served) {
        put_off_in_a_row_ = 0;
        patience_ *= tuning::kPatienceGrowth;
    }
    std::rotate(slow, slow + 1, call.obligations.end());
    prepare_siblings(call);
    ++statistics_.diamonds_put_off;
    return true;
}

}  // namespace modalsat
