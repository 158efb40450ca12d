// Unit propagation alone, over clauses that may be set aside and shortened, which the SAT solver's may not.
#pragma once

#include "counting/cnf.hpp"

namespace modalsat {

class Prober {
public:
    // The clauses must be tidy.
    Prober(const Cnf& cnf, Limits& limits);

    bool is_contradiction() const { return is_contradiction_; }
    Value value(Literal literal) const { return values_[literal.code]; }
    // False at a conflict. Only `retract` may follow that.
    bool assume(Literal literal);
    // What has become true since `retract`.
    Span<Literal> consequences() const { return {trail_.data() + fixed_, trail_.size() - fixed_}; }
    void retract();

    // These need all assumptions to be retracted.
    void fix(Literal literal);
    Literals take_out(size_t position);
    void put_back(size_t position, Literals clause);
    // The fixed literals as units, and what they leave of the other clauses, sorted and without repeats.
    std::vector<Literals> remaining_clauses() const;

private:
    struct Watch {
        Literal blocker;
        uint32_t position;
    };
    void assign(Literal literal);
    // Drops the false literals. False if one is true.
    bool reduce(Literals& clause) const;

    Limits& limits_;
    std::vector<Literals> clauses_;  // empty where taken out; the first two literals are watched
    std::vector<std::vector<Watch>> watches_;
    std::vector<Value> values_;
    Literals trail_;
    size_t fixed_ = 0;
    bool is_contradiction_ = false;
};

}  // namespace modalsat
