// What the search reports to the portfolio: how it is doing, and its core, proof or model.
#include <algorithm>

#include "recar/search.hpp"

namespace modalsat {

// If nearly every call gives a new world, the search learns nothing, and the model may be exponential.
bool Search::is_promising() const {
    const Statistics &now = statistics_, &then = statistics_at_start_;
    const uint64_t progress =
        (now.reused_worlds - then.reused_worlds) / 2 + 2 * (now.refinements - then.refinements);
    const uint64_t expected =
        tuning::kFewWorlds + global_premises_.triggered_count() + calls_[0].obligations.size();
    return !context_.settings.contrary && now.worlds - then.worlds <= expected + progress;
}

std::vector<size_t> Search::core() const {
    std::set<Ref> blamed(core_.begin(), core_.end());
    std::vector<size_t> positions;
    for (size_t at = 0; at < root_request_.size(); ++at) {
        if (blamed.erase(root_request_[at])) positions.push_back(at);
    }
    assert(blamed.empty());
    return positions;
}

std::optional<SkeletonModel> Search::model(size_t largest) { return recorded_model(largest, false); }

std::optional<SkeletonModel> Search::folded_model(size_t largest) {
    return can_free_atoms() ? recorded_model(largest, true) : std::nullopt;
}

std::optional<SkeletonModel> Search::recorded_model(size_t largest, bool is_folded) {
    if (!has_answered_ || !skeleton_ || skeleton_->overflowed() || skeleton_->is_folded() != is_folded) {
        // With the lemmas in hand, a second search makes few worlds besides those of the model.
        extend();
        forbid_restriction();
        record_afresh(largest, is_folded);
        return_to_root();
        while (!skeleton_->overflowed() &&
               run(limits_.work() + tuning::kWorkBetweenChecks) == Answer::Unknown) {
        }
    }
    if (skeleton_->overflowed()) return std::nullopt;
    if (!has_answered_) throw std::logic_error("the search refuted what another method found satisfiable");
    return SkeletonModel{skeleton_->reachable_from(calls_[0].world), {}};
}

void Search::forget_worlds() {
    index_ = {};
    made_for_.clear();
    tentative_.clear();
    tentative_stack_.clear();
    demand_pool_.clear();
    demands_.clear();
}

// The lemmas stay, and the worlds are recorded from now on.
void Search::record_afresh(size_t largest, bool is_folded) {
    forget_worlds();
    skeleton_.emplace(largest, is_folded);
}

void Search::record_edge(Call& call, const Obligation& obligation, World world) {
    Edge& edge = call.content.edges.emplace_back(Edge{obligation.agent, obligation.beyond_sight, world});
    if (!skeleton_->is_folded()) return;
    const auto set_if_open = [&](Ref request) {
        if (graph_.kind(request) == Kind::Atom && index_.has(world, property_of(~request)))
            edge.settings.emplace_back(graph_.atom_number(request), !request.negated());
    };
    for (size_t at = 1; at < call.carried.size(); ++at) set_if_open(formula_of(call.carried[at]));
    set_if_open(obligation.body);
}

void Search::record_world(Call& call) {
    std::vector<uint32_t>& open = call.content.open_atoms;
    for (Ref literal : call.free_literals) open.push_back(graph_.atom_number(literal));
    std::sort(open.begin(), open.end());
    const auto is_open = [&](const auto& setting) {
        return std::binary_search(open.begin(), open.end(), setting.first);
    };
    for (Edge& edge : call.content.edges)
        edge.settings.erase(std::remove_if(edge.settings.begin(), edge.settings.end(), is_open),
                            edge.settings.end());
    skeleton_->record(call.world, std::move(call.content));
}

void Search::add_counts(Counts& counts) const {
    counts["sat_calls"] += statistics_.sat_calls;
    counts["recursive_calls"] += statistics_.recursive_calls;
    counts["worlds"] += statistics_.worlds;
    counts["reused_worlds"] += statistics_.reused_worlds;
    counts["refinements"] += statistics_.refinements;
    if (statistics_.single_worlds > 0) counts["single_worlds"] += statistics_.single_worlds;
    if (statistics_.free_literals > 0) counts["free_literals"] += statistics_.free_literals;
    if (statistics_.diamonds_put_off > 0) counts["diamonds_put_off"] += statistics_.diamonds_put_off;
    if (statistics_.restrictions > 0) counts["restrictions_to_support"] += statistics_.restrictions;
    for (const auto& layer : layers_) layer->oracle().add_counts(counts);
    if (single_layer_) single_layer_->oracle().add_counts(counts);
}

}  // namespace modalsat
