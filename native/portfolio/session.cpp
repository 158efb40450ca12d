#include "portfolio/session.hpp"

#include <algorithm>

#include "formula/normalize.hpp"
#include "simplify/rewrite.hpp"

namespace modalsat {

Session::Session(const SyntaxGraph& premises, size_t global_count, Frames frames, Context context)
    : context_(std::move(context)) {
    question_.graph = std::make_shared<NormalForm>(std::make_shared<Vocabulary>(), std::move(frames),
                                                   context_.settings.logs_proof);
    question_.everywhere = admit(premises);
    question_.at_root.assign(question_.everywhere.begin() + static_cast<ptrdiff_t>(global_count),
                             question_.everywhere.end());
    question_.everywhere.resize(global_count);
    search_ = std::make_shared<Search>(question_, context_);
}

std::vector<Ref> Session::admit(const SyntaxGraph& formulas) {
    const Settings& settings = context_.settings;
    const bool repays_merging = formulas.nodes.size() > tuning::kSmallProblem || settings.eager;
    if (!repays_merging || settings.logs_proof || !settings.uses("box-merging"))
        return normalize(formulas, *question_.graph, context_.limits);
    const auto unmerged = question_.graph->empty_like();
    return rewrite(*unmerged, normalize(formulas, *unmerged, context_.limits), {true, {}}, *question_.graph,
                   context_.limits);
}

void Session::add_premise(Ref formula) {
    question_.at_root.push_back(formula);
    search_->add_premise(formula);
}

Answer Session::solve(std::vector<Ref> assumptions) {
    question_.assumptions = std::move(assumptions);
    search_->start(question_.assumptions);
    const uint64_t before = context_.limits.work();
    const Answer answer = portfolio_.emplace(question_, context_, search_, work_of_others_).run(kNoBudget);
    if (portfolio_->decider() != search_.get())
        work_of_others_ = std::max(work_of_others_, (context_.limits.work() - before) / 2);
    return answer;
}

std::vector<uint32_t> Session::true_among(Span<Ref> formulas, Span<Ref> flipped_atoms) const {
    if (formulas.empty() || portfolio_->decider() != search_.get()) return {};
    const NormalForm& graph = *question_.graph;
    std::vector<uint8_t> holds(2 * graph.size());
    for (Ref fact : search_->root_facts()) holds[fact.code] = true;
    for (Ref atom : flipped_atoms) holds[atom.code] ^= 1;
    holds[kTop.code] = true;
    for (uint32_t index = 1, last = std::max_element(formulas.begin(), formulas.end())->index();
         index <= last; ++index) {
        const Ref node = Ref::of(index);
        if (graph.kind(node) == Kind::Atom) holds[(~node).code] = !holds[node.code];
        if (graph.kind(node) != Kind::And) continue;
        holds[node.code] = true;
        for (Ref operand : graph.operands(node)) {
            holds[node.code] &= holds[operand.code];
            holds[(~node).code] |= holds[(~operand).code];
        }
    }
    std::vector<uint32_t> positions;
    for (uint32_t at = 0; at < formulas.size(); ++at) {
        if (holds[formulas[at].code]) positions.push_back(at);
    }
    return positions;
}

Counts Session::counts() const {
    Counts counts{{"nodes", question_.graph->size()}};
    if (portfolio_) portfolio_->add_counts(counts);
    return counts;
}

}  // namespace modalsat
