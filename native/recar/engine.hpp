// The native engine: written formulas in, an answer out.
//
// The search runs alone at first, which settles most problems. If it takes long, the other techniques
// join in. They share the time by work counted, so every run takes the same course.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "formula/rewrite.hpp"
#include "formula/syntax.hpp"
#include "recar/elimination.hpp"
#include "recar/search.hpp"
#include "recar/shares.hpp"
#include "sat/solver.hpp"

namespace modalsat {

// The bits are the positions in modalsat.recar.options.TECHNIQUES.
struct Techniques {
    uint32_t bits = 0;

    bool merges_boxes() const { return bits & 1; }
    bool tries_single_worlds() const { return bits & 2; }
    bool removes_contradictions() const { return bits & 4; }
    bool eliminates() const { return bits & 16; }
    bool tries_other_logics() const { return bits & 32; }
    SolverTechniques of_solver() const {
        return {bool(bits & 8), bool(bits & 64), bool(bits & 128), starts_at_once()};
    }
    Techniques without_other_logics() const { return {bits & ~32u}; }
    Techniques without_rewriting() const { return {bits & ~(1u | 4u)}; }
    // For tests, whose problems the search would otherwise finish before any other technique began.
    bool starts_at_once() const { return bits & 256; }
    // For a thread that races the usual search.
    bool is_contrary() const { return bits & 512; }
};

// The keys are string literals.
using Counts = std::map<std::string_view, uint64_t>;

struct EngineOptions {
    FrameConditions default_frame;
    std::map<std::string, FrameConditions> agent_frames;
    Search::OracleFactory make_oracle;  // empty for the built-in solver
    Techniques techniques;
    bool keep_model = false;
    // Then only the search may answer Unsat, on formulas that are not simplified.
    bool logs_proof = false;
};

class Engine {
public:
    // The first `global_count` roots of `premises` hold in every world, and the others in the root.
    Engine(SyntaxGraph premises, size_t global_count, EngineOptions options, Limits& limits);

    // After an exception from any of these, only `statistics` may be called.
    // Decides the premises with every technique that is on. It may be called once, before the next two.
    Answer decide(Limits& limits);
    void add_premises(const SyntaxGraph& premises, Limits& limits);
    Answer solve(const SyntaxGraph& assumptions, Limits& limits);
    // After Sat. Nothing if the model is too large.
    std::optional<std::vector<SkeletonWorld>> model(Limits& limits);
    // After Unsat: the positions of assumptions that contradict the premises.
    std::vector<size_t> core() const;

    // After Unsat from `decide`, with `logs_proof`.
    void write_proof(const std::vector<std::string>& atom_names, const std::vector<std::string>& agent_names,
                     const std::function<void(std::string_view)>& send, Limits& limits);

    // Names formulas for the next two calls, which then need not read them again. Formula k is 2k, and its
    // negation 2k + 1.
    void watch(const SyntaxGraph& formulas, Limits& limits);
    Answer solve_watched(const std::vector<uint32_t>& assumptions, Limits& limits);
    // After Sat: the watched formulas that are sure to hold in the root, were these watched atoms flipped
    // there.
    std::vector<uint32_t> true_watched(const std::vector<uint32_t>& flipped_atoms) const;

    // Whether K gave the refutation or S5 the model, whatever the logics of the problem.
    bool decided_in_another_logic() const { return decider_ != nullptr; }
    // That of the model or the proof.
    const Vocabulary& vocabulary() const { return decider_ ? decider_->vocabulary_ : vocabulary_; }
    Counts statistics() const;

private:
    // The same problem in a logic where one of the answers carries over.
    struct Neighbour {
        FrameConditions frame;
        Answer final_answer;
        std::unique_ptr<Engine> engine;
        int64_t credit;
    };

    void rewrite_premises(const Rewriting& rewriting);
    void start_search();
    Answer solve_assumptions();
    Answer take_turn();
    Answer take_head_start();
    Shares current_shares() const;
    void start_techniques();
    Answer search_for(uint64_t work);
    Answer eliminate_for(uint64_t work);
    Answer consult_neighbours(uint64_t work);
    std::unique_ptr<Engine> in_another_logic(FrameConditions frame) const;
    void use_limits(Limits& limits);
    std::unique_ptr<Oracle> make_oracle();

    EngineOptions options_;
    Limits* limits_;
    Vocabulary vocabulary_;
    std::unique_ptr<NormalForm> graph_;
    std::vector<Ref> premises_;
    size_t global_count_;
    std::vector<Solver*> solvers_;
    std::optional<Search> search_;
    bool search_has_answered_ = false;
    std::vector<Ref> assumptions_, watched_;
    ProofLog log_;

    uint64_t turn_ = 0, slice_ = 0;
    bool may_eliminate_ = false;
    std::optional<Elimination> elimination_;
    SyntaxGraph syntax_;
    std::vector<Neighbour> neighbours_;
    std::unique_ptr<Engine> decider_;
    Counts earlier_counts_;  // those of abandoned searches, and of the other techniques
};

}  // namespace modalsat
