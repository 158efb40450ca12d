#include "quantified/game.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "support/intern_table.hpp"

namespace modalsat {

using namespace tuning;

Game::Game(const Qbf& qbf, Limits& limits, bool keeps_strategy)
    : limits_(limits),
      blocks_of_(qbf.levels.size()),
      positions_(qbf.levels.size()),
      values_(qbf.levels.size()) {
    std::vector<uint8_t> occurs(qbf.levels.size());
    std::map<uint32_t, std::vector<Variable>> by_level;
    for (Literal literal : qbf.clauses.literals()) {
        if (!std::exchange(occurs[literal.index()], 1))
            by_level[qbf.level(literal)].push_back(literal.index());
    }
    for (const auto& [level, variables] : by_level) {
        if (blocks_.empty() || blocks_.back().is_universal() != (level & 1))
            blocks_.emplace_back(level, limits);
        for (Variable variable : variables) {
            blocks_of_[variable] = static_cast<uint32_t>(blocks_.size() - 1);
            positions_[variable] = blocks_.back().solver.new_variable();
            blocks_.back().variables.push_back(variable);
        }
    }
    for (const Block& block : blocks_) {
        if (keeps_strategy && !block.is_universal()) strategy_.push_back({block.variables, {}});
    }
    InternTable stems;
    for (size_t at = 0; at < qbf.clauses.size(); ++at) {
        Stem stem = 0;
        for (Literal literal : qbf.clauses[at]) {
            const auto fresh = static_cast<Stem>(links_.size());
            const Stem longer = stems.find_or_add(
                mix_hash(mix_hash(1, stem), literal.code), fresh,
                [&](Stem known) { return links_[known].rest == stem && links_[known].last == literal; });
            if (longer == fresh) links_.push_back({stem, literal});
            stem = longer;
        }
        limits_.spend(30 * qbf.clauses[at].size());
        has_empty_clause_ |= stem == 0;
        if (stem == 0) continue;
        const size_t block = blocks_of_[links_[stem].last.index()];
        blocks_[block].clauses.push_back(stem);
        clause_.clear();
        append_satisfying(block, stem, clause_);
        blocks_[block].solver.add_clause(clause_);
    }
}

bool Game::is_true(Stem stem) const {
    while (stem && !value(links_[stem].last)) stem = links_[stem].rest;
    return stem != 0;
}

std::vector<Literal> Game::literals_of(Stem stem) const {
    std::vector<Literal> literals;
    for (; stem; stem = links_[stem].rest) literals.push_back(links_[stem].last);
    return literals;
}

Literal Game::selector(Block& block, Stem stem) {
    const auto [entry, is_new] = block.literals.try_emplace(stem);
    if (is_new) block.selectors.emplace_back(stem, entry->second = Literal::of(block.solver.new_variable()));
    return entry->second;
}

// The literals of an existential block that make the stem true.
void Game::append_satisfying(size_t block, Stem stem, std::vector<Literal>& clause) {
    for (; ends_in(stem, block); stem = links_[stem].rest) clause.push_back(inside(links_[stem].last));
    if (stem) clause.push_back(selector(blocks_[block], stem));
}

// The literal of a universal block that makes the stem false.
Literal Game::falsifying(size_t at, Stem stem) {
    Block& block = blocks_[at];
    if (!ends_in(stem, at)) return selector(block, stem);
    if (!links_[stem].rest) return ~inside(links_[stem].last);
    if (const auto known = block.literals.find(stem); known != block.literals.end()) return known->second;
    const Literal whole = block.literals[stem] = Literal::of(block.solver.new_variable());
    const auto imply = [&](Literal part) { block.solver.add_clause(std::vector<Literal>{~whole, part}); };
    for (; ends_in(stem, at); stem = links_[stem].rest) imply(~inside(links_[stem].last));
    if (stem) imply(selector(block, stem));
    return whole;
}

bool Game::resume_at(uint32_t level) {
    const auto is_before = [](const Block& block, uint32_t sought) { return block.level < sought; };
    first_ = turn_ = std::lower_bound(blocks_.begin(), blocks_.end(), level, is_before) - blocks_.begin();
    return first_ < blocks_.size() && blocks_[first_].level == level;
}

Answer Game::run(uint64_t work_limit) {
    if (has_empty_clause_ || blocks_.empty()) return has_empty_clause_ ? Answer::Unsat : Answer::Sat;
    while (limits_.work() < work_limit) {
        const Answer answer = move(work_limit);
        if (answer == Answer::Unknown) break;
        if (answer == Answer::Sat && ++turn_ < blocks_.size()) continue;
        // The last block is existential, and wins by having a move. Any block loses by having none.
        const bool universal_wins = answer == Answer::Unsat && !blocks_[turn_].is_universal();
        if (answer == Answer::Sat) reason_.clear();
        while (turn_ > first_ && blocks_[turn_ - 1].is_universal() == universal_wins) {
            --turn_;
            pass_reason_out();
        }
        if (turn_ == first_) return universal_wins ? Answer::Unsat : Answer::Sat;
        --turn_;
        refine();
    }
    return Answer::Unknown;
}

// On Unsat, sets the reason.
Answer Game::move(uint64_t work_limit) {
    Block& block = blocks_[turn_];
    assumptions_.clear();
    for (const auto& [stem, literal] : block.selectors) {
        if (is_true(stem) == block.is_universal()) assumptions_.push_back(~literal);
    }
    limits_.spend(50 + 4 * block.selectors.size() + block.variables.size());
    const Answer answer = block.solver.solve(assumptions_, work_limit);
    moves_ += answer != Answer::Unknown;
    if (answer == Answer::Sat) {
        for (Variable variable : block.variables)
            values_[variable] = block.solver.values()[Literal::of(positions_[variable]).code] == Value::True;
    } else if (answer == Answer::Unsat) {
        reason_.clear();
        for (Literal denied : block.solver.core()) {
            const auto is_before = [](const auto& entry, Literal sought) { return entry.second < sought; };
            reason_.push_back(
                std::lower_bound(block.selectors.begin(), block.selectors.end(), ~denied, is_before)->first);
        }
    }
    return answer;
}

// The block whose turn it is has won. It can repeat its move, so only what that leaves open is passed on.
void Game::pass_reason_out() {
    const Block& block = blocks_[turn_];
    reason_.insert(reason_.end(), block.clauses.begin(), block.clauses.end());
    limits_.spend(4 * reason_.size());
    size_t kept = 0;
    for (Stem stem : reason_) {
        while (ends_in(stem, turn_) && !value(links_[stem].last)) stem = links_[stem].rest;
        if (stem && !ends_in(stem, turn_)) reason_[kept++] = stem;
    }
    reason_.resize(kept);
    std::sort(reason_.begin(), reason_.end());
    reason_.erase(std::unique(reason_.begin(), reason_.end()), reason_.end());
    limits_.spend(10 * kept);
    if (strategy_.empty() || block.is_universal()) return;
    Win& win = strategy_[turn_ / 2].wins.emplace_back(Win{reason_, {}});
    for (Variable variable : block.variables) win.move.push_back(values_[variable]);
}

// The block whose turn it is has lost.
void Game::refine() {
    Block& block = blocks_[turn_];
    clause_.clear();
    for (Stem stem : reason_) {
        block.is_universal() ? clause_.push_back(falsifying(turn_, stem))
                             : append_satisfying(turn_, stem, clause_);
    }
    limits_.spend(20 * clause_.size());
    block.solver.add_clause(clause_);
    if (!block.is_universal()) expand();
}

// The block gets a copy of the inner clauses, under the universal moves that have just beaten it.
void Game::expand() {
    Block& block = blocks_[turn_];
    uint64_t hash = 1;
    for (size_t inner = turn_ + 1; inner < blocks_.size(); inner += 2) {
        for (Variable variable : blocks_[inner].variables) hash = mix_hash(hash, 1 + values_[variable]);
        limits_.spend(blocks_[inner].variables.size());
    }
    if (expanded_literals_ > kMostExpandedLiterals || !block.expansions.insert(hash).second) return;
    std::vector<Literal> copies(values_.size(), Literal::none());
    const auto is_inner = [&](Stem stem) { return stem && blocks_of_[links_[stem].last.index()] > turn_; };
    const auto is_universal = [&](Literal literal) {
        return blocks_[blocks_of_[literal.index()]].is_universal();
    };
    for (size_t inner = turn_ + 2; inner < blocks_.size(); inner += 2) {
        for (Stem stem : blocks_[inner].clauses) {
            clause_.clear();
            for (; is_inner(stem); stem = links_[stem].rest) {
                const Literal literal = links_[stem].last;
                if (is_universal(literal) && value(literal)) break;
                if (is_universal(literal)) continue;
                Literal& copy = copies[literal.index()];
                if (copy.is_none()) copy = Literal::of(block.solver.new_variable());
                clause_.push_back(copy.negated_if(literal.negated()));
            }
            limits_.spend(10 + 20 * clause_.size());
            if (is_inner(stem)) continue;
            append_satisfying(turn_, stem, clause_);
            block.solver.add_clause(clause_);
            expanded_literals_ += clause_.size();
        }
    }
}

}  // namespace modalsat
