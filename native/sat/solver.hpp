// An incremental CDCL solver, built so that a small call costs no more than the cone it touches.
//
// The trail outlives a call. The next call keeps the levels whose assumptions it shares, and a new
// clause undoes only the levels that it contradicts. Level k + 1 belongs to assumption k. Whenever the
// trail is propagated, no clause is falsified, and a long clause watches its first two literals.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "sat/clause_arena.hpp"
#include "sat/clause_list.hpp"
#include "sat/eliminator.hpp"
#include "sat/oracle.hpp"
#include "sat/restart.hpp"
#include "sat/sharing.hpp"
#include "sat/variable_order.hpp"
#include "support/limits.hpp"

namespace modalsat {

struct SolverStatistics {
    uint64_t conflicts = 0, decisions = 0, restarts = 0, reductions = 0, strengthened = 0,
             counting_refutations = 0, walks = 0, walked_models = 0, abbreviations = 0, adopted = 0,
             passed_probation = 0, eliminated = 0, congruent = 0, vivified = 0;
};

// What a call may do once it has met many conflicts.
struct SolverTechniques {
    bool counts = false, walks = false, factors = false;
    bool eager = false;  // for tests: from the first conflict on
    // These are for a solver whose clauses are all ordinary, and that writes no proof.
    bool vivifies = false, eliminates = false;
};

class Solver final : public Oracle {
public:
    explicit Solver(Limits& limits, SolverTechniques techniques = {});

    // This turns off factoring and on-the-fly subsumption, which leave no trace.
    void trace_with(Tracer& tracer) override;

    // Factoring makes variables too, so with it the numbers have gaps.
    Variable new_variable() override;
    size_t variable_count() const { return assignments_.size(); }
    // An ordinary clause: every model assigns all of its variables and satisfies it.
    void add_clause(Span<Literal> clause);
    void add_definition(Literal guard, Span<Literal> options) override;
    void add_rule(Literal guard, Span<Literal> options) override;
    void add_lemma(Span<Literal> clause) override { insert(clause); }

    Answer solve(Span<Literal> assumptions, uint64_t work_limit) override;
    const Value* values() const override { return values_.data(); }
    // After Sat: the value of each variable. Unlike `values`, it has those of the eliminated ones.
    std::vector<Value> model() const;
    Span<Literal> core() const override { return core_; }
    const SolverStatistics& statistics() const { return statistics_; }
    void add_counts(Counts& counts) const override;

    // branching.cpp: for a caller that makes its own decisions, in place of `solve`.
    uint32_t depth() const { return level(); }
    bool assume(Literal literal);
    Answer extend(Span<Variable> scope, std::vector<Value>& model, uint64_t work_limit);
    void retract_to(uint32_t depth) { backtrack(depth); }
    double activity(Variable variable) const { return order_.activity(variable); }

    // sharing.cpp
    void join_team(Sharing sharing);
    // Solvers with different variants take different courses. 0 is the usual one.
    void vary(uint32_t variant) { variant_ = variant; }
    void offer_lemma(Span<Literal> clause) override;
    ClauseList take_offers();
    // The clause must follow from the problem.
    void adopt(Span<Literal> clause);
    std::vector<Variable> best_splits(size_t count, const std::function<bool(Variable)>& is_allowed);
    void fade_splits();

private:
    struct Watch {
        Literal blocker;
        ClauseRef clause;
    };
    // What to look at when a literal becomes true.
    struct Consequences {
        std::vector<Literal> implied;
        std::vector<Watch> watches;
    };
    struct Assignment {
        uint32_t level = 0;
        Reason reason;
    };
    // The definitions of the trail's literals before this point are satisfied.
    struct GoalCursor {
        uint32_t trail_index = 0, offset = 0;
    };
    struct GoalCursors {
        GoalCursor fixed, others;  // within level 0, and above it
        bool wide_goal_waits = false;
    };
    struct OpenGoal {
        Literal option = Literal::none();
        uint32_t width = 0;  // its unassigned options
    };
    struct Level {
        uint32_t trail_start;
        GoalCursors goals;
    };
    // A falsified clause: `literal` is its first, and `rest` gives the others.
    struct Conflict {
        Literal literal = Literal::none();
        Reason rest;
        explicit operator bool() const { return !literal.is_none(); }
    };
    using Binary = std::array<Literal, 2>;
    struct Elimination {
        Reconstruction reconstruction;
        EliminationHistory history;
        std::vector<bool> frozen;
        std::vector<Binary> learnt_binaries;  // the implication lists do not tell them from the others
        uint64_t runs = 0, next_at = tuning::kFirstElimination, work_at_last_run = 0;
        bool seeks_congruences = true;  // until a run finds none
    };
    enum class Mark : uint8_t { Clear, InClause, Redundant, Essential };

