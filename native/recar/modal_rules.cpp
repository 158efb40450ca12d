#include "recar/modal_rules.hpp"

namespace modalsat {

void ModalRules::extend() {
    for (auto agent = static_cast<Agent>(has_successor_.size()); agent < graph_.vocabulary().agents.size();
         ++agent) {
        const FrameConditions frame = graph_.frame(agent);
        has_successor_.push_back(frame.serial() ? kTop : ~graph_.verbatim_box(agent, kBottom));
        makes_demands_ |= frame.symmetric() || frame.euclidean();
        may_loop_ |= makes_demands_ || frame.transitive();
    }
    // In K5, [][][]f is [][]f, so a box that speaks of the cluster is its own double.
    for (size_t index = seen_; index < graph_.size(); ++index) {
        const Ref box = Ref::of(static_cast<uint32_t>(index));
        doubled_.push_back(box);
        if (graph_.kind(box) != Kind::Box || speaks_of_cluster(box)) continue;
        const FrameConditions frame = graph_.frame(graph_.agent(box));
        if (frame.euclidean() && !frame.transitive()) {
            doubled_.back() = graph_.verbatim_box(graph_.agent(box), box);
        }
    }
    asked_.resize(2 * graph_.size());
    asked_[kTop.code] = true;
    for (; seen_ < graph_.size(); ++seen_) {
        const Ref box = Ref::of(static_cast<uint32_t>(seen_));
        if (graph_.kind(box) != Kind::Box) continue;
        const FrameConditions frame = graph_.frame(graph_.agent(box));
        asked_[graph_.body(box).code] = asked_[graph_.body(~box).code] = true;
        if (frame.transitive() || frame.euclidean()) asked_[box.code] = true;
        if (frame.euclidean()) asked_[(~box).code] = true;
    }
}

}  // namespace modalsat
