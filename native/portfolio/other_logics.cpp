#include "portfolio/other_logics.hpp"

#include "portfolio/portfolio.hpp"
#include "simplify/rewrite.hpp"

namespace modalsat {
namespace {

class InOtherLogic final : public Method {
public:
    InOtherLogic(Question question, const Context& context, Frames frames, Answer carried_over)
        : question_(std::move(question)),
          settings_(context.settings),
          context_{settings_, context.limits, context.make_oracle},
          frames_(std::move(frames)),
          carried_over_(carried_over) {
        settings_.techniques.erase("other-logics");
        settings_.keeps_model = false;
        if (carried_over == Answer::Sat) question_.ledger = nullptr;
    }

    Answer run(uint64_t work_limit) override {
        if (!portfolio_) {
            auto graph = std::make_shared<NormalForm>(question_.graph->shared_vocabulary(), frames_);
            const Rewriting rewriting{settings_.uses("box-merging")};
            agents_ = question_.graph->agents();
            question_ = rewrite(question_, rewriting, std::move(graph), context_.limits);
            portfolio_.emplace(question_, context_);
        }
        answer_ = portfolio_->run(work_limit);
        return answer_ == carried_over_ ? answer_ : Answer::Unknown;
    }
    bool gave_up() const override { return answer_ != Answer::Unknown && answer_ != carried_over_; }
    std::vector<size_t> core() const override { return portfolio_->core(); }
    Step refutation() const override { return question_.traced_back(portfolio_->refutation()); }
    std::optional<SkeletonModel> model(size_t largest) override {
        auto model = portfolio_->model(largest);
        for (Agent agent : model ? Span(agents_) : Span<Agent>())
            model->logics[agent] = frames_.of_the_others.logic;
        return model;
    }
    void add_counts(Counts& counts) const override {
        if (answer_ == carried_over_) counts["decided_in_another_logic"] = 1;
    }

private:
    Question question_;
    std::vector<Agent> agents_;  // those that it had in its own logics
    Settings settings_;
    Context context_;
    Frames frames_;
    Answer carried_over_, answer_ = Answer::Unknown;
    std::optional<Portfolio> portfolio_;
};

std::unique_ptr<Method> unless_the_same(const Question& question, const Context& context, const Frame& frame,
                                        const Frame& if_serial, Answer carried_over) {
    Frames frames{frame, {}, {}};
    bool differs = false;
    for (Agent agent : question.graph->agents()) {
        const Frame& own = question.graph->frame(agent);
        const Frame& other = frames.by_agent[question.graph->vocabulary().agents[agent]] =
            own.serial ? if_serial : frame;
        differs |= other.logic != own.logic;
    }
    return differs ? std::make_unique<InOtherLogic>(question, context, frames, carried_over) : nullptr;
}

}  // namespace

// Seriality stays, since the normal form has already used it to turn <>true into true.
std::unique_ptr<Method> refutation_in_weakest_logic(const Question& question, const Context& context) {
    return unless_the_same(question, context, context.settings.weakest, context.settings.weakest_serial,
                           Answer::Unsat);
}

std::unique_ptr<Method> model_in_strongest_logic(const Question& question, const Context& context) {
    // There, an agent and its converse would get relations that have nothing to do with each other.
    if (question.graph->has_converses()) return nullptr;
    return unless_the_same(question, context, context.settings.strongest, context.settings.strongest,
                           Answer::Sat);
}

}  // namespace modalsat
