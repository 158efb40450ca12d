#include "recar/search.hpp"

#include <algorithm>
#include <utility>

#include "sat/solver.hpp"

namespace modalsat {

using namespace tuning;

Search::Search(const Question& question, const Context& context)
    : shared_graph_(question.graph),
      graph_(*question.graph),
      rules_(graph_),
      context_(context),
      limits_(context.limits),
      ledger_(question.ledger),
      may_free_atoms_(context.settings.uses("free-atoms")),
      calls_(1),
      needs_(graph_, rules_) {
    global_premises_.add(graph_, question.everywhere);
    if (context.settings.keeps_model) record_afresh(tuning::kLargestSkeleton, false);
    for (Ref premise : question.at_root) add_premise(premise);
    start(question.assumptions);
}

void Search::extend() {
    if (known_nodes_ == graph_.size()) return;
    rules_.extend();
    known_nodes_ = graph_.size();
    loops_ = rules_.may_loop() || !global_premises_.empty();
    last_failure_.resize(graph_.size());
    last_crossing_.resize(graph_.vocabulary().agents.size());
    if (graph_.agents().size() > 1) measure_modal_depths();
    in_core_.resize(2 * graph_.size());
    if (rules_.makes_demands()) verdicts_.resize(2 * graph_.size());
    for (const auto& layer : layers_) layer->extend();
    if (single_layer_) single_layer_->extend();
}

std::unique_ptr<Layer> Search::make_layer(Sight sight) {
    const Settings& settings = context_.settings;
    const SolverTechniques techniques{settings.uses("counting"), settings.uses("local-search"),
                                      settings.uses("factoring"), settings.eager};
    auto oracle =
        context_.make_oracle ? context_.make_oracle() : std::make_unique<Solver>(limits_, techniques);
    return std::make_unique<Layer>(graph_, rules_, global_premises_, std::move(oracle), limits_,
                                   sight == Sight::Unknown ? ledger_.get() : nullptr, sight);
}

// With a layer for each depth, a caller's trail survives its recursive calls. Deeper calls share layers.
// Where paths loop, every depth has the same formulas, so one layer learns for all but the root.
Layer& Search::layer_at(size_t depth) {
    if (depth == layers_.size() && depth > 1 && depth <= inner_layer_count_) {
        size_t loaded = 0;
        for (const auto& layer : layers_) loaded += layer->weight();
        if (loops_ || depth * graph_.size() > kNodesInLayers ||
            loaded > kFreeLayerWeight + kLayerWeightPerEdge * graph_.edge_count()) {
            inner_layer_count_ = depth - 1;
        }
    }
    const size_t position = depth <= inner_layer_count_ ? depth : 1 + (depth - 1) % inner_layer_count_;
    if (position == layers_.size()) {
        layers_.push_back(make_layer(Sight::Unknown));
        if (sharing_) enrol(*layers_.back());
    }
    return *layers_[position];
}

void Search::add_premise(Ref formula) {
    extend();
    layer_at(0).require(formula, ledger_ ? ledger_->given(formula, false) : kNoStep);
}

void Search::add_global_premises(Span<Ref> premises) {
    extend();
    return_to_root();
    allow_restriction();
    const auto conjuncts = global_premises_.add(graph_, premises);
    if (conjuncts.empty()) return;
    // Worlds that were made while paths could not loop may have free atoms.
    bool are_worlds_stale = !std::exchange(loops_, true);
    for (const auto& layer : layers_) are_worlds_stale |= layer->adopt(conjuncts);
    if (single_layer_) are_worlds_stale |= single_layer_->adopt(conjuncts);
    if (!are_worlds_stale) return;
    forget_worlds();
    if (skeleton_) skeleton_.emplace(tuning::kLargestSkeleton, false);
}

void Search::start(Span<Ref> assumptions) {
    extend();
    return_to_root();
    allow_restriction();
    root_request_.assign(assumptions.begin(), assumptions.end());
    statistics_at_start_ = statistics_;
    patience_ =
        context_.settings.eager ? 1 : kFirstPatience + kPatienceForRule * global_premises_.triggered_count();
    next_look_at_ = statistics_.worlds + patience_;
}

void Search::return_to_root() {
    depth_ = 0;
    retract(calls_[0]);
    calls_[0].is_new = true;
    has_answered_ = false;
}

Answer Search::run(uint64_t work_limit) {
    while (limits_.work() < work_limit) {
        Call& call = calls_[depth_];
        assert(depth_ == 0 || calls_[depth_ - 1].served < calls_[depth_ - 1].obligations.size());
        if (!call.has_world) {
            const Answer answer = propose_world(call, work_limit);
            if (answer == Answer::Unknown || (answer == Answer::Unsat && depth_ == 0)) return answer;
            if (answer == Answer::Unsat) refine();
        } else if (call.served == call.obligations.size() && depth_ == 0 && is_restricted()) {
            forbid_restriction();
        } else if (call.served == call.obligations.size()) {
            finish_world();
            has_answered_ = depth_ == 0;
            if (has_answered_) return Answer::Sat;
            serve(calls_[--depth_], call.world);
        } else if (const World existing = find_existing(call); existing != kNoWorld) {
            ++statistics_.reused_worlds;
            serve(call, existing);
        } else if (!switch_restriction(call.obligations[call.served]) && !put_off_slow_diamond()) {
            descend();
        }
        limits_.spend(10 + index_.take_work());
    }
    return Answer::Unknown;
}

// A world with free atoms stands for many, which a plain model would have to spell out.
bool Search::frees_atoms() const {
    return can_free_atoms() && depth_ > 0 &&
           (!skeleton_ || skeleton_->overflowed() || skeleton_->is_folded());
}

// Sets `request_` to what is asked of the current call.
void Search::list_request() {
    if (depth_ == 0) return request_.assign(root_request_.begin(), root_request_.end());
    const Call& caller = calls_[depth_ - 1];
    request_.resize(caller.carried.size());
    std::transform(caller.carried.begin() + 1, caller.carried.end(), request_.begin(), formula_of);
    request_.back() = caller.obligations[caller.served].body;
}

// On Unsat, sets `core_`.
Answer Search::propose_world(Call& call, uint64_t work_limit) {
    list_request();
    if (std::exchange(call.is_new, false) && try_single_world(call)) return Answer::Sat;
    Layer& layer = layer_at(depth_);
    if (depth_ > 0 && loops_ && completes_worlds_) define_siblings(calls_[depth_ - 1], layer);
    const uint64_t work_before = limits_.work();
    do {
        assumptions_.clear();
        for (Ref formula : request_) assumptions_.push_back(layer.define(formula));
        for (Ref formula : call.forbidden) assumptions_.push_back(~layer.literal_of(formula));
        ++statistics_.sat_calls;
        const Answer answer = layer.oracle().solve(assumptions_, work_limit);
        if (answer == Answer::Unsat) {
            core_.clear();
            for (Literal literal : layer.oracle().core()) core_.push_back(layer.formula_of(literal));
        }
        if (answer != Answer::Sat) return answer;
        limits_.spend(needs_.justify(layer, request_, frees_atoms()));
    } while (forbid_unmet_demands(call));
    adopt_world(call, layer, work_before);
    return Answer::Sat;
}

// A world is evaluated only on what its layer knows. With these, it can serve the siblings that it happens to
// fit. Where paths loop, the one inner layer would soon know them anyway.
void Search::define_siblings(Call& caller, Layer& layer) {
    if (std::exchange(caller.has_defined_siblings, true)) return;
    for (size_t at = caller.served + 1; at < caller.obligations.size(); ++at)
        layer.define(caller.obligations[at].body);
}

// Makes the world that `needs_` describes the call's own.
void Search::adopt_world(Call& call, Layer& layer, uint64_t work_before) {
    call.free_literals = needs_.free_literals;
    completes_worlds_ =
        call.free_literals.empty() && layer.weight() <= kCompletionEffort * (limits_.work() - work_before);
    if (completes_worlds_) {
        needs_.complete(layer);
        limits_.spend(layer.weight() / 2);
    }
    call.has_world = true;
    if (skeleton_) {
        call.content = {};
        for (Ref atom : needs_.true_atoms) call.content.atoms.push_back(graph_.atom_number(atom));
    }
    if (depth_ == 0) {
        root_facts_.clear();
        for (const auto* facts : {&needs_.true_atoms, &needs_.boxes, &needs_.diamonds}) {
            root_facts_.insert(root_facts_.end(), facts->begin(), facts->end());
        }
    }
    list_obligations(call);
    call.boxes = needs_.boxes;
    if (loops_) {
        publish(call, needs_.asked_truths);
    } else {
        call.truths = needs_.asked_truths;
    }
    prepare_siblings(call);
}

// Lists the world's formulas that make demands of a predecessor. Returns whether any had to be forbidden.
bool Search::forbid_unmet_demands(Call& call) {
    call.demands.clear();
    if (!rules_.makes_demands()) return false;
    const size_t already_forbidden = call.forbidden.size();
    for (const std::vector<Ref>* modals : {&needs_.boxes, &needs_.diamonds}) {
        for (Ref modal : *modals) {
            const Agent agent = graph_.agent(modal);
            const Ref demand = rules_.demand_of(modal);
            if (demand.is_none() || (rules_.forms_clusters(agent) && agent != call.entered_by)) continue;
            call.demands.push_back(modal);
            if (graph_.converse(agent) == call.entered_by &&
                !index_.has(calls_[depth_ - 1].world, property_of(demand))) {
                call.forbidden.push_back(modal);
            }
        }
    }
    return call.forbidden.size() > already_forbidden;
}

void Search::descend() {
    ++statistics_.recursive_calls;
    if (++depth_ == calls_.size()) calls_.emplace_back();
    deepest_ = std::max(deepest_, depth_);
    const Call& caller = calls_[depth_ - 1];
    const Obligation& obligation = caller.obligations[caller.served];
    Call& call = calls_[depth_];
    call.forbidden.clear();
    call.entered_by = obligation.agent;
    last_crossing_[obligation.agent] = statistics_.recursive_calls;
    call.is_new = true;
    call.has_world = false;
    call.world = kNoWorld;
    call.worlds_before = statistics_.worlds;
}

void Search::finish_world() {
    ++statistics_.worlds;
    Call& call = calls_[depth_];
    if (loops_) {
        settle(call);
    } else {
        for (Ref literal : call.free_literals) call.truths.push_back(~literal);
        statistics_.free_literals += call.free_literals.size();
        publish(call, call.truths);
    }
    if (skeleton_) record_world(call);
}

void Search::serve(Call& call, World world) {
    const Obligation& obligation = call.obligations[call.served++];
    assert(index_.living(world / 64) & WorldIndex::bit_of(world));
    if (skeleton_) record_edge(call, obligation, world);
    const auto is_pinned = [&](Ref literal) {
        return !index_.has(world, property_of(~literal)) || !index_.has(world, property_of(literal));
    };
    call.free_literals.erase(std::remove_if(call.free_literals.begin(), call.free_literals.end(), is_pinned),
                             call.free_literals.end());
    if (is_tentative(world)) call.rests_on = std::min(call.rests_on, world);
    if (call.served == call.obligations.size()) return;
    const Obligation& next = call.obligations[call.served];
    if (next.agent != obligation.agent || next.beyond_sight != obligation.beyond_sight)
        prepare_siblings(call);
}

}  // namespace modalsat
