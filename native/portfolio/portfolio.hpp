// From a question to its answer. The search runs alone at first, which settles most questions. If that takes
// long, the question is simplified, and the methods take turns.
//
// Turns are measured in work, not time, so every run takes the same course. Until there is an answer, the
// first entrant is the search, which never gives up.
#pragma once

#include "recar/search.hpp"
#include "simplify/simplify.hpp"

namespace modalsat {

class Portfolio final : public Method {
public:
    // The question must outlive it, and a `search` must have been started on the question. `extra_head_start`
    // is work.
    Portfolio(const Question& question, const Context& context, std::shared_ptr<Search> search = nullptr,
              uint64_t extra_head_start = 0);

    Answer run(uint64_t work_limit) override;
    std::vector<size_t> core() const override { return decider_->core(); }
    Step refutation() const override {
        return simplified_ ? simplified_->question.traced_back(decider_->refutation())
                           : decider_->refutation();
    }
    std::optional<SkeletonModel> model(size_t largest) override;
    std::optional<SkeletonModel> folded_model(size_t largest);
    void add_counts(Counts& counts) const override;
    const Method* decider() const { return decider_.get(); }

    // For one of a team, before any run. It simplifies at once, so that all members have the same graph, and
    // returns a fingerprint of that. The side methods ignore cubes, so only one member need run them.
    uint64_t join_team(Sharing sharing, bool runs_side_methods);
    // The search gets this cube, and the next run may follow a refutation of another.
    void turn_to(Span<Ref> cube, uint32_t variant);
    Search& search() const { return *search_; }

private:
    struct Entrant {
        std::shared_ptr<Method> method;
        int64_t credit = 0;  // a turn cannot always be cut short, so it may run up a debt
    };

    const Question& current_question() const { return simplified_ ? simplified_->question : question_; }
    void end_head_start();
    void call_in_side_methods();
    void start_round();
    Answer take_turn(uint64_t work_limit);

    const Question& question_;
    std::optional<Simplified> simplified_;
    const Context& context_;
    std::shared_ptr<Search> search_;
    std::vector<Entrant> entrants_;
    std::shared_ptr<Method> decider_;
    size_t whose_turn_ = 0;
    uint64_t slice_ = 1;
    uint64_t slices_alone_ = 0;  // what is left of the head start
    bool is_past_head_start_ = false;
    Counts counts_;  // those of simplification, and of a search that it replaced
};

}  // namespace modalsat
