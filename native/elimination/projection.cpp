#include "elimination/projection.hpp"

#include <algorithm>
#include <functional>
#include <utility>

#include "support/tuning.hpp"

namespace modalsat {
namespace {

uint64_t signature_of(Span<Literal> clause) {
    uint64_t signature = 0;
    for (Literal literal : clause) signature |= uint64_t{1} << (literal.code * 0x9E3779B1u >> 26);
    return signature;
}

bool is_subset(Span<Literal> part, Span<Literal> whole, Limits& limits) {
    limits.spend(2);
    if (whole.size() < tuning::kLongClause)
        return std::includes(whole.begin(), whole.end(), part.begin(), part.end());
    // A long clause has every bit of the signature, so it is tested against many, and a walk would be slow.
    return part.size() <= whole.size() && std::all_of(part.begin(), part.end(), [&](Literal literal) {
               limits.spend(tuning::kWorkPerBisection);
               return std::binary_search(whole.begin(), whole.end(), literal);
           });
}

}  // namespace

Projection::Projection(size_t variable_count, size_t selector_count, std::vector<bool> solitary,
                       History* history, Limits& limits)
    : selector_count_(selector_count),
      solitary_(std::move(solitary)),
      history_(history),
      limits_(limits),
      occurrences_(2 * variable_count),
      representatives_(2 * variable_count),
      counts_(2 * variable_count),
      is_touched_(variable_count) {}

void Projection::add(Span<Literal> clause) {
    resolvent_.assign(clause.begin(), clause.end());
    std::sort(resolvent_.begin(), resolvent_.end());
    resolvent_.erase(std::unique(resolvent_.begin(), resolvent_.end()), resolvent_.end());
    if (!has_complementary_pair(resolvent_.begin(), resolvent_.end())) insert(resolvent_, {inputs_, kInput});
    ++inputs_;
}

// Returns the number of the clause, or of one that subsumes it.
uint32_t Projection::insert(Span<Literal> clause, std::pair<uint32_t, uint32_t> origin) {
    assert(std::is_sorted(clause.begin(), clause.end()));
    const uint64_t signature = signature_of(clause);
    if (contradictory_) return kept_ - 1;
    if (const uint32_t subsumer = subsumer_of(clause, signature); subsumer != kNoClause) return subsumer;
    const uint32_t number = kept_++;
    if (history_) {
        history_->clauses.add(clause);
        history_->origins.push_back(origin);
        history_->replaced_by.push_back(number);
        history_->words += 4 + clause.size();
    }
    if ((contradictory_ = clause.empty())) return number;
    remove_subsumed_by(clause, signature, number);
    store(clause, signature, number);
    for (Literal literal : clause) {
        ++counts_[literal.code];
        touch(literal.index());
    }
    literal_count_ += clause.size();
    return number;
}

void Projection::store(Span<Literal> clause, uint64_t signature, uint32_t number) {
    const Link link{signature, static_cast<uint32_t>(clauses_.size())};
    clauses_.add(clause);
    removed_.push_back(false);
    numbers_.push_back(number);
    representatives_[rarest_of(clause).code].push_back(link);
    for (Literal literal : clause) occurrences_[literal.code].push_back(link);
    limits_.spend(20 + 6 * clause.size());
}

Literal Projection::rarest_of(Span<Literal> clause) const {
    return *std::min_element(clause.begin(), clause.end(),
                             [&](Literal a, Literal b) { return counts_[a.code] < counts_[b.code]; });
}

uint32_t Projection::subsumer_of(Span<Literal> clause, uint64_t signature) {
    for (Literal literal : clause) {
        const std::vector<Link>& candidates = representatives_[literal.code];
        limits_.spend(1 + candidates.size() / 4);
        for (const Link& link : candidates) {
            if ((link.signature & ~signature) == 0 && !removed_[link.clause] &&
                is_subset(clauses_[link.clause], clause, limits_)) {
                return numbers_[link.clause];
            }
        }
    }
    return kNoClause;
}

void Projection::remove_subsumed_by(Span<Literal> clause, uint64_t signature, uint32_t number) {
    const std::vector<Link>& candidates = occurrences_[rarest_of(clause).code];
    limits_.spend(candidates.size() / 4);
    for (const Link& link : candidates) {
        if ((signature & ~link.signature) == 0 && !removed_[link.clause] &&
            is_subset(clause, clauses_[link.clause], limits_)) {
            if (history_) history_->replaced_by[numbers_[link.clause]] = number;
            remove(link.clause);
        }
    }
}

void Projection::remove(uint32_t clause) {
    removed_[clause] = true;
    literal_count_ -= clauses_[clause].size();
    for (Literal literal : clauses_[clause]) {
        --counts_[literal.code];
        touch(literal.index());
    }
}

void Projection::collect_garbage() {
    const ClauseList old = std::exchange(clauses_, {});
    const std::vector<bool> removed = std::exchange(removed_, {});
    const std::vector<uint32_t> numbers = std::exchange(numbers_, {});
    for (Literal literal : old.literals()) {
        occurrences_[literal.code].clear();
        representatives_[literal.code].clear();
    }
    for (size_t at = 0; at < old.size(); ++at) {
        if (!removed[at]) store(old[at], signature_of(old[at]), numbers[at]);
    }
}

void Projection::touch(Variable variable) {
    if (variable < selector_count_ || is_touched_[variable]) return;
    is_touched_[variable] = true;
    touched_.push_back(variable);
}

int64_t Projection::growth_of(Variable variable) const {
    const int64_t positive = counts_[Literal::of(variable).code],
                  negative = counts_[Literal::of(variable, true).code];
    return positive * negative - positive - negative;
}

std::optional<Variable> Projection::cheapest_variable() {
    for (Variable variable : touched_) {
        is_touched_[variable] = false;
        heap_.emplace_back(growth_of(variable), variable);
        std::push_heap(heap_.begin(), heap_.end(), std::greater<>());
    }
    limits_.spend(8 * touched_.size());
    touched_.clear();
    while (!heap_.empty()) {
        std::pop_heap(heap_.begin(), heap_.end(), std::greater<>());
        const auto [growth, variable] = heap_.back();
        heap_.pop_back();
        const bool occurs =
            counts_[Literal::of(variable).code] + counts_[Literal::of(variable, true).code] > 0;
        if (occurs && growth == growth_of(variable)) return variable;
    }
    return std::nullopt;
}

void Projection::take_clauses_with(Literal literal, ClauseList& taken, std::vector<uint32_t>& numbers) {
    taken.clear();
    numbers.clear();
    for (const Link& link : std::exchange(occurrences_[literal.code], {})) {
        if (removed_[link.clause]) continue;
        taken.add(clauses_[link.clause]);
        numbers.push_back(numbers_[link.clause]);
        remove(link.clause);
    }
    std::vector<Link>().swap(representatives_[literal.code]);
}

// Sets `resolvent_`, and returns whether it says anything.
bool Projection::resolve(Span<Literal> first, Span<Literal> second) {
    limits_.spend(first.size() + second.size());
    resolvent_.clear();
    size_t solitary_count = 0;
    for (auto a = first.begin(), b = second.begin(); a != first.end() || b != second.end();) {
        const Literal next = b == second.end() || (a != first.end() && *a < *b) ? *a++ : *b++;
        if (next.index() == pivot_ || (!resolvent_.empty() && resolvent_.back() == next)) continue;
        if (!resolvent_.empty() && resolvent_.back() == ~next) return false;
        if (next.index() < selector_count_ && solitary_[next.index()] && ++solitary_count > 1) return false;
        resolvent_.push_back(next);
    }
    return true;
}

// Self-subsuming resolution: a resolvent that is the clause without the pivot subsumes all its other ones.
void Projection::drop_strengthened(ClauseList& own, std::vector<uint32_t>& numbers, const ClauseList& others,
                                   Span<uint32_t> other_numbers) {
    if (others.size() < 2) return;
    const Literal both_signs[] = {Literal::of(pivot_), Literal::of(pivot_, true)};
    std::vector<uint64_t> signatures;
    for (size_t at = 0; at < others.size(); ++at) signatures.push_back(signature_of(others[at]));
    ClauseList kept;
    for (size_t row = 0; row < own.size(); ++row) {
        limits_.spend(1 + others.size() / 4);
        const uint64_t absent = ~(signature_of(own[row]) | signature_of({both_signs, 2}));
        const auto strengthens = [&](size_t at) {
            return (signatures[at] & absent) == 0 && resolve(own[row], others[at]) &&
                   resolvent_.size() < own[row].size();
        };
        size_t at = 0;
        while (at < others.size() && !strengthens(at)) ++at;
        if (at == others.size()) {
            numbers[kept.size()] = numbers[row];
            kept.add(own[row]);
        } else if (const uint32_t shorter = insert(resolvent_, {numbers[row], other_numbers[at]}); history_) {
            history_->replaced_by[numbers[row]] = shorter;
        }
    }
    numbers.resize(kept.size());
    own = std::move(kept);
}

bool Projection::eliminate(uint64_t work_limit) {
    while (!contradictory_) {
        if (limits_.work() >= work_limit) return false;
        if (clauses_.literals().size() > tuning::kFewLiterals + tuning::kGarbageFactor * literal_count_)
            collect_garbage();
        if (resolved_ < more_.size()) {
            for (size_t at = 0; at < fewer_.size(); ++at) {
                const uint32_t cover =
                    resolve(more_[resolved_], fewer_[at])
                        ? insert(resolvent_, {more_numbers_[resolved_], fewer_numbers_[at]})
                        : kNoClause;
                if (!history_ || !history_->has_rounds) continue;
                history_->rounds.back().covers.push_back(cover);
                ++history_->words;
            }
            ++resolved_;
            continue;
        }
        const std::optional<Variable> variable = cheapest_variable();
        if (!variable) break;
        pivot_ = *variable;
        // The inner loop cannot stop, so it is the shorter one.
        const Literal commoner =
            Literal::of(pivot_, counts_[Literal::of(pivot_).code] < counts_[Literal::of(pivot_, true).code]);
        take_clauses_with(commoner, more_, more_numbers_);
        take_clauses_with(~commoner, fewer_, fewer_numbers_);
        drop_strengthened(more_, more_numbers_, fewer_, fewer_numbers_);
        drop_strengthened(fewer_, fewer_numbers_, more_, more_numbers_);
        if (history_ && history_->has_rounds)
            history_->rounds.push_back({commoner, more_numbers_, fewer_numbers_, {}});
        resolved_ = 0;
    }
    return true;
}

std::vector<Literals> Projection::remainder() const {
    std::vector<std::pair<Literals, uint32_t>> remaining;
    if (contradictory_) remaining.emplace_back(Literals{}, kept_ - 1);
    for (size_t at = 0; at < clauses_.size() && !contradictory_; ++at) {
        if (!removed_[at])
            remaining.emplace_back(Literals(clauses_[at].begin(), clauses_[at].end()), numbers_[at]);
    }
    std::sort(remaining.begin(), remaining.end());
    std::vector<Literals> clauses;
    for (auto& [clause, number] : remaining) {
        clauses.push_back(std::move(clause));
        if (history_) history_->remainder.push_back(number);
    }
    return clauses;
}

}  // namespace modalsat
