// Decides a formula without making worlds, for when its models are too large to walk through.
//
// The worlds at one depth differ only in which of a fixed set of formulas are asked of them. Eliminating
// every other variable by resolution leaves all the sets of those requests that cannot be met. Each such
// core becomes the lemmas that the search would have learnt from it, one depth up, so the root gets every
// lemma that it could need. Where paths loop, all depths past the root are one, and the step is repeated
// until no new core appears: the worlds that avoid every core then serve each other.
//
// With B or 5, a request may also forbid a modal formula, as it does when the caller does not meet its
// demand.
#pragma once

#include "core/method.hpp"
#include "elimination/compact_model.hpp"
#include "proof/tracer.hpp"
#include "recar/modal_rules.hpp"
#include "sat/solver.hpp"

namespace modalsat {

class Elimination final : public Method {
public:
    static std::unique_ptr<Method> make(const Question& question, const Context& context);
    // If the answer is Sat, `model` then shows that. It may be null.
    Elimination(const Question& question, Limits& limits, CompactModel* model = nullptr);

    Answer run(uint64_t work_limit) override;
    std::vector<size_t> core() const override { return every_assumption_; }
    Step refutation() const override;
    bool gave_up() const override { return gave_up_; }
    // Not while resolution is making far more than it removes.
    bool is_promising() const override {
        return !projection_ || projection_->literal_count() <=
                                   tuning::kFewLiterals + tuning::kSwelling * first_literal_count_;
    }
    void add_counts(Counts& counts) const override {
        if (answer_ != Answer::Unknown) counts["decided_by_elimination"] = 1;
    }

private:
    void list_demands();
    bool plan_next_level();
    void close(Level& level, bool at_every_depth = false);
    Level successors_of(const std::vector<const Level*>& sources);
    std::vector<Ref> forced_boxes(const Level& level);

    // clauses.cpp
    void make_clauses(const Level& level, const Level* below);
    void add_lemmas(const Level& level, const Level& below);

    const Level* level_below(size_t depth) const;
    void find_companions();
    void start_projection();
    void finish_projection();
    void start_root();
    Answer solve_root(uint64_t work_limit);

    const NormalForm& graph_;
    ModalRules rules_;
    Question question_;
    CompactModel* model_;
    std::vector<Ref> demands_;  // all that a successor could demand, so every level must speak of them
    Limits& limits_;
    std::vector<size_t> every_assumption_;
    Answer answer_ = Answer::Unknown;
    bool loops_ = false, planned_ = false, gave_up_ = false;
    std::vector<Level> levels_;
    size_t planned_size_ = 0;
    std::vector<uint32_t> stamps_;
    uint32_t stamp_ = 0;
    std::vector<Literal> literals_;  // by formula, for those of the level whose clauses were made last

    std::vector<Literal>
        companions_;  // where paths loop, by selector: one that is true whenever it is, or none

    size_t current_ = 0;           // the level being projected
    std::vector<Literals> cores_;  // of the level below it, as clauses over that level's selectors
    LevelClauses clauses_;
    Projection::History history_;
    std::optional<Projection> projection_;
    size_t first_literal_count_ = 0;
    std::optional<Solver> root_solver_;

    // For a proof
    std::vector<Step> core_steps_, root_premises_;
    std::vector<Ref> root_terms_;  // by variable; the last is the root's guard
    std::shared_ptr<Ledger> terms_ledger_;
    std::optional<LedgerTracer> tracer_;
};

}  // namespace modalsat
