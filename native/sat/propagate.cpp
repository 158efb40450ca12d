// Unit propagation with two watched literals and blockers, and undoing it.
#include "sat/solver.hpp"

namespace modalsat {

Solver::Conflict Solver::propagate() {
    const Value* const values = values_.data();
    uint64_t work = 0;
    Conflict conflict;
    while (!conflict && propagated_ < trail_size_) {
        const Literal falsified = ~trail_[propagated_++];
        Consequences& consequences = consequences_[(~falsified).code];
        work += 2 + consequences.implied.size() / 2 + consequences.watches.size();

        for (Literal implied : consequences.implied) {
            if (values[implied.code] == Value::True) continue;
            if (values[implied.code] == Value::False) {
                conflict = {implied, Reason::binary(falsified)};
                break;
            }
            assign(implied, Reason::binary(falsified));
        }
        if (conflict) break;

        Watch* kept = consequences.watches.data();
        const Watch* next = kept;
        const Watch* const last = next + consequences.watches.size();
        while (next != last) {
            const Watch entry = *kept++ = *next++;
            if (values[entry.blocker.code] == Value::True) continue;
            Clause& clause = arena_[entry.clause];
            Literal* const literals = clause.begin();
            assert(literals[0] == falsified || literals[1] == falsified);
            const Literal other{literals[0].code ^ literals[1].code ^ falsified.code};
            if (values[other.code] == Value::True) {
                kept[-1].blocker = other;
                continue;
            }
            // Resuming where the last search ended keeps long clauses linear (Gent, JAIR 2013).
            Literal* const middle = literals + clause.resume_at;
            Literal* const end = clause.end();
            Literal* found = middle;
            while (found != end && values[found->code] == Value::False) ++found;
            if (found == end) {
                found = literals + 2;
                while (found != middle && values[found->code] == Value::False) ++found;
                if (found == middle) found = end;
            }
            work += 2;
            if (found != end) {
                clause.resume_at = static_cast<uint32_t>(found - literals);
                const Literal replacement = *found;
                if (values[replacement.code] == Value::True) {
                    kept[-1].blocker = replacement;
                    continue;
                }
                literals[0] = other;
                literals[1] = replacement;
                *found = falsified;
                consequences_[(~replacement).code].watches.push_back({other, entry.clause});
                --kept;
                continue;
            }
            literals[0] = other;
            literals[1] = falsified;
            if (values[other.code] == Value::False) {
                conflict = {other, Reason::clause(entry.clause)};
                while (next != last) *kept++ = *next++;
            } else {
                assign(other, Reason::clause(entry.clause));
            }
        }
        consequences.watches.erase(consequences.watches.begin() + (kept - consequences.watches.data()),
                                   consequences.watches.end());
    }
    unreported_work_ += work;
    return conflict;
}

void Solver::backtrack(uint32_t target) {
    if (target >= level()) return;
    const Level first_undone = levels_[target];
    for (uint32_t at = trail_size_; at-- > first_undone.trail_start;) {
        const Literal literal = trail_[at];
        values_[literal.code] = values_[(~literal).code] = Value::Unassigned;
        saved_phase_[literal.index()] = literal.negated() ? Value::False : Value::True;
    }
    if (order_.awake()) {
        for (uint32_t at = first_undone.trail_start; at < trail_size_; ++at) {
            order_.restore(trail_[at].index());
        }
    }
    propagated_ = trail_size_ = first_undone.trail_start;
    goal_cursor_ = first_undone.goals;
    levels_.resize(target);
}

}  // namespace modalsat
