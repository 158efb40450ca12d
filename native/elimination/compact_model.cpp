#include "elimination/compact_model.hpp"

namespace modalsat {

using Role = LevelClauses::Role;

void CompactModel::set_level(size_t depth, size_t next, const Level& level, const LevelClauses& clauses,
                             Projection::History history) {
    if (levels_.size() <= depth) levels_.resize(depth + 1);
    levels_[depth] = {next, level.forced, level.only_by_diamond, clauses.variables, std::move(history)};
}

void CompactModel::set_root(const Level& level, const LevelClauses& clauses, const Value* values) {
    Projection::History units;
    for (Variable variable = 0; variable < clauses.variables.size(); ++variable) {
        const bool is_true = values[Literal::of(variable).code] == Value::True;
        units.clauses.add({Literal::of(variable, !is_true)});
        units.replaced_by.push_back(variable);
        units.rounds.push_back({Literal::of(variable, !is_true), {variable}, {}, {}});
    }
    set_level(0, levels_.empty() ? 0 : 1, level, clauses, std::move(units));
}

void CompactModel::write(const NormalForm& graph, uint32_t last_variable, Lines& lines) const {
    lines.define(graph, std::vector<uint32_t>(graph.size(), 1), last_variable);
    for (const Part& part : levels_) {
        lines.start("level");
        lines.add(static_cast<int64_t>(part.next));
        for (Ref formula : part.forced) lines.add_formula(formula);
        lines.end();
        write_variables(part, lines);
        write_clauses(part.history, lines);
    }
    lines.flush();
}

void CompactModel::write_variables(const Part& part, Lines& lines) {
    constexpr std::string_view kRoles[] = {"asked", "barred", "holds", "carried", "wanted", "diamond"};
    for (size_t variable = 0; variable < part.variables.size(); ++variable) {
        const auto& [role, formula, reach] = part.variables[variable];
        lines.start(role == Role::Asked && part.only_by_diamond[variable]
                        ? "alone"
                        : kRoles[static_cast<size_t>(role)]);
        lines.add_formula(formula);
        if (role >= Role::Carried) {
            lines.add_agent(reach.agent);
            lines.add_word(reach.beyond_sight ? "far" : "near");
        }
        lines.end();
    }
}

void CompactModel::write_clauses(const Projection::History& history, Lines& lines) {
    const auto signed_number = [](Literal literal) {
        return (literal.negated() ? -1 : 1) * int64_t{literal.index() + 1};
    };
    std::vector<uint32_t> numbers(history.clauses.size());
    uint32_t count = 0;
    const auto write_each = [&](const std::vector<uint32_t>& clauses) {
        for (uint32_t clause : clauses) {
            numbers[clause] = ++count;
            lines.start("clause");
            for (Literal literal : history.clauses[clause]) lines.add(signed_number(literal));
            lines.end();
        }
    };
    write_each(history.remainder);
    // The empty clause covers everything.
    if (count == 1 && history.clauses[history.remainder[0]].empty()) return;
    for (const Projection::Round& round : history.rounds) {
        write_each(round.with_pivot);
        write_each(round.against_pivot);
    }
    // A clause is replaced only by a later one.
    for (size_t clause = numbers.size(); clause-- > 0;) {
        if (numbers[clause] == 0) numbers[clause] = numbers[history.replaced_by[clause]];
    }
    for (const Projection::Round& round : history.rounds) {
        lines.start("pivot");
        lines.add(signed_number(round.pivot));
        for (uint32_t cover : round.covers) lines.add(cover == Projection::kNoClause ? 0 : numbers[cover]);
        lines.end();
    }
}

}  // namespace modalsat
