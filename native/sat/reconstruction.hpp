// The clauses that eliminated variables took with them. They give those variables their values in a model,
// and they come back if a variable is needed again (Fazekas, Biere and Scholl, SAT 2019).
//
// A variable's clauses have no variable that was eliminated before it.
#pragma once

#include <vector>

#include "sat/clause_list.hpp"

namespace modalsat {

class Reconstruction {
public:
    // The clauses that are added next are all those of this variable.
    void open(Variable variable);
    void add(Span<Literal> clause) {
        clauses_.add(clause);
        ++records_.back().end;
    }
    void append(const Reconstruction& later);

    size_t size() const { return records_.size(); }
    // Of the variable that was eliminated at that position.
    Variable variable(size_t position) const { return records_[position].variable; }
    ClauseList clauses(size_t position) const;
    bool has(Variable variable) const { return variable < is_eliminated_.size() && is_eliminated_[variable]; }
    bool has_any(Span<Literal> literals) const;

    // `model` has a value for each variable. Those of the eliminated ones are overwritten.
    void extend(std::vector<Value>& model) const;
    // Takes back the variables of these literals, and any that their clauses have. Returns the clauses.
    ClauseList take_back(Span<Literal> literals);

private:
    struct Record {
        Variable variable;
        size_t begin, end;  // in `clauses_`
    };

    void copy(const Reconstruction& source, const Record& record);

    std::vector<Record> records_;
    ClauseList clauses_;
    std::vector<bool> is_eliminated_;
};

}  // namespace modalsat
