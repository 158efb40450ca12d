// Unit propagation with two watched literals and blockers, and undoing it.
//
// Its time goes to cache misses and mispredicted branches. So the blockers of a list are tested first,
// without a branch, and the clauses that must be visited are then fetched together.
#include <algorithm>

#include "sat/solver.hpp"
#include "support/prefetch.hpp"

namespace modalsat {

Solver::Conflict Solver::propagate() {
    const Value* const values = values_.data();
    uint64_t work = 0;
    Conflict conflict;
    while (!conflict && propagated_ < trail_size_) {
        const Literal falsified = ~trail_[propagated_++];
        Consequences& consequences = consequences_[(~falsified).code];
        prefetch(consequences.watches.data());
        if (propagated_ < trail_size_) {
            const Consequences& next = consequences_[trail_[propagated_].code];
            prefetch(next.implied.data());
            prefetch(next.watches.data());
        }
        work += 2 + consequences.implied.size() / 2 + consequences.watches.size();

        for (Literal implied : consequences.implied) {
            if (values[implied.code] == Value::True) continue;
            if (values[implied.code] == Value::False) {
                conflict = {implied, Reason::binary(falsified)};
                break;
            }
            prefetch(&consequences_[implied.code].watches);
            assign(implied, Reason::binary(falsified));
        }
        if (conflict) break;

        const size_t count = consequences.watches.size();
        if (count == 0) continue;
        if (unblocked_.size() < count) unblocked_.resize(2 * count);
        Watch* const watches = consequences.watches.data();
        uint32_t* const unblocked = unblocked_.data();
        uint32_t visits = 0;
        size_t first_moved = count;
        for (uint32_t at = 0; at < count; ++at) {
            unblocked[visits] = at;
            visits += values[watches[at].blocker.code] != Value::True;
        }
        for (uint32_t visit = 0; visit < visits; ++visit)
            prefetch(arena_[watches[unblocked[visit]].clause].begin());
        for (uint32_t visit = 0; visit < visits; ++visit) {
            Watch& entry = watches[unblocked[visit]];
            if (values[entry.blocker.code] == Value::True) continue;
            Clause& clause = arena_[entry.clause];
            Literal* const literals = clause.begin();
            assert(literals[0] == falsified || literals[1] == falsified);
            const Literal other{literals[0].code ^ literals[1].code ^ falsified.code};
            if (values[other.code] == Value::True) {
                entry.blocker = other;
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
                    entry.blocker = replacement;
                    continue;
                }
                literals[0] = other;
                literals[1] = replacement;
                *found = falsified;
                consequences_[(~replacement).code].watches.push_back({other, entry.clause});
                entry.blocker = Literal::none();
                first_moved = std::min<size_t>(first_moved, unblocked[visit]);
                continue;
            }
            literals[0] = other;
            literals[1] = falsified;
            if (values[other.code] == Value::False) {
                conflict = {other, Reason::clause(entry.clause)};
                break;
            }
            prefetch(&consequences_[other.code].watches);
            assign(other, Reason::clause(entry.clause));
        }
        // The others keep their order, which the modal search is faster with.
        size_t kept = first_moved;
        for (size_t at = first_moved + 1; at < count; ++at) {
            watches[kept] = watches[at];
            kept += !watches[at].blocker.is_none();
        }
        consequences.watches.resize(kept);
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
    goal_cursors_ = first_undone.goals;
    levels_.resize(target);
}

}  // namespace modalsat
