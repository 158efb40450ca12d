#include "sat/tabu_walk.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "support/tuning.hpp"

namespace modalsat {
namespace {

// The best length of the tabu list on random 3-SAT, as TSAT's authors measured it.
uint64_t tabu_length(size_t variables) {
    return static_cast<uint64_t>(0.01875 * static_cast<double>(variables) + 2.8125);
}

}  // namespace

TabuWalk::TabuWalk(std::vector<uint8_t> start, uint64_t seed)
    : variables_(start.size()), current_(std::move(start)), random_(seed) {}

uint32_t TabuWalk::random_below(size_t bound) {
    random_ = random_ * 6364136223846793005ull + 1442695040888963407ull;
    return static_cast<uint32_t>((random_ >> 32) * bound >> 32);
}

void TabuWalk::index_clauses() {
    occurrence_starts_.assign(2 * variables_.size() + 1, 0);
    for (Literal literal : formula_.literals()) ++occurrence_starts_[literal.code];
    for (size_t code = 0; code + 1 < occurrence_starts_.size(); code += 2) {
        used_variables_ += occurrence_starts_[code] + occurrence_starts_[code + 1] > 0;
    }
    std::partial_sum(occurrence_starts_.begin(), occurrence_starts_.end(), occurrence_starts_.begin());
    occurrences_.resize(formula_.literals().size());
    clauses_.resize(formula_.size());
    false_position_.resize(clauses_.size());
    for (uint32_t clause = 0; clause < clauses_.size(); ++clause) {
        ClauseState& state = clauses_[clause];
        for (Literal literal : formula_[clause]) {
            occurrences_[--occurrence_starts_[literal.code]] = clause;
            if (current_[literal.index()] == literal.negated()) continue;
            ++state.true_count;
            state.true_variables ^= literal.index();
        }
        if (state.true_count == 0) note_false(clause);
        if (state.true_count == 1) --variables_[state.true_variables].gain;
    }
    work_ += 3 * formula_.literals().size() + 2 * variables_.size();
}

void TabuWalk::note_false(uint32_t clause) {
    false_position_[clause] = static_cast<uint32_t>(false_clauses_.size());
    false_clauses_.push_back(clause);
    for (Literal literal : formula_[clause]) {
        ++variables_[literal.index()].gain;
        ++variables_[literal.index()].trouble;
    }
    work_ += formula_[clause].size();
}

void TabuWalk::note_true(uint32_t clause) {
    const uint32_t last = false_clauses_[false_position_[clause]] = false_clauses_.back();
    false_position_[last] = false_position_[clause];
    false_clauses_.pop_back();
    for (Literal literal : formula_[clause]) --variables_[literal.index()].gain;
}

// A variable that is tabu is taken only if all are. Chance breaks ties.
Variable TabuWalk::choose(uint64_t step) {
    const size_t count = false_clauses_.size(), scanned = std::min(count, tuning::kClausesScannedPerFlip);
    Variable chosen = 0;
    int64_t best_rank = INT64_MIN;
    uint32_t ties = 0;
    for (size_t done = 0, at = random_below(count); done < scanned;
         ++done, at = at + 1 == count ? 0 : at + 1) {
        for (Literal literal : formula_[false_clauses_[at]]) {
            const VariableState& state = variables_[literal.index()];
            const int64_t rank = state.gain + (state.free_at <= step ? int64_t{1} << 32 : 0);
            if (rank < best_rank) continue;
            ties = rank > best_rank ? 1 : ties + 1;
            best_rank = rank;
            if (random_below(ties) == 0) chosen = literal.index();
        }
        work_ += formula_[false_clauses_[at]].size();
    }
    return chosen;
}

void TabuWalk::flip(Variable variable) {
    const Literal now_true = Literal::of(variable, !(current_[variable] ^= 1));
    for (uint32_t clause : clauses_with(now_true)) {
        ClauseState& state = clauses_[clause];
        if (state.true_count == 1) ++variables_[state.true_variables].gain;
        state.true_variables ^= variable;
        if (state.true_count++ > 0) continue;
        note_true(clause);
        --variables_[variable].gain;
    }
    for (uint32_t clause : clauses_with(~now_true)) {
        ClauseState& state = clauses_[clause];
        state.true_variables ^= variable;
        if (--state.true_count == 1) --variables_[state.true_variables].gain;
        if (state.true_count > 0) continue;
        note_false(clause);
        ++variables_[variable].gain;
    }
    work_ += 4 + clauses_with(now_true).size() + clauses_with(~now_true).size();
}

uint64_t TabuWalk::run(uint64_t effort) {
    index_clauses();
    best_ = current_;
    const uint64_t length = tabu_length(used_variables_);
    // Copying the whole assignment at each new best would make the first descent quadratic.
    std::vector<Variable> flipped_since_best;
    for (uint64_t step = 0;; ++step) {
        if (false_clauses_.size() < fewest_false_) {
            fewest_false_ = false_clauses_.size();
            if (flipped_since_best.size() == best_.size()) best_ = current_;
            for (Variable variable : flipped_since_best) best_[variable] = current_[variable];
            flipped_since_best.clear();
        }
        if (found_model() || work_ >= effort) return work_;
        const Variable variable = choose(step);
        flip(variable);
        // A list of fixed length lets the walk circle.
        variables_[variable].free_at = step + length + random_below(4);
        if (flipped_since_best.size() < best_.size()) flipped_since_best.push_back(variable);
    }
}

std::vector<Variable> TabuWalk::most_troubled(size_t count) const {
    std::vector<Variable> troubled;
    for (Variable variable = 0; variable < variables_.size(); ++variable) {
        if (variables_[variable].trouble > 0) troubled.push_back(variable);
    }
    std::stable_sort(troubled.begin(), troubled.end(),
                     [&](Variable a, Variable b) { return variables_[a].trouble < variables_[b].trouble; });
    troubled.erase(troubled.begin(),
                   troubled.end() - static_cast<ptrdiff_t>(std::min(count, troubled.size())));
    return troubled;
}

}  // namespace modalsat
