// Choosing the next decision.
//
// An easy call only satisfies the definitions whose guards are true, in the order of the trail, so it
// never leaves the cone of its assumptions (the lazy definitions of Conchon, Kanig and Lescuyer, 2008).
// Once a call has met enough conflicts, the variables of those conflicts go first, by VSIDS.
#include <utility>

#include "sat/solver.hpp"

namespace modalsat {

using namespace tuning;

// None if the assignment is a model.
Literal Solver::next_decision() {
    if (!order_.awake() && (has_ordinary_clauses_ || conflicts_under_assumptions_ >= kConflictsBeforeVsids)) {
        order_.wake();
    }
    while (!order_.empty()) {
        const Variable variable = order_.pop();
        unreported_work_ += 4;
        if (value(Literal::of(variable)) != Value::Unassigned) continue;
        const bool use_best = restarts_.stable() && best_phase_[variable] != Value::Unassigned;
        const bool is_negated = (use_best ? best_phase_ : saved_phase_)[variable] != Value::True;
        return Literal::of(variable, is_negated != (variant_ != 0 && strays(kDecisionsPerStray)));
    }
    return next_goal_option();
}

Literal Solver::next_goal_option() {
    for (; goal_cursor_.trail_index < trail_size_; goal_cursor_ = {goal_cursor_.trail_index + 1, 0}) {
        const std::vector<Literal>& goals = goals_[trail_[goal_cursor_.trail_index].code];
        while (goal_cursor_.offset < goals.size()) {
            uint32_t at = goal_cursor_.offset;
            bool satisfied = false;
            Literal choice = Literal::none();
            bool takes_second = variant_ != 0 && strays(kGoalsPerStray);
            for (; !goals[at].is_none(); ++at) {
                satisfied |= value(goals[at]) == Value::True;
                if (value(goals[at]) != Value::Unassigned) continue;
                if (choice.is_none() || std::exchange(takes_second, false)) choice = goals[at];
            }
            unreported_work_ += at - goal_cursor_.offset;
            if (!satisfied) return choice;
            goal_cursor_.offset = at + 1;
        }
    }
    return Literal::none();
}

// The stable mode steers towards the longest trail that had no conflict (Biere and Fleury, POS 2020).
void Solver::remember_best_trail() {
    const uint32_t consistent = levels_.back().trail_start;
    if (consistent <= best_trail_size_) return;
    best_trail_size_ = consistent;
    for (uint32_t at = 0; at < consistent; ++at) {
        best_phase_[trail_[at].index()] = trail_[at].negated() ? Value::False : Value::True;
    }
}

}  // namespace modalsat
