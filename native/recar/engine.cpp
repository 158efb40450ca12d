#include "recar/engine.hpp"

#include <algorithm>
#include <set>

#include "formula/normalize.hpp"
#include "recar/contradictions.hpp"

namespace modalsat {

namespace {

// The search runs alone for about as long as the other techniques would take to start.
constexpr uint64_t kHeadStart = 100'000;
constexpr uint64_t kHeadStartPerEdge = 200;
constexpr uint64_t kPartsOfHeadStart = 8;
constexpr uint64_t kEagerShare = 10'000'000;
constexpr FrameConditions kFrameOfK{0}, kFrameOfS5{31};

}  // namespace

Engine::Engine(SyntaxGraph premises, size_t global_count, EngineOptions options, Limits& limits)
    : options_(std::move(options)),
      limits_(&limits),
      graph_(std::make_unique<NormalForm>(vocabulary_, options_.logs_proof)),
      global_count_(global_count) {
    if (options_.logs_proof) options_.techniques = options_.techniques.without_rewriting();
    vocabulary_.default_frame = options_.default_frame;
    for (const auto& [agent, frame] : options_.agent_frames) vocabulary_.declare(agent, frame);
    premises_ = normalize(premises, vocabulary_, *graph_, limits);
    if (options_.techniques.tries_other_logics()) syntax_ = std::move(premises);
    const bool repays_rewriting = graph_->size() > kSmallProblem || options_.techniques.starts_at_once();
    if (options_.techniques.merges_boxes() && repays_rewriting) rewrite_premises({true, {}});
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
    search_.emplace(
        *graph_, std::vector<Ref>(premises_.begin(), first_local), [this] { return make_oracle(); }, limits_,
        options_.logs_proof ? &log_ : nullptr);
    if (options_.techniques.is_contrary()) search_->reverse_diamonds();
    if (options_.keep_model) search_->record_afresh();
    for (auto premise = first_local; premise != premises_.end(); ++premise) search_->add_premise(*premise);
    search_->start({});
}

Answer Engine::decide(Limits& limits) {
    use_limits(limits);
    for (;;) {
        if (const Answer answer = take_turn(); answer != Answer::Unknown) return answer;
    }
}

// One round, in which each technique that has started gets its share of work.
Answer Engine::take_turn() {
    if (turn_++ == 0) return take_head_start();
    if (turn_ == 2) start_techniques();
    const bool eager = options_.techniques.starts_at_once();
    const Shares shares = current_shares();
    const uint64_t quarter = slice_ / 4;
    slice_ += slice_ / 8 + (eager ? 50 : 0);
    Answer answer = search_for(shares.search * quarter);
    if (answer == Answer::Unknown) answer = eliminate_for(eager ? kEagerShare : shares.elimination * quarter);
    if (answer != Answer::Unknown) return answer;
    return consult_neighbours(eager ? kEagerShare : shares.each_neighbour * quarter);
}

Answer Engine::take_head_start() {
    if (options_.techniques.starts_at_once()) return Answer::Unknown;
    const uint64_t whole = kHeadStart + kHeadStartPerEdge * graph_->edge_count();
    slice_ = whole / kPartsOfHeadStart;
    Answer answer = Answer::Unknown;
    for (uint64_t part = 0; part < kPartsOfHeadStart && answer == Answer::Unknown; ++part) {
        if (options_.techniques.is_contrary() || worlds_multiply(search_->statistics())) break;
        answer = search_for(slice_);
    }
    return answer;
}

Shares Engine::current_shares() const {
    if (options_.techniques.is_contrary() && (may_eliminate_ || !neighbours_.empty())) return kContraryShares;
    const bool elimination_thrives = may_eliminate_ && !(elimination_ && elimination_->swells());
    return elimination_thrives && worlds_multiply(search_->statistics()) ? kSharesWhenWorldsMultiply
                                                                         : kUsualShares;
}

void Engine::start_techniques() {
    const Techniques techniques = options_.techniques;
    if (techniques.removes_contradictions()) {
        const Rewriting rewriting{techniques.merges_boxes(), find_contradictions(*graph_, *limits_)};
        if (!rewriting.contradictions.empty()) {
            earlier_counts_["contradictions"] =
                std::count(rewriting.contradictions.begin(), rewriting.contradictions.end(), true);
            rewrite_premises(rewriting);
            start_search();
        }
    }
    if (techniques.tries_single_worlds()) search_->enable_single_worlds();
    may_eliminate_ = techniques.eliminates() && !search_->rules().makes_demands();
    if (!techniques.tries_other_logics()) return;
    const auto all_are = [&](FrameConditions frame) {
        return std::all_of(vocabulary_.frames.begin(), vocabulary_.frames.end(),
                           [&](FrameConditions own) { return own.bits == frame.bits; });
    };
    if (!all_are(kFrameOfK)) neighbours_.push_back({kFrameOfK, Answer::Unsat, nullptr, 0});
    if (!all_are(kFrameOfS5)) neighbours_.push_back({kFrameOfS5, Answer::Sat, nullptr, 0});
}

Answer Engine::search_for(uint64_t work) {
    const Answer answer = search_->run(limits_->work() + work);
    search_has_answered_ = answer != Answer::Unknown;
    return answer;
}

Answer Engine::eliminate_for(uint64_t work) {
    if (!may_eliminate_) return Answer::Unknown;
    if (!elimination_) {
        const auto first_local = premises_.begin() + static_cast<ptrdiff_t>(global_count_);
        elimination_.emplace(*graph_, search_->rules(), std::vector<Ref>(first_local, premises_.end()),
                             std::vector<Ref>(premises_.begin(), first_local), *limits_);
    }
    const Answer answer = elimination_->run(limits_->work() + work);
    may_eliminate_ = answer == Answer::Unknown && !elimination_->gave_up();
    if (!may_eliminate_) elimination_.reset();
    if (answer == Answer::Unsat && options_.logs_proof) return Answer::Unknown;
    if (answer != Answer::Unknown) earlier_counts_["decided_by_elimination"] = 1;
    return answer;
}

// A refutation in K holds in every logic, and a model in S5 is a model in every logic.
Answer Engine::consult_neighbours(uint64_t work) {
    for (auto neighbour = neighbours_.begin(); neighbour != neighbours_.end();) {
        // Its turns cannot be cut short, so it runs up a debt that later shares pay off.
        Answer answer = Answer::Unknown;
        for (neighbour->credit += static_cast<int64_t>(work);
             neighbour->credit > 0 && answer == Answer::Unknown;) {
            const uint64_t work_before = limits_->work();
            if (neighbour->engine) {
                answer = neighbour->engine->take_turn();
            } else {
                neighbour->engine = in_another_logic(neighbour->frame);
            }
            neighbour->credit -= static_cast<int64_t>(limits_->work() - work_before) + 1;
        }
        if (answer == neighbour->final_answer) {
            earlier_counts_["decided_in_another_logic"] = 1;
            decider_ = std::move(neighbour->engine);
            neighbours_.clear();
            return answer;
        }
        neighbour = answer == Answer::Unknown ? neighbour + 1 : neighbours_.erase(neighbour);
    }
    return Answer::Unknown;
}

std::unique_ptr<Engine> Engine::in_another_logic(FrameConditions frame) const {
    const EngineOptions options{frame,
                                {},
                                options_.make_oracle,
                                options_.techniques.without_other_logics(),
                                false,
                                options_.logs_proof && frame.bits == kFrameOfK.bits};
    return std::make_unique<Engine>(syntax_, global_count_, options, *limits_);
}

std::unique_ptr<Oracle> Engine::make_oracle() {
    if (options_.make_oracle) return options_.make_oracle();
    auto solver = std::make_unique<Solver>(*limits_, options_.techniques.of_solver());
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
    return solve_assumptions();
}

Answer Engine::solve_assumptions() {
    search_->start(assumptions_);
    search_has_answered_ = true;
    return search_->run(kNoBudget);
}

void Engine::watch(const SyntaxGraph& formulas, Limits& limits) {
    for (Ref formula : normalize(formulas, vocabulary_, *graph_, limits)) watched_.push_back(formula);
}

Answer Engine::solve_watched(const std::vector<uint32_t>& assumptions, Limits& limits) {
    use_limits(limits);
    assumptions_.clear();
    for (uint32_t code : assumptions) assumptions_.push_back(watched_.at(code / 2).negated_if(code % 2));
    return solve_assumptions();
}

std::vector<uint32_t> Engine::true_watched(const std::vector<uint32_t>& flipped_atoms) const {
    if (watched_.empty()) return {};
    std::vector<uint8_t> holds(2 * graph_->size());
    for (Ref fact : search_->root_facts()) holds[fact.code] = true;
    for (uint32_t atom : flipped_atoms) holds[watched_.at(atom).code] ^= 1;
    holds[kTop.code] = true;
    for (uint32_t index = 1, last = std::max_element(watched_.begin(), watched_.end())->index();
         index <= last; ++index) {
        const Ref node = Ref::of(index);
        if (graph_->kind(node) == Kind::Atom) holds[(~node).code] = !holds[node.code];
        if (graph_->kind(node) != Kind::And) continue;
        holds[node.code] = true;
        for (Ref operand : graph_->operands(node)) {
            holds[node.code] &= holds[operand.code];
            holds[(~node).code] |= holds[(~operand).code];
        }
    }
    std::vector<uint32_t> positions;
    for (uint32_t at = 0; at < watched_.size(); ++at) {
        if (holds[watched_[at].code]) positions.push_back(at);
    }
    return positions;
}

void Engine::write_proof(const std::vector<std::string>& atom_names,
                         const std::vector<std::string>& agent_names,
                         const std::function<void(std::string_view)>& send, Limits& limits) {
    if (decider_) return decider_->write_proof(atom_names, agent_names, send, limits);
    if (!options_.logs_proof || search_->refutation() == kNoStep) {
        throw std::logic_error("there is no proof to write");
    }
    log_.write(search_->refutation(), *graph_, atom_names, agent_names, send, limits);
}

std::optional<std::vector<SkeletonWorld>> Engine::model(Limits& limits) {
    use_limits(limits);
    if (decider_) return decider_->model(limits);
    if (auto worlds = search_has_answered_ ? search_->model() : std::nullopt) return worlds;
    // With the lemmas in hand, a second search makes few worlds besides those of the model.
    search_->record_afresh();
    search_->start(assumptions_);
    constexpr uint64_t kWorkBetweenLooks = 1 << 20;
    while (!search_->recording_overflowed() &&
           search_->run(limits.work() + kWorkBetweenLooks) == Answer::Unknown) {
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

Counts Engine::statistics() const {
    Counts counts = earlier_counts_;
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
        const SolverStatistics& own = solver->statistics();
        counts["conflicts"] += own.conflicts;
        if (own.counting_refutations > 0) counts["counting_refutations"] += own.counting_refutations;
        if (own.walks > 0) counts["walks"] += own.walks;
        if (own.abbreviations > 0) counts["abbreviations"] += own.abbreviations;
    }
    return counts;
}

}  // namespace modalsat
