// A question in K or KD as a QBF about one path of its tree model (after Pan and Vardi, CADE 2003).
//
// The existential player gives the world at each depth, and the universal player picks the diamond whose
// successor comes next. An atom that every edge from a depth keeps, by p -> []p and ~p -> []~p, is one
// variable at both depths. So a world's choice meets its consequences far below at once, and nothing is
// copied.
#pragma once

#include <unordered_map>

#include "core/method.hpp"
#include "quantified/qbf.hpp"

namespace modalsat {

class Paths {
public:
    // Where the guard is true, so is the formula. A diamond's witness is the choice that leads to its
    // successor.
    struct Claim {
        Ref formula;
        Literal guard;
        std::vector<Literal> witness = {};
    };
    // The variables of depth d have the level 2d, and its choice of a diamond has 2d + 1.
    struct Depth {
        Literal exists;
        std::vector<std::pair<uint32_t, Literal>> atoms = {};  // by their numbers
        std::vector<Literal> choice = {};                      // a number in binary
        size_t successors = 0;
        std::vector<Claim> claims = {};  // of its diamonds, and of the other formulas that are not forced
    };

    // Whether the question has one agent, in K or KD, no global premise, and a clause that keeps a literal.
    static bool may_apply(const Question& question);
    Paths(const Question& question, Limits& limits);

    // Returns whether there is another.
    bool translate_depth();
    size_t shared_atoms() const { return shared_atoms_; }

    Qbf qbf;
    ClauseList stated;  // its clauses before they were reduced
    std::vector<Depth> depths;

private:
    uint32_t level() const { return 2 * static_cast<uint32_t>(depths.size() - 1); }
    std::vector<Ref> forced_conjuncts();
    Literal literal_of(Ref formula);
    void state(std::vector<Literal>& clause);
    void define(Literal guard, Ref formula);
    bool descend(const std::vector<Ref>& kept_atoms);

    const NormalForm& graph_;
    Limits& limits_;
    size_t shared_atoms_ = 0;
    // These are about the last depth.
    std::vector<Ref> forced_;                         // they hold if its world exists
    std::unordered_map<uint32_t, Literal> literals_;  // by a formula's code; each implies its formula
    std::vector<Ref> undefined_;
    std::vector<Claim> boxes_, diamonds_;
    std::vector<std::pair<std::vector<Literal>, Ref>>
        requests_;  // each holds unless one of its literals does
    std::vector<Literal> clause_;
};

}  // namespace modalsat