    Value value(Literal literal) const { return values_[literal.code]; }
    uint32_t level() const { return static_cast<uint32_t>(levels_.size()); }
    uint32_t level_of(Literal literal) const { return assignments_[literal.index()].level; }
    Reason reason_of(Literal literal) const { return assignments_[literal.index()].reason; }
    void assign(Literal literal, Reason reason) {
        assert(value(literal) == Value::Unassigned);
        values_[literal.code] = Value::True;
        values_[(~literal).code] = Value::False;
        assignments_[literal.index()] = {level(), reason};
        trail_[trail_size_++] = literal;
    }
    // The false literals of a reason. `scratch` holds the one of a binary clause.
    Span<Literal> causes(Reason reason, Literal& scratch) {
        if (!reason.is_clause()) return {&(scratch = reason.other()), 1};
        Clause& clause = arena_[reason.clause()];
        return {clause.begin() + 1, clause.size - 1};
    }

    // branching.cpp
    void learn_above(uint32_t floor, Conflict conflict);
    bool settle();
    // clauses.cpp
    void insert(Span<Literal> clause);
    void move_best_watches_first(Literal* first, Literal* last) const;
    Reason attach(Span<Literal> clause, bool learnt, uint32_t glue);
    void watch(ClauseRef ref);
    void remove_first_literal(ClauseRef ref);
    bool open_part(Span<Literal> clause, std::vector<Literal>& open);
    // propagate.cpp
    Conflict propagate();
    void backtrack(uint32_t target);
    // analyze.cpp
    void learn_from(Conflict conflict);
    void reverse_rules_behind(Conflict conflict);
    void resolve_to_first_uip(Conflict conflict);
    void refresh_glue(Clause& clause);
    uint32_t glue_of(Span<Literal> clause);
    void collect_core(Literal failed);
    // minimize.cpp
    void minimize_learnt();
    void shrink_learnt();
    Literal implicant_of_level(Span<Literal> literals);
    bool is_redundant(Literal literal);
    void set_mark(Variable variable, Mark mark);
    void clear_marks();
    // decide.cpp
    Literal next_decision();
    Literal next_goal_option();
    OpenGoal next_open_goal(GoalCursor& cursor, uint32_t end);
    void remember_best_trail();
    // counting.cpp
    struct OpenClause {
        std::vector<Literal> open;  // the unassigned part of `whole`
        Span<Literal> whole;
        Literal guard;  // none for an ordinary clause
        double rank;    // the least is counted first
    };
    std::vector<OpenClause> open_clauses();
    void blame(std::vector<Literal> falsified, std::vector<Literal>& lemma);
    std::optional<std::vector<Literal>> refute_by_counting(uint64_t effort);
    std::optional<std::vector<Literal>> find_hall_violator(const std::vector<OpenClause>& clauses,
                                                           uint64_t effort, bool& has_large_groups);
    // local_search.cpp
    void walk();
    // inprocess.cpp
    bool inprocess();
    bool propagate_at_root();
    // elimination.cpp
    void eliminate(uint64_t effort);
    Eliminator eliminator_for(std::vector<bool> frozen, const std::vector<Literal>& substitutes);
    bool merge_congruent_gates(const std::vector<bool>& frozen);
    std::vector<Binary> given_binaries();
    bool substitute(Span<Literal> clause, const std::vector<Literal>& substitutes,
                    std::vector<Literal>& rewritten);
    void replace_clauses(const ClauseList& given, const std::vector<Literal>& substitutes);
    void restore(Span<Literal> literals);
    bool is_eliminated(Variable variable) const {
        return elimination_ && elimination_->reconstruction.has(variable);
    }
    // equivalences.cpp
    std::vector<Literal> representatives(const std::vector<bool>& frozen);
    // vivify.cpp
    void vivify(uint64_t effort);
    void vivify_among(uint32_t most_glue, uint64_t effort);
    void vivify_clause(ClauseRef ref, Span<Literal> literals);
    void collect_decisions(Conflict conflict, std::vector<Literal>& clause);
    // factoring.cpp
    void factor_assumptions();
    void drop_unused_abbreviations();
    // reduce.cpp
    void reduce();
    void collect_garbage();
    // sharing.cpp
    void note_for_team(Span<Literal> clause, bool is_offered);
    void note_learnt_for_team(uint32_t glue);
    bool strays(uint64_t one_in) const;
    // trace.cpp
    void trace_units();
    void trace_input(Span<Literal> clause, uint32_t step);
    uint32_t trace_derived(Span<Literal> clause, Conflict conflict);
    uint32_t trace_exclusion(Literal excluded, Conflict conflict);
    void trace_refutation(Conflict conflict);
    void trace_core(Literal failed);
    // search.cpp
    void adopt_assumptions(Span<Literal> assumptions);
    void start_call();
    bool apply_techniques();
    void restart();
    void open_level() {
        // Filling it in place is much faster than copying a temporary.
        Level& opened = levels_.emplace_back();
        opened.trail_start = trail_size_;
        opened.goals = goal_cursors_;
    }

