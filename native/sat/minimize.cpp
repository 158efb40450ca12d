// Drops the literals of a learnt clause that its other literals imply (Sörensson and Biere, SAT 2009).
#include <algorithm>

#include "sat/solver.hpp"

namespace modalsat {

void Solver::set_mark(Variable variable, Mark mark) {
    if (marks_[variable] == Mark::Clear) marked_.push_back(variable);
    marks_[variable] = mark;
}

void Solver::clear_marks() {
    for (Variable variable : marked_) marks_[variable] = Mark::Clear;
    marked_.clear();
}

void Solver::minimize_learnt() {
    if (level_stamps_.size() <= level()) level_stamps_.resize(2 * level() + 1);
    ++stamp_;
    for (Literal literal : learnt_) level_stamps_[level_of(literal)] = stamp_;
    const auto redundant = [&](Literal literal) {
        return !reason_of(literal).is_none() && is_redundant(literal);
    };
    learnt_.erase(std::remove_if(learnt_.begin() + 1, learnt_.end(), redundant), learnt_.end());
    unreported_work_ += 2 * marked_.size();
}

// A depth-first walk through the reasons, which must all end in the clause.
bool Solver::is_redundant(Literal literal) {
    auto& stack = redundancy_stack_;
    stack.clear();
    for (uint32_t next = 0;;) {
        Literal scratch;
        const Span<Literal> literal_causes = causes(reason_of(literal), scratch);
        const auto settled = [&](Literal cause) {
            const Mark mark = marks_[cause.index()];
            return mark == Mark::InClause || mark == Mark::Redundant || level_of(cause) == 0;
        };
        while (next < literal_causes.size() && settled(literal_causes[next])) ++next;
        if (next == literal_causes.size()) {
            if (stack.empty()) return true;
            set_mark(literal.index(), Mark::Redundant);
            literal = stack.back().first;
            next = stack.back().second;
            stack.pop_back();
            continue;
        }
        const Literal cause = literal_causes[next];
        stack.emplace_back(literal, next + 1);
        const bool level_in_clause = level_stamps_[level_of(cause)] == stamp_;
        if (!level_in_clause || marks_[cause.index()] == Mark::Essential || reason_of(cause).is_none()) {
            for (size_t at = 1; at < stack.size(); ++at) set_mark(stack[at].first.index(), Mark::Essential);
            return false;
        }
        literal = cause;
        next = 0;
    }
}

}  // namespace modalsat
