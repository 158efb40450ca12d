#include "counting/cnf.hpp"

#include <algorithm>
#include <map>

#include "counting/prober.hpp"

namespace modalsat {

std::vector<Variable> Cnf::open_variables(Limits& limits) const {
    std::vector<uint8_t> is_open(roles.size());
    for (const Literals& clause : clauses) {
        limits.spend(clause.size());
        for (Literal literal : clause) is_open[literal.index()] = clause.size() > 1;
    }
    std::vector<Variable> variables;
    for (Variable variable = 0; variable < variable_count(); ++variable) {
        if (is_open[variable]) variables.push_back(variable);
    }
    return variables;
}

std::vector<uint32_t> Cnf::uses_by_literal(Limits& limits) const {
    std::vector<uint32_t> uses(2 * roles.size());
    for (const Literals& clause : clauses) {
        limits.spend(clause.size());
        for (Literal literal : clause) ++uses[literal.code];
    }
    return uses;
}

void add_variables(Solver& solver, size_t count, Limits& limits) {
    while (solver.variable_count() < count) {
        solver.new_variable();
        limits.spend(20);
    }
}

void Cnf::load_into(Solver& solver, Limits& limits) const {
    add_variables(solver, variable_count(), limits);
    for (const Literals& clause : clauses) {
        solver.add_clause(clause);
        limits.spend(10 * clause.size());
    }
}

bool tidy(Literals& clause) {
    std::sort(clause.begin(), clause.end());
    clause.erase(std::unique(clause.begin(), clause.end()), clause.end());
    return !has_complementary_pair(clause.begin(), clause.end());
}

void propagate_units(Cnf& cnf, Limits& limits) {
    std::vector<Literals> tidied;
    for (Literals& clause : cnf.clauses) {
        limits.spend(1 + 10 * clause.size());
        if (tidy(clause)) tidied.push_back(std::move(clause));
    }
    cnf.clauses = std::move(tidied);
    cnf.clauses = Prober(cnf, limits).remaining_clauses();
}

void name_shown_parts(Cnf& cnf, Limits& limits) {
    std::map<Literals, Literal> names;
    for (size_t at = 0, count = cnf.clauses.size(); at < count; ++at) {
        limits.spend(20 * cnf.clauses[at].size());
        Literals hidden, others;
        for (Literal literal : cnf.clauses[at]) {
            (cnf.role(literal) == Role::Hidden ? hidden : others).push_back(literal);
        }
        if (hidden.empty() || others.size() < 2) continue;
        const auto [entry, is_new] = names.try_emplace(others, Literal::of(cnf.variable_count()));
        const Literal name = entry->second;
        hidden.push_back(name);
        cnf.clauses[at] = hidden;
        if (!is_new) continue;
        cnf.roles.push_back(Role::Defined);
        for (Literal literal : others) cnf.clauses.push_back({~literal, name});
        others.push_back(~name);
        cnf.clauses.push_back(others);
    }
}

}  // namespace modalsat
