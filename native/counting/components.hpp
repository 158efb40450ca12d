// Splits what an assignment leaves of some clauses into parts that share no variable.
#pragma once

#include "counting/cnf.hpp"
#include "counting/tally.hpp"
#include "sat/clause_list.hpp"

namespace modalsat {

struct Component {
    // Both in increasing order.
    std::vector<Variable> variables;
    std::vector<uint32_t> clauses;
    // Equal keys mean equal clauses. As in d4, the variables stand for the clauses that have lost no literal.
    Words key;
    // In how many of the clauses each of `variables` is.
    std::vector<uint32_t> uses;
};

// What is left of a component. Its vectors are kept for their capacity, so only the first `count` parts are
// meant.
struct Split {
    Literals fixed;                // of shown variables
    uint32_t free = 0;             // shown variables in no clause
    std::vector<Component> parts;  // those with a shown variable: another has a model, and so counts once
    size_t count = 0;
};

class Splitter {
public:
    Splitter(const Cnf& cnf, Limits& limits);

    Component whole() const;
    Span<Literal> clause(uint32_t position) const { return clauses_[position]; }
    // With `drops_hidden`, it leaves out the clauses that have an unassigned hidden variable.
    void split(const Component& component, const Value* values, bool drops_hidden, Split& result);

private:
    struct OpenClause {
        uint32_t position;
        Variable variable;  // any of its unassigned ones
        bool is_shortened;
    };
    Variable leader(Variable variable);
    void join_open_clauses(const Component& component, const Value* values, bool drops_hidden);
    void write_key(Component& part, const std::vector<uint32_t>& shortened);

    const std::vector<Role> roles_;
    Limits& limits_;
    ClauseList clauses_;
    std::vector<Variable> leaders_;
    std::vector<uint32_t> uses_, part_of_;  // `part_of_` is by leader
    std::vector<OpenClause> open_clauses_;
    std::vector<Variable> unassigned_;
    std::vector<std::vector<uint32_t>> shortened_;  // by part
    std::vector<uint8_t> bytes_;
};

}  // namespace modalsat
