#include "sat/reconstruction.hpp"

#include <algorithm>

namespace modalsat {

void Reconstruction::open(Variable variable) {
    if (variable >= is_eliminated_.size()) is_eliminated_.resize(variable + 1);
    is_eliminated_[variable] = true;
    records_.push_back({variable, clauses_.size(), clauses_.size()});
}

void Reconstruction::copy(const Reconstruction& source, const Record& record) {
    open(record.variable);
    for (size_t at = record.begin; at < record.end; ++at) add(source.clauses_[at]);
}

void Reconstruction::append(const Reconstruction& later) {
    for (const Record& record : later.records_) copy(later, record);
}

ClauseList Reconstruction::clauses(size_t position) const {
    ClauseList own;
    for (size_t at = records_[position].begin; at < records_[position].end; ++at) own.add(clauses_[at]);
    return own;
}

bool Reconstruction::has_any(Span<Literal> literals) const {
    return std::any_of(literals.begin(), literals.end(),
                       [&](Literal literal) { return has(literal.index()); });
}

// The resolvents hold, so if one value of the variable falsifies a clause, the other satisfies them all.
void Reconstruction::extend(std::vector<Value>& model) const {
    const auto is_true = [&](Literal literal) {
        return (model[literal.index()] == Value::True) != literal.negated();
    };
    for (auto record = records_.rbegin(); record != records_.rend(); ++record) {
        model[record->variable] = Value::False;
        for (size_t at = record->begin; at < record->end; ++at) {
            if (std::none_of(clauses_[at].begin(), clauses_[at].end(), is_true))
                model[record->variable] = Value::True;
        }
    }
}

ClauseList Reconstruction::take_back(Span<Literal> literals) {
    const auto revive = [&](Span<Literal> needed) {
        for (Literal literal : needed) {
            if (has(literal.index())) is_eliminated_[literal.index()] = false;
        }
    };
    revive(literals);
    ClauseList taken;
    Reconstruction kept;
    for (const Record& record : records_) {
        if (has(record.variable)) {
            kept.copy(*this, record);
            continue;
        }
        for (size_t at = record.begin; at < record.end; ++at) {
            taken.add(clauses_[at]);
            revive(clauses_[at]);
        }
    }
    *this = std::move(kept);
    return taken;
}

}  // namespace modalsat
