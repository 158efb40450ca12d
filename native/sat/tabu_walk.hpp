// Local search in the manner of TSAT (Mazure, Saïs and Grégoire, AAAI 1997). Each step flips the variable of
// a false clause that leaves the fewest clauses false, unless it was flipped a short while ago.
#pragma once

#include <vector>

#include "sat/clause_list.hpp"

namespace modalsat {

class TabuWalk {
public:
    // `start` has a value for each variable: 1 for true.
    TabuWalk(std::vector<uint8_t> start, uint64_t seed);

    // It must not be empty, or have a variable twice.
    void add_clause(Span<Literal> clause) { formula_.add(clause); }
    // Call it once. Returns the work done, which passes `effort` by at most the clauses' size.
    uint64_t run(uint64_t effort);

    // The assignment that left the fewest clauses false.
    const std::vector<uint8_t>& best() const { return best_; }
    bool found_model() const { return fewest_false_ == 0; }
    // The variables that were most often in a false clause, the most often last.
    std::vector<Variable> most_troubled(size_t count) const;

private:
    struct ClauseState {
        uint32_t true_count = 0;
        Variable true_variables = 0;  // their XOR, which is the variable itself when there is one
    };
    struct VariableState {
        int32_t gain = 0;  // how many fewer clauses a flip would leave false
        uint32_t trouble = 0;
        uint64_t free_at = 0;
    };

    Span<uint32_t> clauses_with(Literal literal) const {
        const uint32_t first = occurrence_starts_[literal.code];
        return {occurrences_.data() + first, occurrence_starts_[literal.code + 1] - first};
    }
    uint32_t random_below(size_t bound);
    void index_clauses();
    void note_false(uint32_t clause);
    void note_true(uint32_t clause);
    Variable choose(uint64_t step);
    void flip(Variable variable);

    ClauseList formula_;
    std::vector<uint32_t> occurrences_, occurrence_starts_;
    std::vector<ClauseState> clauses_;
    std::vector<VariableState> variables_;
    std::vector<uint32_t> false_clauses_, false_position_;
    std::vector<uint8_t> current_, best_;
    size_t fewest_false_ = SIZE_MAX, used_variables_ = 0;
    uint64_t random_, work_ = 0;
};

}  // namespace modalsat
