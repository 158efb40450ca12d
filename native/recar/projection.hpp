// Davis-Putnam elimination with subsumption: what a set of clauses says about its selectors alone.
#pragma once

#include <optional>
#include <vector>

#include "sat/oracle.hpp"
#include "support/limits.hpp"

namespace modalsat {

using Literals = std::vector<Literal>;

class Projection {
public:
    // The variables below `selector_count` are kept. At most one of the `solitary` ones is ever true,
    // so a clause with two of them negated says nothing.
    Projection(size_t variable_count, size_t selector_count, std::vector<bool> solitary, Limits& limits);

    void add(Literals clause);
    // Whether all the other variables are gone. Stops once Limits::work() passes `work_limit`, and can go on.
    bool eliminate(uint64_t work_limit);
    // The clauses that are left, each sorted, and none subsumed by another.
    std::vector<Literals> remainder() const;
    size_t literal_count() const { return literal_count_; }

private:
    struct Entry {
        uint64_t signature;
        Literals literals;  // sorted, and emptied when the clause is removed
    };

    void insert(const Literals& clause);
    bool is_subsumed(const Literals& clause, uint64_t signature);
    void remove_subsumed_by(const Literals& clause, uint64_t signature);
    void remove(uint32_t entry);
    int64_t growth_of(Variable variable) const;
    void touch(Variable variable);
    std::optional<Variable> cheapest_variable();
    std::vector<Literals> take_clauses_with(Literal literal);
    bool resolve(const Literals& first, const Literals& second, Variable pivot);

    size_t selector_count_;
    std::vector<bool> solitary_;
    Limits& limits_;
    bool contradictory_ = false;
    size_t literal_count_ = 0;
    std::vector<Entry> entries_;
    // By literal. Both may name removed clauses. Each clause is in the second under just one literal.
    std::vector<std::vector<uint32_t>> occurrences_, representatives_;
    std::vector<uint32_t> counts_;

    std::vector<std::pair<int64_t, Variable>> heap_;  // the least growth on top; stale entries are skipped
    std::vector<Variable> touched_;
    std::vector<bool> is_touched_;

    // The elimination under way.
    Variable pivot_ = 0;
    std::vector<Literals> positives_, negatives_;
    Literals resolvent_;
};

}  // namespace modalsat
