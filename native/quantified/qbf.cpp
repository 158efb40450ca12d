// The preprocessing is that of Bloqqer (Biere, Lonsing and Seidl, CADE 2011), without expansion.
#include "quantified/qbf.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "support/tuning.hpp"

namespace modalsat {

using namespace tuning;

void Qbf::add(std::vector<Literal>& clause) {
    std::sort(clause.begin(), clause.end(),
              [&](Literal a, Literal b) { return std::pair(level(a), a) < std::pair(level(b), b); });
    clause.erase(std::unique(clause.begin(), clause.end()), clause.end());
    if (has_complementary_pair(clause.begin(), clause.end())) return;
    while (!clause.empty() && is_universal(clause.back())) clause.pop_back();
    clauses.add(clause);
}

bool Preprocessor::run_round() {
    const size_t before = qbf_.clauses.literals().size();
    const uint32_t growth = history_.growth;
    remove_blocked_clauses();
    eliminate_variables();
    const size_t after = qbf_.clauses.literals().size();
    return after > 0 && (after + after / kLeastQbfShrinking < before || history_.growth > growth);
}

// A clause is blocked on an existential literal if each resolvent on it is a tautology by a variable that is
// quantified no further in. A universal literal whose negation is nowhere is false.
void Preprocessor::remove_blocked_clauses() {
    const ClauseList clauses = std::exchange(qbf_.clauses, {});
    std::vector<std::vector<uint32_t>> users(2 * qbf_.levels.size());
    for (uint32_t at = 0; at < clauses.size(); ++at) {
        for (Literal literal : clauses[at]) users[literal.code].push_back(at);
    }
    limits_.spend(10 * clauses.literals().size() + users.size());
    std::vector<uint8_t> is_removed(clauses.size()), is_marked(users.size()), is_queued(users.size(), 1);
    std::vector<uint32_t> queue(users.size());
    std::iota(queue.begin(), queue.end(), 0);
    const auto living = [&](Literal literal) -> const std::vector<uint32_t>& {
        std::vector<uint32_t>& list = users[literal.code];
        limits_.spend(1 + list.size());
        list.erase(std::remove_if(list.begin(), list.end(), [&](uint32_t at) { return is_removed[at]; }),
                   list.end());
        return list;
    };
    const uint64_t last_work = limits_.work() + kQbfWorkPerLiteral * clauses.literals().size();
    while (!queue.empty() && limits_.work() < last_work) {
        const Literal pivot{queue.back()};
        queue.pop_back();
        is_queued[pivot.code] = false;
        if (qbf_.is_universal(pivot)) continue;
        const std::vector<uint32_t>& partners = living(~pivot);
        const auto is_tautology = [&](uint32_t partner) {
            limits_.spend(clauses[partner].size());
            return std::any_of(clauses[partner].begin(), clauses[partner].end(),
                               [&](Literal literal) { return is_marked[(~literal).code]; });
        };
        const size_t earlier_removals = removals_.size();
        for (uint32_t at : living(pivot)) {
            for (Literal literal : clauses[at])
                is_marked[literal.code] = literal != pivot && qbf_.level(literal) <= qbf_.level(pivot);
            is_removed[at] = std::all_of(partners.begin(), partners.end(), is_tautology);
            for (Literal literal : clauses[at]) {
                is_marked[literal.code] = false;
                if (is_removed[at] && !std::exchange(is_queued[(~literal).code], 1))
                    queue.push_back((~literal).code);
            }
            if (keeps_removals_ && is_removed[at]) {
                if (removals_.size() == earlier_removals) removals_.push_back({pivot, false});
                removals_.back().clauses.add(clauses[at]);
            }
            limits_.spend(2 * clauses[at].size());
        }
    }
    for (uint32_t code = 0; code < users.size(); ++code) living({code});
    std::vector<Literal> clause;
    for (uint32_t at = 0; at < clauses.size(); ++at) {
        if (is_removed[at]) continue;
        clause.clear();
        for (Literal literal : clauses[at]) {
            if (!qbf_.is_universal(literal) || !users[(~literal).code].empty()) clause.push_back(literal);
        }
        qbf_.add(clause);
    }
}

// Resolution may remove a variable that is innermost in each of its clauses.
void Preprocessor::eliminate_variables() {
    std::vector<bool> frozen(qbf_.levels.size());
    for (size_t at = 0; at < qbf_.clauses.size(); ++at) {
        const Span<Literal> clause = qbf_.clauses[at];
        for (Literal literal : clause) {
            if (qbf_.level(literal) < qbf_.level(clause[clause.size() - 1])) frozen[literal.index()] = true;
        }
    }
    Eliminator eliminator(std::move(frozen), std::move(history_), limits_);
    for (size_t at = 0; at < qbf_.clauses.size(); ++at) eliminator.add(qbf_.clauses[at]);
    eliminator.run(kQbfWorkPerLiteral * qbf_.clauses.literals().size());
    history_ = eliminator.history();
    const Reconstruction& eliminated = eliminator.eliminated();
    for (size_t at = 0; keeps_removals_ && at < eliminated.size(); ++at)
        removals_.push_back({Literal::of(eliminated.variable(at)), true, eliminated.clauses(at)});
    const ClauseList remaining = eliminator.remaining();
    qbf_.clauses.clear();
    std::vector<Literal> clause;
    for (size_t at = 0; at < remaining.size(); ++at) {
        clause.assign(remaining[at].begin(), remaining[at].end());
        qbf_.add(clause);
    }
    limits_.spend(10 * remaining.literals().size());
}

}  // namespace modalsat
