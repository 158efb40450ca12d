// Serving a diamond with a world that exists.
//
// Where paths loop, that world may be an unfinished ancestor. As in Tarjan's algorithm for strongly
// connected components, a world is final once it rests on nothing older than itself, and so is every
// world made since. If it fails instead, those are all withdrawn.
#include <algorithm>

#include "recar/search.hpp"

namespace modalsat {
namespace {

using namespace tuning;

int highest_bit(uint64_t word) {
    int bit = 0;
    for (int shift = 32; shift > 0; shift /= 2) {
        if (word >> (bit + shift)) bit += shift;
    }
    return bit;
}

}  // namespace

// A world of a cluster leaves that agent's diamonds unserved, so it can only stand in for another such.
WorldIndex::Property Search::entry_property(Agent entered_by) const {
    return entered_by != kNoAgent && rules_.forms_clusters(entered_by) ? 2 * entered_by + 3 : 1;
}

// Works out what the next obligation shares with its siblings.
void Search::prepare_siblings(Call& call) {
    if (call.served == call.obligations.size()) return;
    const Obligation& next = call.obligations[call.served];
    properties_.assign(1, entry_property(next.agent));
    for (Ref box : call.boxes) {
        if (graph_.agent(box) != next.agent) continue;
        rules_.carry(box, next.beyond_sight,
                     [&](Ref carried) { properties_.push_back(property_of(carried)); });
    }
    call.carried = properties_;
    call.carried_hash = 0;
    for (WorldIndex::Property property : call.carried)
        call.carried_hash += mix_hash(mix_hash(1, property), 0);
    // A world with a free atom is indexed under both its literals, but has only one at a time.
    call.carries_contradiction = false;
    if (may_free_atoms_ && rules_.has_carriers()) {
        const Span<WorldIndex::Property> formulas(call.carried.data() + 1, call.carried.size() - 1);
        for (auto property : formulas) in_core_[formula_of(property).code] = true;
        for (auto property : formulas) call.carries_contradiction |= in_core_[(~formula_of(property)).code];
        for (auto property : formulas) in_core_[formula_of(property).code] = false;
    }
    call.candidates.clear();
    call.sibling_group = ++sibling_groups_;
    call.candidates_as_of = 0;
    call.candidates_complete = true;
    limits_.spend(call.boxes.size());
}

World Search::find_existing(Call& call) {
    const WorldIndex::Property body = property_of(call.obligations[call.served].body);
    if (index_.block_count(body) == 0 || call.carries_contradiction) return kNoWorld;
    if (const World same = same_request(call); same != kNoWorld) return same;
    // A path may grow longer than any before it only if no world at all will do. That ends every loop.
    const bool exhaustive = loops_ && depth_ == deepest_;

    if (call.obligations.size() - call.served <= kFewSiblings && call.carried.size() > kMuchCarried) {
        const World newest = look_up(call, 1);
        return newest != kNoWorld ? newest : look_up(call, exhaustive ? SIZE_MAX : kHorizon);
    }
    update_candidates(call);
    matches_ = call.candidates;
    index_.filter(body, matches_);
    const World recent = pick_from(matches_, call, call.obligations[call.served].agent);
    if (recent != kNoWorld || call.candidates_complete) return recent;

    if (exhaustive) return look_up(call, SIZE_MAX);
    const bool body_is_rarest = std::all_of(
        call.carried.begin(), call.carried.end(),
        [&](WorldIndex::Property carried) { return index_.block_count(body) < index_.block_count(carried); });
    return body_is_rarest ? look_up(call, kHorizon) : kNoWorld;
}

uint64_t Search::request_hash(const Call& caller) const {
    return mix_hash(caller.carried_hash, caller.obligations[caller.served].body.code);
}

World Search::same_request(const Call& caller) {
    const auto made = made_for_.empty() ? made_for_.end() : made_for_.find(request_hash(caller));
    if (made == made_for_.end()) return kNoWorld;
    const Obligation& obligation = caller.obligations[caller.served];
    const World world = made->second;
    const auto has = [&](WorldIndex::Property property) { return index_.has(world, property); };
    limits_.spend(2 * caller.carried.size());
    // Two requests may have one hash.
    if (!has(property_of(obligation.body)) || !std::all_of(caller.carried.begin(), caller.carried.end(), has))
        return kNoWorld;
    matches_.assign(1, {world / 64, WorldIndex::bit_of(world)});
    return pick_from(matches_, caller, obligation.agent);
}

// For the next obligation alone.
World Search::look_up(Call& call, size_t horizon) {
    const Obligation& obligation = call.obligations[call.served];
    properties_ = call.carried;
    properties_.push_back(property_of(obligation.body));
    index_.find(properties_, 0, horizon, matches_);
    return pick_from(matches_, call, obligation.agent);
}

void Search::update_candidates(Call& call) {
    if (call.candidates_as_of == index_.world_count()) return;
    const uint64_t first_changed = call.candidates_as_of / 64;
    call.candidates_complete &= index_.find(call.carried, first_changed, kHorizon, matches_);
    for (const WorldIndex::Block& older : call.candidates) {
        if (older.number >= first_changed) continue;
        if (matches_.size() < kHorizon) {
            matches_.push_back(older);
        } else {
            call.candidates_complete = false;
        }
    }
    call.candidates.swap(matches_);
    call.candidates_as_of = index_.world_count();
}

// The worlds of a cluster make much the same demands, and one may serve thousands of siblings. So the
// verdicts are kept.
bool Search::meets_demands(const Call& caller, Agent agent, World world) {
    const auto is_met = [&](Ref modal) {
        return verdicts_[modal.code].of(caller.sibling_group, [&] {
            return graph_.agent(modal) != graph_.converse(agent) ||
                   index_.has(caller.world, property_of(rules_.demand_of(modal)));
        });
    };
    Demands& demands = demands_[world];
    const Ref* const first = demand_pool_.data() + demands.first;
    return demands.verdict.of(caller.sibling_group,
                              [&] { return std::all_of(first, first + demands.count, is_met); });
}

// The newest world whose demands the caller meets. A final one is better: it cannot be withdrawn.
World Search::pick_from(const std::vector<WorldIndex::Block>& blocks, const Call& caller, Agent agent) {
    const bool makes_demands = graph_.frame(agent).makes_demands();
    for (const bool want_tentative : {false, true}) {
        for (const WorldIndex::Block& block : blocks) {
            const uint64_t tentative = loops_ ? tentative_[block.number] : 0;
            for (uint64_t worlds =
                     block.worlds & index_.living(block.number) & (want_tentative ? tentative : ~tentative);
                 worlds != 0;) {
                const World world = block.number * 64 + highest_bit(worlds);
                if (!makes_demands || meets_demands(caller, agent, world)) return world;
                limits_.spend(4);
                worlds ^= WorldIndex::bit_of(world);
            }
        }
    }
    return kNoWorld;
}

void Search::publish(Call& call, Span<Ref> truths) {
    if (index_.bytes() > kIndexBytes) {
        std::vector<World> ancestors;
        for (size_t depth = 0; loops_ && depth < depth_; ++depth) ancestors.push_back(calls_[depth].world);
        index_.forget_older_half(ancestors);
    }
    call.world = index_.add_world();
    if (made_for_.size() > kMostRequestsKept) made_for_.clear();
    if (depth_ > 0 && call.world >= 64 * kHorizon) made_for_[request_hash(calls_[depth_ - 1])] = call.world;
    index_.add_property(entry_property(call.entered_by));
    for (Ref formula : truths) index_.add_property(property_of(formula));
    if (!loops_) return;

    call.rests_on = call.world;
    tentative_.resize(call.world / 64 + 1);
    tentative_.back() |= WorldIndex::bit_of(call.world);
    tentative_stack_.push_back(call.world);
    if (!rules_.makes_demands()) return;
    demands_.resize(call.world);
    demands_.push_back({demand_pool_.size(), call.demands.size()});
    demand_pool_.insert(demand_pool_.end(), call.demands.begin(), call.demands.end());
}

void Search::settle(Call& call) {
    if (call.rests_on < call.world) {
        World& callers = calls_[depth_ - 1].rests_on;
        callers = std::min(callers, call.rests_on);
        return;
    }
    for (; !tentative_stack_.empty() && tentative_stack_.back() >= call.world; tentative_stack_.pop_back()) {
        tentative_[tentative_stack_.back() / 64] &= ~WorldIndex::bit_of(tentative_stack_.back());
    }
}

void Search::retract(Call& call) {
    for (; !tentative_stack_.empty() && tentative_stack_.back() >= call.world; tentative_stack_.pop_back()) {
        index_.remove_world(tentative_stack_.back());
    }
    call.has_world = false;
    call.world = kNoWorld;
}

}  // namespace modalsat
