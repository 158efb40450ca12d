// Decides a QBF by clausal abstraction (Rabe and Tentrup, FMCAD 2015), with expansion (Tentrup, CAV 2017).
//
// Each block of the prefix has a SAT solver, which proposes its player's move. A block knows of the outer
// moves only which *stems* they satisfy: a stem is the part of a clause that lies further out. The winner of
// a play gives its reason as stems. The existential player wins wherever those are all true, and the
// universal player wherever they are all false. The loser's nearest block learns to avoid that, and moves
// again.
#pragma once

#include <deque>
#include <unordered_map>
#include <unordered_set>

#include "quantified/qbf.hpp"
#include "sat/solver.hpp"

namespace modalsat {

class Game {
public:
    // Stems that start alike share their start. Stem 0 is empty.
    using Stem = uint32_t;
    // A move of an existential block, which wins wherever all these stems are true.
    struct Win {
        std::vector<Stem> condition;
        std::vector<bool> move;
    };
    struct DecisionList {
        std::vector<Variable> variables;
        std::vector<Win> wins;
    };

    Game(const Qbf& qbf, Limits& limits, bool keeps_strategy = false);

    // Sat if the formula is true. It gives Unknown soon after `work_limit`, and calling again carries on.
    Answer run(uint64_t work_limit);
    // After Sat: `run` then finds a winning move of that level, given the values of the outer ones.
    // Returns false if no search is needed, since the level's values were chosen with an outer one's.
    bool resume_at(uint32_t level);
    bool value(Literal literal) const { return values_[literal.index()] != literal.negated(); }
    void set(Literal literal, bool holds) { values_[literal.index()] = holds != literal.negated(); }
    uint64_t moves() const { return moves_; }
    // After Sat, if it was kept: a list for each existential block, from the outermost in.
    const std::vector<DecisionList>& strategy() const { return strategy_; }
    std::vector<Literal> literals_of(Stem stem) const;

private:
    struct Link {
        Stem rest;
        Literal last;
    };
    struct Block {
        Block(uint32_t first_level, Limits& limits) : level(first_level), solver(limits) {}
        bool is_universal() const { return level & 1; }

        uint32_t level;
        Solver solver;
        std::vector<Variable> variables;  // the solver's first ones
        std::vector<Stem> clauses;        // those that end here
        // A selector says that an outer stem is as this player would like it. They are assumed false.
        std::vector<std::pair<Stem, Literal>> selectors;
        std::unordered_map<Stem, Literal>
            literals;                             // the selectors, and "is false" for a universal's own stems
        std::unordered_set<uint64_t> expansions;  // hashes of the universal moves
    };

    bool is_true(Stem stem) const;
    Literal inside(Literal literal) const {
        return Literal::of(positions_[literal.index()], literal.negated());
    }
    bool ends_in(Stem stem, size_t block) const {
        return stem && blocks_of_[links_[stem].last.index()] == block;
    }
    Literal selector(Block& block, Stem stem);
    void append_satisfying(size_t block, Stem stem, std::vector<Literal>& clause);
    Literal falsifying(size_t block, Stem stem);
    Answer move(uint64_t work_limit);
    void pass_reason_out();
    void refine();
    void expand();

    Limits& limits_;
    std::vector<Link> links_{{0, Literal::none()}};
    std::vector<uint32_t> blocks_of_, positions_;  // by variable
    std::vector<uint8_t> values_;
    std::deque<Block> blocks_;
    bool has_empty_clause_ = false;
    std::vector<DecisionList> strategy_;

    size_t first_ = 0, turn_ = 0;
    std::vector<Stem> reason_;
    std::vector<Literal> assumptions_, clause_;
    size_t expanded_literals_ = 0;
    uint64_t moves_ = 0;
};

}  // namespace modalsat
