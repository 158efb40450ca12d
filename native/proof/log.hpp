// Every step that any method takes towards a refutation, in the terms of docs/proofs.md.
// Only at the end is it known which steps mattered, so they wait in memory until then.
#pragma once

#include "proof/lines.hpp"

namespace modalsat {

using Step = uint32_t;
constexpr Step kNoStep = UINT32_MAX;

// Each value is the letter that starts the step's line.
enum class Inference : char {
    Local = 'l',
    Global = 'g',
    Axiom = 'x',
    Resolution = 'r',
    Modal = 'm',
    Cluster = 'f',
    Weakening = 'w',
    Counting = 'h'
};

// How many variables and steps a proof file has so far.
struct Numbering {
    uint32_t variables = 1, steps = 0;
};

// Its formulas, the terms, are those of one verbatim graph. A Ledger serves any other graph.
class ProofLog {
public:
    explicit ProofLog(std::shared_ptr<NormalForm> terms) : terms_(std::move(terms)) {}
    NormalForm& terms() const { return *terms_; }

    Step add(Inference inference, Span<Ref> clause, Span<Step> sources = {});
    Step add(Inference inference, std::initializer_list<Ref> clause, Span<Step> sources = {}) {
        return add(inference, Span(clause.begin(), clause.size()), sources);
    }
    // `diamond` is kTop where seriality gives the successor.
    Step add_modal(bool beyond_sight, Agent agent, Ref diamond, Step source, Span<Ref> clause);
    // The first `crowd` sources are the clauses that cannot all hold, and the others are the exclusions.
    Step add_counting(Span<Ref> clause, Span<Step> sources, size_t crowd);
    size_t words() const { return words_.size() + 4 * entries_.size(); }
    std::vector<Ref> clause(Step step) const {
        std::vector<Ref> formulas;
        for (uint32_t at = 0; at < entries_[step].clause_size; ++at)
            formulas.push_back({words_[entries_[step].start + at]});
        return formulas;
    }
    Span<Step> sources(Step step) const {
        const Entry& entry = entries_[step];
        return {words_.data() + entry.start + entry.clause_size, entry.source_count};
    }

    // Writes the goals, after the steps that they rest on. It defines the `named` terms too.
    Numbering write(Span<Step> goals, Span<Ref> named, Numbering before, Lines& lines, Limits& limits) const;

private:
    struct Entry {
        Inference inference;
        uint32_t
            start;  // in `words_`: the clause, the sources, then an agent and a diamond, or a crowd's size
        uint32_t clause_size, source_count;
    };

    std::shared_ptr<NormalForm> terms_;
    std::vector<Entry> entries_;
    std::vector<uint32_t> words_;
};

}  // namespace modalsat
