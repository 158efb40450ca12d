#include "recar/engine.hpp"

#include <set>

#include "formula/normalize.hpp"

namespace modalsat {

Engine::Engine(const SyntaxGraph& premises, size_t global_count, EngineOptions options, Limits& limits)
    : options_(std::move(options)), limits_(&limits) {
    vocabulary_.default_frame = options_.default_frame;
    for (const auto& [agent, frame] : options_.agent_frames) vocabulary_.declare(agent, frame);
    const std::vector<Ref> roots = normalize(premises, vocabulary_, graph_, limits);
    const auto first_local = roots.begin() + static_cast<ptrdiff_t>(global_count);
    search_.emplace(graph_, std::vector<Ref>(roots.begin(), first_local), [this] { return make_oracle(); }, limits_);
    if (options_.keep_model) search_->record_afresh();
    for (auto root = first_local; root != roots.end(); ++root) search_->add_premise(*root);
}

std::unique_ptr<Oracle> Engine::make_oracle() {
    if (options_.make_oracle) return options_.make_oracle();
    auto solver = std::make_unique<Solver>(*limits_);
    solvers_.push_back(solver.get());
    return solver;
}

void Engine::use_limits(Limits& limits) {
    limits_ = &limits;
    for (Solver* solver : solvers_) solver->set_limits(limits);
}

void Engine::add_premises(const SyntaxGraph& premises, Limits& limits) {
    use_limits(limits);
    for (Ref root : normalize(premises, vocabulary_, graph_, limits)) search_->add_premise(root);
}

Answer Engine::solve(const SyntaxGraph& assumptions, Limits& limits) {
    use_limits(limits);
    assumptions_ = normalize(assumptions, vocabulary_, graph_, limits);
    search_->start(assumptions_);
    return search_->run(kNoBudget);
}

std::optional<std::vector<SkeletonWorld>> Engine::model(Limits& limits) {
    use_limits(limits);
    if (auto worlds = search_->model()) return worlds;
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
    const SearchStatistics& search = search_->statistics();
    std::map<std::string, uint64_t> counts{
        {"sat_calls", search.sat_calls}, {"recursive_calls", search.recursive_calls}, {"worlds", search.worlds},
        {"reused_worlds", search.reused_worlds}, {"refinements", search.refinements}, {"nodes", graph_.size()},
    };
    for (const Solver* solver : solvers_) counts["conflicts"] += solver->statistics().conflicts;
    return counts;
}

}  // namespace modalsat
