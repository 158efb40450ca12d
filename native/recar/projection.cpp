#include "recar/projection.hpp"

#include <algorithm>
#include <functional>

namespace modalsat {
namespace {

uint64_t signature_of(const Literals& clause) {
    uint64_t signature = 0;
    for (Literal literal : clause) signature |= uint64_t{1} << (literal.code * 0x9E3779B1u >> 26);
    return signature;
}

bool is_subset(const Literals& part, const Literals& whole) {
    return std::includes(whole.begin(), whole.end(), part.begin(), part.end());
}

}  // namespace

Projection::Projection(size_t variable_count, size_t selector_count, std::vector<bool> solitary,
                       Limits& limits)
    : selector_count_(selector_count),
      solitary_(std::move(solitary)),
      limits_(limits),
      occurrences_(2 * variable_count),
      representatives_(2 * variable_count),
      counts_(2 * variable_count),
      is_touched_(variable_count) {}

void Projection::add(Literals clause) {
    std::sort(clause.begin(), clause.end());
    clause.erase(std::unique(clause.begin(), clause.end()), clause.end());
    if (std::adjacent_find(clause.begin(), clause.end(), [](Literal a, Literal b) { return a == ~b; }) ==
        clause.end()) {
        insert(clause);
    }
}

void Projection::insert(const Literals& clause) {
    contradictory_ |= clause.empty();
    const uint64_t signature = signature_of(clause);
    if (contradictory_ || is_subsumed(clause, signature)) return;
    remove_subsumed_by(clause, signature);
    const auto entry = static_cast<uint32_t>(entries_.size());
    entries_.push_back({signature, clause});
    const auto by_load = [&](Literal a, Literal b) { return counts_[a.code] < counts_[b.code]; };
    representatives_[std::min_element(clause.begin(), clause.end(), by_load)->code].push_back(entry);
    for (Literal literal : clause) {
        occurrences_[literal.code].push_back(entry);
        ++counts_[literal.code];
        touch(literal.index());
    }
    literal_count_ += clause.size();
    limits_.spend(30 + 6 * clause.size());
}

bool Projection::is_subsumed(const Literals& clause, uint64_t signature) {
    for (Literal literal : clause) {
        std::vector<uint32_t>& candidates = representatives_[literal.code];
        limits_.spend(1 + candidates.size());
        for (size_t at = 0; at < candidates.size();) {
            const Entry& entry = entries_[candidates[at]];
            if (entry.literals.empty()) {
                candidates[at] = candidates.back();
                candidates.pop_back();
            } else if ((entry.signature & ~signature) == 0 && is_subset(entry.literals, clause)) {
                return true;
            } else {
                ++at;
            }
        }
    }
    return false;
}

void Projection::remove_subsumed_by(const Literals& clause, uint64_t signature) {
    const Literal rarest = *std::min_element(clause.begin(), clause.end(), [&](Literal a, Literal b) {
        return counts_[a.code] < counts_[b.code];
    });
    std::vector<uint32_t>& candidates = occurrences_[rarest.code];
    limits_.spend(candidates.size());
    const auto is_gone = [&](uint32_t candidate) {
        const Entry& entry = entries_[candidate];
        if ((signature & ~entry.signature) == 0 && is_subset(clause, entry.literals)) remove(candidate);
        return entry.literals.empty();
    };
    candidates.erase(std::remove_if(candidates.begin(), candidates.end(), is_gone), candidates.end());
}

void Projection::remove(uint32_t entry) {
    Literals removed;
    removed.swap(entries_[entry].literals);
    literal_count_ -= removed.size();
    for (Literal literal : removed) {
        --counts_[literal.code];
        touch(literal.index());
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

std::vector<Literals> Projection::take_clauses_with(Literal literal) {
    std::vector<Literals> clauses;
    for (uint32_t entry : occurrences_[literal.code]) {
        if (entries_[entry].literals.empty()) continue;
        clauses.push_back(entries_[entry].literals);
        remove(entry);
    }
    occurrences_[literal.code] = representatives_[literal.code] = {};
    return clauses;
}

// Sets `resolvent_`, and returns whether it says anything.
bool Projection::resolve(const Literals& first, const Literals& second, Variable pivot) {
    limits_.spend(first.size() + second.size());
    resolvent_.clear();
    size_t solitary_count = 0;
    for (auto a = first.begin(), b = second.begin(); a != first.end() || b != second.end();) {
        const Literal next = b == second.end() || (a != first.end() && *a < *b) ? *a++ : *b++;
        if (next.index() == pivot || (!resolvent_.empty() && resolvent_.back() == next)) continue;
        if (!resolvent_.empty() && resolvent_.back() == ~next) return false;
        if (next.index() < selector_count_ && solitary_[next.index()] && ++solitary_count > 1) return false;
        resolvent_.push_back(next);
    }
    return true;
}

bool Projection::eliminate(uint64_t work_limit) {
    while (!contradictory_) {
        if (limits_.work() >= work_limit) return false;
        if (!positives_.empty()) {
            for (const Literals& negative : negatives_) {
                if (resolve(positives_.back(), negative, pivot_)) insert(resolvent_);
            }
            positives_.pop_back();
            continue;
        }
        const std::optional<Variable> variable = cheapest_variable();
        if (!variable) break;
        pivot_ = *variable;
        positives_ = take_clauses_with(Literal::of(pivot_));
        negatives_ = take_clauses_with(Literal::of(pivot_, true));
        // The inner loop cannot stop, so it is the shorter one.
        if (positives_.size() < negatives_.size()) positives_.swap(negatives_);
    }
    return true;
}

std::vector<Literals> Projection::remainder() const {
    if (contradictory_) return {Literals{}};
    std::vector<Literals> clauses;
    for (const Entry& entry : entries_) {
        if (!entry.literals.empty()) clauses.push_back(entry.literals);
    }
    std::sort(clauses.begin(), clauses.end());
    return clauses;
}

}  // namespace modalsat
