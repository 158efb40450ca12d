// A counting argument that resolution cannot make in polynomial time (Haken, 1985).
//
// Take clauses that share no literal, and sort their literals into groups of which at most one can be
// true. Each clause needs a true literal, and so a group to itself. If no matching gives every clause
// one, they cannot all hold (Hall's theorem).
#include <algorithm>
#include <numeric>
#include <utility>

#include "proof/tracer.hpp"
#include "sat/solver.hpp"

namespace modalsat {
namespace {

constexpr uint32_t kNone = UINT32_MAX;
using Lists = std::vector<std::vector<uint32_t>>;

// Greedy cliques of the exclusion graph. Returns each vertex's group.
std::vector<uint32_t> group_exclusive(const Lists& excludes) {
    std::vector<uint32_t> group(excludes.size(), kNone), excluded_by(excludes.size(), 0), members;
    std::vector<std::pair<ptrdiff_t, uint32_t>> candidates;
    for (uint32_t seed = 0; seed < excludes.size(); ++seed) {
        if (group[seed] != kNone) continue;
        members.clear();
        const auto join = [&](uint32_t vertex) {
            group[vertex] = seed;
            members.push_back(vertex);
            for (uint32_t other : excludes[vertex]) ++excluded_by[other];
        };
        join(seed);
        // Those with the most neighbours in common go first, so that one stray exclusion cannot spoil the
        // group.
        candidates.clear();
        for (uint32_t vertex : excludes[seed]) {
            if (group[vertex] != kNone) continue;
            const auto is_common = [&](uint32_t other) { return excluded_by[other] > 0; };
            candidates.emplace_back(
                -std::count_if(excludes[vertex].begin(), excludes[vertex].end(), is_common), vertex);
        }
        std::sort(candidates.begin(), candidates.end());
        for (const auto& [_, vertex] : candidates) {
            if (excluded_by[vertex] == members.size()) join(vertex);
        }
        for (uint32_t member : members) {
            for (uint32_t other : excludes[member]) excluded_by[other] = 0;
        }
    }
    return group;
}

// Some who wish for fewer groups between them than they number, or none if all can be matched.
// It finds augmenting paths, breadth first.
std::vector<uint32_t> unmatchable(const Lists& wishes, size_t group_count, uint64_t& work) {
    std::vector<uint32_t> holder(group_count, kNone), reached_from(group_count),
        visited_in(group_count, kNone);
    std::vector<uint32_t> held(wishes.size(), kNone), queue;
    for (uint32_t newcomer = 0; newcomer < wishes.size(); ++newcomer) {
        uint32_t vacant = kNone;
        queue.assign(1, newcomer);
        for (size_t next = 0; next < queue.size() && vacant == kNone; ++next) {
            work += wishes[queue[next]].size();
            for (uint32_t group : wishes[queue[next]]) {
                if (std::exchange(visited_in[group], newcomer) == newcomer) continue;
                reached_from[group] = queue[next];
                if (holder[group] == kNone) {
                    vacant = group;
                    break;
                }
                queue.push_back(holder[group]);
            }
        }
        if (vacant == kNone) return queue;
        while (vacant != kNone) {
            holder[vacant] = reached_from[vacant];
            vacant = std::exchange(held[reached_from[vacant]], vacant);
        }
    }
    return {};
}

}  // namespace

// The clauses that must be satisfied and are not yet, where three literals or more are left.
std::vector<Solver::OpenClause> Solver::open_clauses() {
    std::vector<OpenClause> clauses;
    std::vector<Literal> open;
    const auto consider = [&](Literal guard, Span<Literal> whole) {
        if (open_part(whole, open) && open.size() >= 3) clauses.push_back({open, whole, guard, 0});
    };
    for (uint32_t at = 0; at < trail_size_; ++at) {
        const std::vector<Literal>& goals = goals_[trail_[at].code];
        for (const Literal *first = goals.data(), *end = first + goals.size(); first != end;) {
            const Literal* last = std::find(first, end, Literal::none());
            consider(trail_[at], {first, static_cast<size_t>(last - first)});
            first = last + 1;
        }
    }
    for (size_t at = 0; has_ordinary_clauses_ && at < permanent_.size(); ++at) {
        consider(Literal::none(), {arena_[permanent_[at]].begin(), arena_[permanent_[at]].size});
    }
    return clauses;
}

// Adds to the lemma what made these literals false before the current level.
void Solver::blame(std::vector<Literal> falsified, std::vector<Literal>& lemma) {
    while (!falsified.empty()) {
        const Literal literal = falsified.back();
        falsified.pop_back();
        ++unreported_work_;
        if (marks_[literal.index()] != Mark::Clear) continue;
        set_mark(literal.index(), Mark::InClause);
        if (level_of(literal) < level()) {
            lemma.push_back(literal);
        } else if (const Reason reason = reason_of(literal); !reason.is_none()) {
            Literal scratch;
            for (Literal cause : causes(reason, scratch)) falsified.push_back(cause);
        }
    }
    clear_marks();
}

// The trail must be propagated, and hold nothing but the assumptions. If counting refutes them, this returns
// a lemma that they falsify. It has only what the argument used, or callers would try each change to the
// rest.
std::optional<std::vector<Literal>> Solver::refute_by_counting(uint64_t effort) {
    std::vector<OpenClause> candidates = open_clauses(), clauses;
    // Only clauses that share no literal can be counted, and no one order picks the right ones for every
    // formula. So attempts take turns: those that shut out the fewest literals of others, the shortest, the
    // longest.
    std::vector<uint64_t> shut_out(values_.size());
    for (const OpenClause& clause : candidates) {
        for (Literal literal : clause.open) shut_out[literal.code] += clause.open.size();
    }
    for (OpenClause& clause : candidates) {
        const auto size = static_cast<double>(clause.open.size());
        double overlap = 0;
        for (Literal literal : clause.open) overlap += static_cast<double>(shut_out[literal.code]);
        const double ranks[] = {(overlap - size * size + 1) / size, size, -size};
        clause.rank = ranks[counting_attempts_ % 3];
    }
    ++counting_attempts_;
    std::stable_sort(candidates.begin(), candidates.end(),
                     [](const auto& a, const auto& b) { return a.rank < b.rank; });
    std::vector<uint32_t> vertex_of(values_.size(), kNone), clause_of;
    std::vector<Literal> literals;
    for (OpenClause& clause : candidates) {
        if (std::any_of(clause.open.begin(), clause.open.end(),
                        [&](Literal literal) { return vertex_of[literal.code] != kNone; })) {
            continue;
        }
        for (Literal literal : clause.open) {
            vertex_of[literal.code] = static_cast<uint32_t>(literals.size());
            literals.push_back(literal);
            clause_of.push_back(static_cast<uint32_t>(clauses.size()));
        }
        clauses.push_back(std::move(clause));
    }

    // One literal excludes another if propagating it makes the other false.
    const std::vector<Value> phases = saved_phase_;
    const uint64_t work_limit = unreported_work_ + effort;
    Lists excludes(literals.size()), excludes_directly(literals.size());
    std::vector<bool> impossible(literals.size());
    for (uint32_t vertex = 0; vertex < literals.size() && unreported_work_ < work_limit; ++vertex) {
        open_level();
        assign(literals[vertex], {});
        impossible[vertex] = static_cast<bool>(propagate());
        for (uint32_t at = levels_.back().trail_start; at < trail_size_ && !impossible[vertex]; ++at) {
            const uint32_t other = vertex_of[(~trail_[at]).code];
            if (other == kNone || clause_of[other] == clause_of[vertex]) continue;
            excludes[vertex].push_back(other);
            excludes[other].push_back(vertex);
            if (const Reason reason = reason_of(trail_[at]);
                reason.is_clause() || reason.other() != ~literals[vertex])
                continue;
            excludes_directly[vertex].push_back(other);
            excludes_directly[other].push_back(vertex);
        }
        backtrack(level() - 1);
    }
    saved_phase_ = phases;

    // Exclusions at a distance may be all there are, but they may also join groups that are better apart.
    std::vector<uint32_t> group, crowd;
    for (Lists* graph : {&excludes_directly, &excludes}) {
        for (std::vector<uint32_t>& others : *graph) {
            std::sort(others.begin(), others.end());
            others.erase(std::unique(others.begin(), others.end()), others.end());
        }
        group = group_exclusive(*graph);
        Lists wishes(clauses.size());
        for (uint32_t vertex = 0; vertex < literals.size(); ++vertex) {
            if (!impossible[vertex]) wishes[clause_of[vertex]].push_back(group[vertex]);
        }
        crowd = unmatchable(wishes, literals.size(), unreported_work_);
        if (!crowd.empty()) break;
    }
    if (crowd.empty()) return std::nullopt;

    std::vector<Literal> lemma;
    std::vector<Step> sources;
    std::vector<bool> in_crowd(clauses.size());
    for (uint32_t clause : crowd) {
        in_crowd[clause] = true;
        if (tracer_)
            sources.push_back(
                tracer_->step_of(clauses[clause].guard.is_none() ? Literal::none() : ~clauses[clause].guard,
                                 clauses[clause].whole));
        if (!clauses[clause].guard.is_none()) lemma.push_back(~clauses[clause].guard);
        for (Literal literal : clauses[clause].whole) {
            if (value(literal) == Value::False) lemma.push_back(literal);
        }
    }
    for (uint32_t vertex = 0; vertex < literals.size(); ++vertex) {
        if (!in_crowd[clause_of[vertex]]) continue;
        open_level();
        assign(literals[vertex], {});
        std::vector<Literal> falsified;
        if (const Conflict conflict = propagate()) {
            Literal scratch;
            for (Literal cause : causes(conflict.rest, scratch)) falsified.push_back(cause);
            falsified.push_back(conflict.literal);
            if (tracer_) sources.push_back(trace_exclusion(Literal::none(), conflict));
        } else {
            for (uint32_t other : excludes[vertex]) {
                const bool competes = group[other] == group[vertex] && in_crowd[clause_of[other]];
                if (!competes || value(literals[other]) != Value::False) continue;
                falsified.push_back(literals[other]);
                if (tracer_) sources.push_back(trace_exclusion(literals[other], {}));
            }
        }
        blame(std::move(falsified), lemma);
        backtrack(level() - 1);
    }
    saved_phase_ = phases;
    if (tracer_) {
        // A direct exclusion is found from both of its ends.
        const auto exclusions = sources.begin() + static_cast<ptrdiff_t>(crowd.size());
        std::sort(exclusions, sources.end());
        sources.erase(std::unique(exclusions, sources.end()), sources.end());
        tracer_->announce(tracer_->count(lemma, sources, crowd.size()));
    }
    return lemma;
}

}  // namespace modalsat