    Limits& limits_;
    SolverTechniques techniques_;
    // Reporting work may throw, so it waits for a point where the solver can be used again.
    uint64_t unreported_work_ = 0;
    bool inconsistent_ = false;
    bool has_ordinary_clauses_ = false;

    ClauseArena arena_;
    std::vector<ClauseRef> permanent_, learnts_;
    std::vector<Consequences> consequences_;
    // For each guard, the options of its definitions, each list ended by Literal::none().
    std::vector<std::vector<Literal>> goals_;

    std::vector<Value> values_;
    std::vector<Assignment> assignments_;
    std::vector<Literal> trail_;  // room for every variable, so that `assign` never checks
    uint32_t trail_size_ = 0, propagated_ = 0;
    std::vector<Level> levels_;
    std::vector<uint32_t> unblocked_;  // positions in the watch list that is being propagated
    GoalCursors goal_cursors_;
    std::vector<Literal> assumptions_, core_;

    VariableOrder order_;
    std::vector<Value> saved_phase_, best_phase_;
    uint32_t best_trail_size_ = 0;
    RestartPolicy restarts_;
    uint64_t conflicts_under_assumptions_ = 0;
    uint64_t next_techniques_at_ = 0, next_count_at_ = 0, counting_attempts_ = 0, work_at_last_walk_ = 0,
             permanent_literals_ = 0;
    uint64_t work_at_last_vivification_ = 0, next_vivification_at_ = 0;
    std::unique_ptr<Elimination> elimination_;
    uint64_t next_reduction_ = tuning::kFirstReduction;

    std::vector<Mark> marks_;
    std::vector<Variable> marked_;
    std::vector<uint8_t> literal_flags_;
    std::vector<uint64_t> level_stamps_;
    uint64_t stamp_ = 0;
    std::vector<Literal> learnt_, incoming_, definition_;
    std::vector<ClauseRef> subsumed_reasons_;
    std::vector<std::pair<Literal, uint32_t>> redundancy_stack_;

    std::optional<Sharing> sharing_;
    uint32_t variant_ = 0;
    ClauseList offers_;
    std::vector<uint32_t> occurrences_;  // by literal, in the learnt clauses and lemmas

    Tracer* tracer_ = nullptr;
    std::vector<uint32_t> hints_;
    SolverStatistics statistics_;
};

}  // namespace modalsat
