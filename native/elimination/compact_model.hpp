// The levels of an elimination that found a question satisfiable, as docs/compact-models.md describes them.
// They show that there is a model, without its worlds.
#pragma once

#include "elimination/level.hpp"
#include "elimination/projection.hpp"
#include "proof/lines.hpp"

namespace modalsat {

class CompactModel {
public:
    // It replaces any earlier level at that depth. `next` is the depth of its worlds' successors.
    void set_level(size_t depth, size_t next, const Level& level, const LevelClauses& clauses,
                   Projection::History history);
    // The root needs one world, which the values of its variables describe.
    void set_root(const Level& level, const LevelClauses& clauses, const Value* values);
    void write(const NormalForm& graph, uint32_t last_variable, Lines& lines) const;

private:
    struct Part {
        size_t next;
        std::vector<Ref> forced;
        std::vector<bool> only_by_diamond;
        std::vector<LevelClauses::Meaning> variables;
        Projection::History history;
    };

    static void write_variables(const Part& part, Lines& lines);
    static void write_clauses(const Projection::History& history, Lines& lines);

    std::vector<Part> levels_;
};

}  // namespace modalsat
