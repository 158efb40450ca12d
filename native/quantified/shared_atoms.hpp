// The method `shared-atoms`: it seeks a model as a winning strategy in a QBF.
//
// Preprocessing and expansion leave no proof steps. So where the QBF is false, the method gives up, and the
// others find the refutation.
#pragma once

#include "core/method.hpp"
#include "quantified/game.hpp"
#include "quantified/paths.hpp"

namespace modalsat {

class SharedAtoms final : public Method {
public:
    static std::unique_ptr<Method> make(const Question& question, const Context& context);
    SharedAtoms(const Question& question, Limits& limits, bool keeps_strategy = false)
        : graph_(question.graph),
          limits_(limits),
          keeps_strategy_(keeps_strategy),
          paths_(question, limits) {}

    Answer run(uint64_t work_limit) override;
    bool gave_up() const override { return gave_up_ || answer_ == Answer::Unsat; }
    uint64_t share() const override {
        return work_ < tuning::kSharedAtomsProbation ? tuning::kShare : tuning::kSharedAtomsShare;
    }
    std::vector<size_t> core() const override { throw std::logic_error(kNoRefutation); }
    Step refutation() const override { throw std::logic_error(kNoRefutation); }
    std::optional<SkeletonModel> model(size_t largest) override;
    void add_counts(Counts& counts) const override;

    // After Sat.
    const Paths& paths() const { return paths_; }
    const Qbf& simplified() const { return simplified_; }
    const Preprocessor& preprocessor() const { return *preprocessor_; }
    const Game& game() const { return *game_; }

private:
    static constexpr const char* kNoRefutation = "this method refutes nothing";

    void step(uint64_t work_limit);

    std::shared_ptr<NormalForm> graph_;
    Limits& limits_;
    bool keeps_strategy_;
    Paths paths_;
    Qbf simplified_;
    std::optional<Preprocessor> preprocessor_;
    std::optional<Game> game_;
    uint64_t work_ = 0;
    Answer answer_ = Answer::Unknown;
    bool gave_up_ = false;
};

}  // namespace modalsat
