// The `recar` engine: written formulas in, an answer out.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "formula/syntax.hpp"
#include "recar/search.hpp"
#include "sat/solver.hpp"

namespace modalsat {

struct EngineOptions {
    FrameConditions default_frame;
    std::map<std::string, FrameConditions> agent_frames;
    Search::OracleFactory make_oracle;  // empty for the built-in solver
    bool keep_model = false;
};

class Engine {
public:
    // The first `global_count` roots of `premises` hold in every world, and the others in the root.
    Engine(const SyntaxGraph& premises, size_t global_count, EngineOptions options, Limits& limits);

    // After an exception from any of these, only `statistics` may be called.
    void add_premises(const SyntaxGraph& premises, Limits& limits);
    Answer solve(const SyntaxGraph& assumptions, Limits& limits);
    // After Sat. Nothing if the model is too large.
    std::optional<std::vector<SkeletonWorld>> model(Limits& limits);
    // After Unsat: the positions of assumptions that contradict the premises.
    std::vector<size_t> core() const;

    const Vocabulary& vocabulary() const { return vocabulary_; }
    std::map<std::string, uint64_t> statistics() const;

private:
    void use_limits(Limits& limits);
    std::unique_ptr<Oracle> make_oracle();

    EngineOptions options_;
    Limits* limits_;
    Vocabulary vocabulary_;
    NormalForm graph_{vocabulary_};
    std::vector<Solver*> solvers_;
    std::optional<Search> search_;
    std::vector<Ref> assumptions_;
};

}  // namespace modalsat
