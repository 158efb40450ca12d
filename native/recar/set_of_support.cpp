// An under-approximation, after the set-of-support strategy of resolution: seek only the successors that the
// question has a part in.
//
// The global premises alone may have a huge model, which a refutation seldom needs. So when most calls are
// for that, the search is *restricted* for a while, and takes such successors for granted. Its lemmas are as
// sound as ever, but its worlds are not, and they are withdrawn afterwards.
#include <algorithm>

#include "recar/search.hpp"

namespace modalsat {

using namespace tuning;

// A successor is supported if the global premises do not mention its diamond, or one of its agent's boxes.
void Search::mark_support(std::vector<Obligation>& obligations) {
    if (!restriction_.may_begin || global_premises_.empty()) return;
    has_support_.resize(graph_.vocabulary().agents.size());
    for (Ref box : needs_.boxes) has_support_[graph_.agent(box)] |= !global_premises_.mention(box);
    for (Obligation& obligation : obligations) {
        obligation.is_supported =
            has_support_[obligation.agent] ||
            (obligation.diamond != kTop && !global_premises_.mention(obligation.diamond));
    }
    for (Ref box : needs_.boxes) has_support_[graph_.agent(box)] = false;
    if (!is_restricted()) return;
    const auto is_unsupported = [](const Obligation& obligation) { return !obligation.is_supported; };
    obligations.erase(std::remove_if(obligations.begin(), obligations.end(), is_unsupported),
                      obligations.end());
}

// Call it before each recursive call. Returns whether the search has gone back to the root instead.
bool Search::switch_restriction(const Obligation& next) {
    const uint64_t calls = statistics_.recursive_calls;
    Restriction& state = restriction_;
    if (is_restricted()) {
        if (calls < state.last_call) return false;
        state.allowance *= kPatienceGrowth;
        lift_restriction();
        return true;
    }
    if (next.is_supported || ++state.unsupported_calls < state.allowance ||
        2 * state.unsupported_calls < calls - state.first_call)
        return false;
    ++statistics_.restrictions;
    return_to_root();
    state.first_world = index_.world_count();
    state.last_call = calls + kRestrictedCallsPerUnsupported * state.allowance;
    return true;
}

void Search::lift_restriction() {
    return_to_root();
    for (World world = restriction_.first_world; world < index_.world_count(); ++world)
        index_.remove_world(world);
    restriction_.first_world = kNoWorld;
    restriction_.first_call = statistics_.recursive_calls;
    restriction_.unsupported_calls = 0;
}

// For a new question.
void Search::allow_restriction() {
    if (is_restricted()) lift_restriction();
    const Settings& settings = context_.settings;
    restriction_ = {settings.uses("set-of-support"), settings.eager ? 1 : kUnsupportedCalls,
                    statistics_.recursive_calls};
}

// The question is satisfiable, or will not be refuted in this way.
void Search::forbid_restriction() {
    if (is_restricted()) lift_restriction();
    restriction_.may_begin = false;
}

}  // namespace modalsat
