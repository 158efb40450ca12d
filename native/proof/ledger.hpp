// One graph's way into the proof log: its formulas as terms, and the step that gives each of its premises.
#pragma once

#include <unordered_map>

#include "proof/log.hpp"

namespace modalsat {

class Ledger {
public:
    Ledger(std::shared_ptr<ProofLog> log, std::shared_ptr<const NormalForm> graph)
        : log_(std::move(log)), graph_(std::move(graph)) {}
    std::shared_ptr<Ledger> for_graph(std::shared_ptr<const NormalForm> graph) const {
        return std::make_shared<Ledger>(log_, std::move(graph));
    }
    std::shared_ptr<Ledger> for_terms() const { return for_graph({log_, &log_->terms()}); }
    ProofLog& log() const { return *log_; }

    Ref term(Ref formula);
    // Valid until the next call.
    const std::vector<Ref>& terms(Span<Ref> formulas);
    Step add(Inference inference, Span<Ref> clause, Span<Step> sources = {}) {
        return log_->add(inference, terms(clause), sources);
    }

    void give(Ref premise, bool is_global, Step step) { given_[is_global].emplace(premise.code, step); }
    Step given(Ref premise, bool is_global) const { return given_[is_global].at(premise.code); }
    bool is_global_premise(Ref formula) const { return given_[true].count(formula.code) > 0; }

private:
    std::shared_ptr<ProofLog> log_;
    std::shared_ptr<const NormalForm> graph_;
    std::vector<Ref> terms_{kTop}, translated_;
    std::unordered_map<uint32_t, Step> given_[2];
};

}  // namespace modalsat
