#include "recar/engine.hpp"

#include <algorithm>
#include <set>

#include "formula/normalize.hpp"
#include "recar/contradictions.hpp"
#include "recar/elimination.hpp"
#include "support/knob.hpp"

namespace modalsat {

namespace {

// The search runs alone for about as long as the other techniques would take to start.
KNOB(kHeadStart, 100000);
KNOB(kHeadStartPerEdge, 200);
KNOB(kSearchShare, 2);

}  // namespace

Engine::Engine(const SyntaxGraph& premises, size_t global_count, EngineOptions options, Limits& limits)
    : options_(std::move(options)), limits_(&limits), graph_(std::make_unique<NormalForm>(vocabulary_)), global_count_(global_count) {
    vocabulary_.default_frame = options_.default_frame;
    for (const auto& [agent, frame] : options_.agent_frames) vocabulary_.declare(agent, frame);
    premises_ = normalize(premises, vocabulary_, *graph_, limits);
    if (options_.techniques.merges_boxes()) rewrite_premises({true, {}});
    start_search();
}

void Engine::rewrite_premises(const Rewriting& rewriting) {
    auto rewritten = std::make_unique<NormalForm>(vocabulary_);
    premises_ = rewrite(*graph_, premises_, rewriting, *rewritten, *limits_);
    earlier_counts_ = search_ ? statistics() : earlier_counts_;
    solvers_.clear();
    search_.reset();
    graph_ = std::move(rewritten);
}

void Engine::start_search() {
    const auto first_local = premises_.begin() + static_cast<ptrdiff_t>(global_count_);
    search_.emplace(*graph_, std::vector<Ref>(premises_.begin(), first_local), [this] { return make_oracle(); }, limits_);
    if (options_.keep_model) search_->record_afresh();
    for (auto premise = first_local; premise != premises_.end(); ++premise) search_->add_premise(*premise);
    search_->start({});
}

Answer Engine::decide(Limits& limits) {
    use_limits(limits);
    const Techniques techniques = options_.techniques;
    const uint64_t head_start = techniques.starts_at_once() ? 0 : kHeadStart + kHeadStartPerEdge * graph_->edge_count();
    search_has_answered_ = true;
    if (const Answer answer = search_->run(limits.work() + head_start); answer != Answer::Unknown) return answer;

    if (techniques.removes_contradictions()) {
        const Rewriting rewriting{techniques.merges_boxes(), find_contradictions(*graph_, limits)};
        if (!rewriting.contradictions.empty()) {
            earlier_counts_["contradictions"] = std::count(rewriting.contradictions.begin(), rewriting.contradictions.end(), true);
            rewrite_premises(rewriting);
            start_search();
        }
    }
    if (techniques.tries_single_worlds()) search_->enable_single_worlds();
    return techniques.eliminates() && !search_->rules().makes_demands() ? share_time(head_start) : search_->run(kNoBudget);
}

Answer Engine::share_time(uint64_t slice) {
    const auto first_local = premises_.begin() + static_cast<ptrdiff_t>(global_count_);
    std::optional<Elimination> elimination;
    for (; !elimination || !elimination->gave_up(); slice += slice / 4 + 1000) {
        if (const Answer answer = search_->run(limits_->work() + kSearchShare * slice); answer != Answer::Unknown) return answer;
        if (!elimination) elimination.emplace(*graph_, search_->rules(), std::vector<Ref>(first_local, premises_.end()), std::vector<Ref>(premises_.begin(), first_local), *limits_);
        const uint64_t work_limit = options_.techniques.starts_at_once() ? kNoBudget : limits_->work() + slice;
        if (const Answer answer = elimination->run(work_limit); answer != Answer::Unknown) {
            search_has_answered_ = false;
            earlier_counts_["decided_by_elimination"] = 1;
            return answer;
        }
    }
    elimination.reset();
    return search_->run(kNoBudget);
}

std::unique_ptr<Oracle> Engine::make_oracle() {
    if (options_.make_oracle) return options_.make_oracle();
    auto solver = std::make_unique<Solver>(*limits_);
    if (options_.techniques.counts()) solver->count_after(options_.techniques.starts_at_once() ? 0 : Solver::kConflictsBeforeCounting);
    solvers_.push_back(solver.get());
    return solver;
}

void Engine::use_limits(Limits& limits) {
    limits_ = &limits;
    for (Solver* solver : solvers_) solver->set_limits(limits);
}

void Engine::add_premises(const SyntaxGraph& premises, Limits& limits) {
    use_limits(limits);
    for (Ref root : normalize(premises, vocabulary_, *graph_, limits)) search_->add_premise(root);
}

Answer Engine::solve(const SyntaxGraph& assumptions, Limits& limits) {
    use_limits(limits);
    assumptions_ = normalize(assumptions, vocabulary_, *graph_, limits);
    search_->start(assumptions_);
    search_has_answered_ = true;
    return search_->run(kNoBudget);
}

std::optional<std::vector<SkeletonWorld>> Engine::model(Limits& limits) {
    use_limits(limits);
    if (auto worlds = search_has_answered_ ? search_->model() : std::nullopt) return worlds;
    // With the lemmas in hand, a second search makes few worlds besides those of the model.
    search_->record_afresh();
    search_->start(assumptions_);
    constexpr uint64_t kWorkBetweenLooks = 1 << 20;
    while (!search_->recording_overflowed() && search_->run(limits.work() + kWorkBetweenLooks) == Answer::Unknown) {
    }
    return search_->model();
}

std::vector<size_t> Engine::core() const {
    std::set<Ref> blamed(search_->core().begin(), search_->core().end());
    std::vector<size_t> positions;
    for (size_t at = 0; at < assumptions_.size(); ++at) {
        if (blamed.erase(assumptions_[at])) positions.push_back(at);
    }
    return positions;
}

std::map<std::string, uint64_t> Engine::statistics() const {
    std::map<std::string, uint64_t> counts = earlier_counts_;
    counts["nodes"] = graph_->size();
    if (!search_) return counts;
    const SearchStatistics& search = search_->statistics();
    counts["sat_calls"] += search.sat_calls;
    counts["recursive_calls"] += search.recursive_calls;
    counts["worlds"] += search.worlds;
    counts["reused_worlds"] += search.reused_worlds;
    counts["refinements"] += search.refinements;
    if (search.single_worlds > 0) counts["single_worlds"] += search.single_worlds;
    for (const Solver* solver : solvers_) {
        counts["conflicts"] += solver->statistics().conflicts;
        if (solver->statistics().counting_refutations > 0) counts["counting_refutations"] += solver->statistics().counting_refutations;
    }
    return counts;
}

}  // namespace modalsat
