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

// A goal of level 0 comes first, unless it is wide and a later one is narrower. That one would rule out most
// of its options, which would otherwise each cost a conflict.
Literal Solver::next_goal_option() {
    const uint32_t fixed = levels_.empty() ? trail_size_ : levels_[0].trail_start;
    GoalCursors& cursors = goal_cursors_;
    if (cursors.others.trail_index < fixed) cursors.others = {fixed, 0};
    const auto is_narrow = [](OpenGoal goal) { return goal.width > 0 && goal.width < kWideGoal; };
    // A wide goal is not read again for each narrow one.
    if (cursors.wide_goal_waits) {
        if (const OpenGoal later = next_open_goal(cursors.others, trail_size_); is_narrow(later))
            return later.option;
    }
    const OpenGoal first = next_open_goal(cursors.fixed, fixed);
    cursors.wide_goal_waits = first.width >= kWideGoal;
    if (is_narrow(first)) return first.option;
    const OpenGoal later = next_open_goal(cursors.others, trail_size_);
    return first.width == 0 || (later.width > 0 && later.width < first.width) ? later.option : first.option;
}

Solver::OpenGoal Solver::next_open_goal(GoalCursor& cursor, uint32_t end) {
    for (; cursor.trail_index < end; cursor = {cursor.trail_index + 1, 0}) {
        const std::vector<Literal>& goals = goals_[trail_[cursor.trail_index].code];
        while (cursor.offset < goals.size()) {
            uint32_t at = cursor.offset;
            bool satisfied = false;
            OpenGoal open;
            bool takes_second = variant_ != 0 && strays(kGoalsPerStray);
            for (; !goals[at].is_none(); ++at) {
                satisfied |= value(goals[at]) == Value::True;
                if (value(goals[at]) != Value::Unassigned) continue;
                if (open.width++ == 0 || std::exchange(takes_second, false)) open.option = goals[at];
            }
            unreported_work_ += at - cursor.offset;
            if (!satisfied) return open;
            cursor.offset = at + 1;
        }
    }
    return {};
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
