// A counting argument that resolution cannot make in polynomial time (Haken, 1985).
//
// Take clauses that share no literal, and sort their literals into groups of which at most one can be
// true. Each clause needs a true literal, and so a group to itself. If no matching gives every clause
// one, they cannot all hold (Hall's theorem).
#include <algorithm>
#include <numeric>
#include <utility>

#include "sat/solver.hpp"

namespace modalsat {
namespace {

constexpr uint32_t kNone = UINT32_MAX;
using Lists = std::vector<std::vector<uint32_t>>;

// Greedy cliques of the exclusion graph. Returns each vertex's group.
std::vector<uint32_t> group_exclusive(const Lists& excludes) {
    std::vector<uint32_t> group(excludes.size(), kNone), excluded_by(excludes.size(), 0), members;
    for (uint32_t seed = 0; seed < excludes.size(); ++seed) {
        if (group[seed] != kNone) continue;
        members.clear();
        const auto join = [&](uint32_t vertex) {
            group[vertex] = seed;
            members.push_back(vertex);
            for (uint32_t other : excludes[vertex]) ++excluded_by[other];
        };
        join(seed);
        for (uint32_t vertex : excludes[seed]) {
            if (group[vertex] == kNone && excluded_by[vertex] == members.size()) join(vertex);
        }
        for (uint32_t member : members) {
            for (uint32_t other : excludes[member]) excluded_by[other] = 0;
        }
    }
    return group;
}

// Augmenting paths, found breadth first.
bool matches_everyone(const Lists& wishes, size_t group_count, uint64_t& work) {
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
        if (vacant == kNone) return false;
        while (vacant != kNone) {
            holder[vacant] = reached_from[vacant];
            vacant = std::exchange(held[reached_from[vacant]], vacant);
        }
    }
    return true;
}

}  // namespace

// What is left of the clauses that must be satisfied and are not yet, where that is three literals or more.
std::vector<std::vector<Literal>> Solver::open_clauses() {
    std::vector<std::vector<Literal>> clauses;
    std::vector<Literal> open;
    const auto consider = [&](const Literal* first, const Literal* last) {
        unreported_work_ += last - first;
        if (std::any_of(first, last, [&](Literal literal) { return value(literal) == Value::True; })) return;
        open.clear();
        std::copy_if(first, last, std::back_inserter(open),
                     [&](Literal literal) { return value(literal) == Value::Unassigned; });
        if (open.size() >= 3) clauses.push_back(open);
    };
    for (uint32_t at = 0; at < trail_size_; ++at) {
        const std::vector<Literal>& goals = goals_[trail_[at].code];
        for (const Literal *first = goals.data(), *end = first + goals.size(); first != end;) {
            const Literal* last = std::find(first, end, Literal::none());
            consider(first, last);
            first = last + 1;
        }
    }
    for (size_t at = 0; has_ordinary_clauses_ && at < permanent_.size(); ++at) {
        consider(arena_[permanent_[at]].begin(), arena_[permanent_[at]].end());
    }
    return clauses;
}

// The trail must be propagated, and hold nothing but the assumptions.
bool Solver::counting_refutes(uint64_t effort) {
    std::vector<std::vector<Literal>> clauses = open_clauses();
    std::stable_sort(clauses.begin(), clauses.end(),
                     [](const auto& a, const auto& b) { return a.size() > b.size(); });
    std::vector<uint32_t> vertex_of(values_.size(), kNone), clause_of;
    std::vector<Literal> literals;
    uint32_t clause_count = 0;
    for (const std::vector<Literal>& clause : clauses) {
        if (std::any_of(clause.begin(), clause.end(),
                        [&](Literal literal) { return vertex_of[literal.code] != kNone; })) {
            continue;
        }
        for (Literal literal : clause) {
            vertex_of[literal.code] = static_cast<uint32_t>(literals.size());
            literals.push_back(literal);
            clause_of.push_back(clause_count);
        }
        ++clause_count;
    }

    // One literal excludes another if propagating it makes the other false.
    const std::vector<Value> phases = saved_phase_;
    const uint64_t work_limit = unreported_work_ + effort;
    Lists excludes(literals.size());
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
        }
        backtrack(level() - 1);
    }
    saved_phase_ = phases;
    for (std::vector<uint32_t>& others : excludes) {
        std::sort(others.begin(), others.end());
        others.erase(std::unique(others.begin(), others.end()), others.end());
    }

    const std::vector<uint32_t> group = group_exclusive(excludes);
    Lists wishes(clause_count);
    for (uint32_t vertex = 0; vertex < literals.size(); ++vertex) {
        if (!impossible[vertex]) wishes[clause_of[vertex]].push_back(group[vertex]);
    }
    return !matches_everyone(wishes, literals.size(), unreported_work_);
}

}  // namespace modalsat
