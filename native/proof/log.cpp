#include "proof/log.hpp"

#include <algorithm>

namespace modalsat {

Step ProofLog::add(Inference inference, Span<Ref> clause, Span<Step> sources) {
    if (words() > tuning::kLargestProof) throw LimitReached("the proof is too large");
    assert(
        std::all_of(sources.begin(), sources.end(), [&](Step source) { return source < entries_.size(); }));
    entries_.push_back({inference, static_cast<uint32_t>(words_.size()), static_cast<uint32_t>(clause.size()),
                        static_cast<uint32_t>(sources.size())});
    for (Ref formula : clause) words_.push_back(formula.code);
    words_.insert(words_.end(), sources.begin(), sources.end());
    return static_cast<Step>(entries_.size() - 1);
}

Step ProofLog::add_modal(bool beyond_sight, Agent agent, Ref diamond, Step source, Span<Ref> clause) {
    const Step step = add(beyond_sight ? Inference::Cluster : Inference::Modal, clause, {&source, 1});
    words_.insert(words_.end(), {agent, diamond.code});
    return step;
}

Step ProofLog::add_counting(Span<Ref> clause, Span<Step> sources, size_t crowd) {
    const Step step = add(Inference::Counting, clause, sources);
    words_.push_back(static_cast<uint32_t>(crowd));
    return step;
}

Numbering ProofLog::write(Span<Step> goals, Span<Ref> named, Numbering before, Lines& lines,
                          Limits& limits) const {
    // First 1 for what is used, then its number.
    std::vector<uint32_t> step_numbers(entries_.size()), marks(terms_->size());
    for (Step goal : goals) step_numbers[goal] = 1;
    for (Ref term : named) marks[term.index()] = 1;
    for (auto step = static_cast<Step>(entries_.size()); step-- > 0;) {
        if (step_numbers[step] == 0) continue;
        const Entry& entry = entries_[step];
        const uint32_t* word = words_.data() + entry.start;
        for (uint32_t at = 0; at < entry.clause_size; ++at) marks[Ref{*word++}.index()] = 1;
        for (uint32_t at = 0; at < entry.source_count; ++at) step_numbers[*word++] = 1;
        limits.spend(entry.clause_size + entry.source_count);
    }
    Numbering after{lines.define(*terms_, std::move(marks), before.variables), before.steps};
    for (Step step = 0; step < entries_.size(); ++step) {
        if (step_numbers[step] == 0) continue;
        const Entry& entry = entries_[step];
        const uint32_t *clause = words_.data() + entry.start, *sources = clause + entry.clause_size;
        const char letter = static_cast<char>(entry.inference);
        lines.start({&letter, 1});
        lines.add(step_numbers[step] = ++after.steps);
        if (entry.inference == Inference::Modal || entry.inference == Inference::Cluster) {
            lines.add_agent(sources[1]);
            lines.add_formula({sources[2]});
        }
        if (entry.inference == Inference::Counting) lines.add(sources[entry.source_count]);
        for (uint32_t at = 0; at < entry.clause_size; ++at) lines.add_formula({clause[at]});
        if (letter != 'l' && letter != 'g' && letter != 'x') lines.add(0);
        for (uint32_t at = 0; at < entry.source_count; ++at) lines.add(step_numbers[sources[at]]);
        lines.end();
    }
    lines.flush();
    return after;
}

}  // namespace modalsat
