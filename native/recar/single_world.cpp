// An over-approximation: one world that sees only itself, where boxes and diamonds are their bodies.
//
// That frame has every condition, so the world is a model in every logic, and needs no successor.
#include "recar/search.hpp"

namespace modalsat {

using namespace tuning;

void Search::enable_single_worlds() {
    if (!single_layer_) single_layer_ = make_layer(Sight::Itself);
    return_to_root();
}

bool Search::try_single_world(Call& call) {
    // Such a world would have to meet the demands of its caller's agent as well.
    if (!single_layer_ || (depth_ > 0 && rules_.makes_demands())) return false;
    if (depth_ > 0 && calls_until_single_try_ > 0) {
        --calls_until_single_try_;
        return false;
    }
    Layer& layer = *single_layer_;
    lemma_ = request_;
    if (depth_ == 0) {
        lemma_.insert(lemma_.end(), layer_at(0).required().begin(), layer_at(0).required().end());
    }
    const uint64_t work_before = limits_.work();
    assumptions_.clear();
    for (Ref formula : lemma_) assumptions_.push_back(layer.define(formula));
    ++statistics_.sat_calls;
    if (layer.oracle().solve(assumptions_, limits_.work() + kWorkPerSingleWorld) != Answer::Sat) {
        // Each failure in a row makes the next try wait longer.
        calls_until_single_try_ = single_pause_ / 4;
        single_pause_ = std::min(kLongestSinglePause, single_pause_ + 1 + single_pause_ / 8);
        return false;
    }
    single_pause_ = 0;
    ++statistics_.single_worlds;
    limits_.spend(needs_.justify(layer, lemma_, frees_atoms()));
    call.demands.clear();
    adopt_world(call, layer, work_before);
    for (Agent agent : skeleton_ ? Span(graph_.agents()) : Span<Agent>()) {
        call.content.edges.push_back({agent, false, kNoWorld});
    }
    return true;
}

}  // namespace modalsat
