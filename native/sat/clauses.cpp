// Adding variables and clauses, at any decision level.
#include <algorithm>

#include "proof/tracer.hpp"
#include "sat/solver.hpp"
#include "support/reserve.hpp"

namespace modalsat {

Solver::Solver(Limits& limits, SolverTechniques techniques) : limits_(limits), techniques_(techniques) {
    start_call();
    if (techniques.eliminates) elimination_ = std::make_unique<Elimination>();
    reserve_each(values_, consequences_, goals_, literal_flags_, trail_, saved_phase_, best_phase_, marks_,
                 assignments_, incoming_, definition_);
}

Variable Solver::new_variable() {
    const auto variable = static_cast<Variable>(assignments_.size());
    if (variable >= (1u << 30) - 1) throw std::bad_alloc();
    for (int sign = 0; sign < 2; ++sign) {
        values_.push_back(Value::Unassigned);
        consequences_.emplace_back();
        goals_.emplace_back();
        literal_flags_.push_back(0);
    }
    trail_.emplace_back();
    saved_phase_.push_back(Value::Unassigned);
    best_phase_.push_back(Value::Unassigned);
    marks_.push_back(Mark::Clear);
    order_.add_variable();
    assignments_.emplace_back();
    return variable;
}

void Solver::add_counts(Counts& counts) const {
    counts["conflicts"] += statistics_.conflicts;
    if (statistics_.counting_refutations > 0)
        counts["counting_refutations"] += statistics_.counting_refutations;
    if (statistics_.walks > 0) counts["walks"] += statistics_.walks;
    if (statistics_.abbreviations > 0) counts["abbreviations"] += statistics_.abbreviations;
    if (statistics_.adopted == 0) return;
    counts["adopted_clauses"] += statistics_.adopted;
    counts["passed_probation"] += statistics_.passed_probation;
}

void Solver::add_clause(Span<Literal> clause) {
    has_ordinary_clauses_ = true;
    if (elimination_) restore(clause);
    // Ordinary clauses come in batches, and mending the trail for each would cost more than it saves.
    backtrack(0);
    for (Literal literal : clause) order_.enlist(literal.index());
    insert(clause);
}

void Solver::add_definition(Literal guard, Span<Literal> options) {
    assert(!elimination_);
    definition_.assign(1, ~guard);
    definition_.insert(definition_.end(), options.begin(), options.end());
    // With one option, propagation alone satisfies the definition.
    if (options.size() > 1) {
        auto& goals = goals_[guard.code];
        goals.insert(goals.end(), options.begin(), options.end());
        goals.push_back(Literal::none());
        if (value(guard) == Value::True) {
            const uint32_t guard_level = level_of(guard);
            const GoalCursor rewound{guard_level == 0 ? 0 : levels_[guard_level - 1].trail_start, 0};
            const auto rewind = [&](GoalCursors& cursors) {
                GoalCursor& cursor = guard_level == 0 ? cursors.fixed : cursors.others;
                if (cursor.trail_index >= rewound.trail_index) cursor = rewound;
            };
            rewind(goal_cursors_);
            for (uint32_t later = guard_level; later < level(); ++later) rewind(levels_[later].goals);
        }
    }
    insert(definition_);
}

void Solver::add_rule(Literal guard, Span<Literal> options) {
    if (options.size() != 1) return add_definition(guard, options);
    std::vector<Literal>& backwards = consequences_[(~options[0]).code].implied;
    const size_t before = backwards.size();
    add_definition(guard, options);
    if (backwards.size() == before + 1 && backwards.back() == ~guard) backwards.pop_back();
}

void Solver::insert(Span<Literal> clause) {
    const Step step = tracer_ ? tracer_->take_input(clause) : kNoStep;
    // Counting cites a long clause as it was given.
    if (tracer_ && clause.size() > 2) tracer_->remember(clause, step);
    if (inconsistent_) return;
    incoming_.clear();
    bool satisfied = false;
    for (Literal literal : clause) {
        const bool fixed = value(literal) != Value::Unassigned && level_of(literal) == 0;
        satisfied |= literal_flags_[(~literal).code] || (fixed && value(literal) == Value::True);
        if (fixed || literal_flags_[literal.code]) continue;
        literal_flags_[literal.code] = 1;
        incoming_.push_back(literal);
    }
    for (Literal literal : incoming_) literal_flags_[literal.code] = 0;
    if (satisfied) return;
    if (tracer_) trace_input(clause, step);
    permanent_literals_ += incoming_.size();
    if (incoming_.empty()) {
        inconsistent_ = true;
        return;
    }
    if (incoming_.size() == 1) {
        backtrack(0);
        assign(incoming_[0], {});
        return;
    }
    move_best_watches_first(incoming_.data(), incoming_.data() + incoming_.size());
    const Reason reason = attach(incoming_, false, 0);
    const Literal first = incoming_[0], second = incoming_[1];
    if (value(second) != Value::False) return;
    const uint32_t unit_level = level_of(second);
    if (value(first) == Value::True && level_of(first) <= unit_level) return;
    if (value(first) == Value::False) {
        // A clause that refutes the current assignment guides the search as a conflict does.
        ++conflicts_under_assumptions_;
        for (Literal literal : incoming_) order_.bump(literal.index());
        order_.decay(tuning::kActivityDecay);
    }
    backtrack(unit_level);
    if (value(first) == Value::False) {
        learn_from({first, reason});
    } else {
        assign(first, reason);
    }
}

// Literals that are not false make the best watches, then those that became false last.
void Solver::move_best_watches_first(Literal* first, Literal* last) const {
    const auto rank = [&](Literal literal) {
        return value(literal) == Value::False ? level_of(literal) : UINT32_MAX;
    };
    for (Literal* watch : {first, first + 1}) {
        std::iter_swap(
            watch, std::max_element(watch, last, [&](Literal a, Literal b) { return rank(a) < rank(b); }));
    }
}

// Returns the clause as a reason for its first literal.
Reason Solver::attach(Span<Literal> clause, bool learnt, uint32_t glue) {
    if (clause.size() == 2) {
        consequences_[(~clause[0]).code].implied.push_back(clause[1]);
        consequences_[(~clause[1]).code].implied.push_back(clause[0]);
        if (learnt && elimination_)
            elimination_->learnt_binaries.push_back(
                {std::min(clause[0], clause[1]), std::max(clause[0], clause[1])});
        return Reason::binary(clause[1]);
    }
    const ClauseRef ref = arena_.add(clause, learnt, glue);
    (learnt ? learnts_ : permanent_).push_back(ref);
    watch(ref);
    return Reason::clause(ref);
}

void Solver::watch(ClauseRef ref) {
    Clause& clause = arena_[ref];
    consequences_[(~clause[0]).code].watches.push_back({clause[1], ref});
    consequences_[(~clause[1]).code].watches.push_back({clause[0], ref});
}

// Sets `open` to the unassigned literals, unless the clause is satisfied. Returns whether it is not.
bool Solver::open_part(Span<Literal> clause, std::vector<Literal>& open) {
    unreported_work_ += clause.size();
    open.clear();
    for (Literal literal : clause) {
        if (value(literal) == Value::True) return false;
        if (value(literal) == Value::Unassigned) open.push_back(literal);
    }
    return true;
}

// The clause must keep two unassigned literals, and be no literal's reason.
void Solver::remove_first_literal(ClauseRef ref) {
    Clause& clause = arena_[ref];
    for (Literal watched : {clause[0], clause[1]}) {
        auto& watches = consequences_[(~watched).code].watches;
        watches.erase(std::find_if(watches.begin(), watches.end(),
                                   [&](const Watch& entry) { return entry.clause == ref; }));
    }
    clause[0] = clause[--clause.size];
    clause.resume_at = 2;
    clause.abbreviates = false;
    move_best_watches_first(clause.begin(), clause.end());
    ++statistics_.strengthened;
    if (clause.size > 2) return watch(ref);
    clause.removed = true;
    attach({clause.begin(), 2}, false, 0);
}

}  // namespace modalsat
