// How the methods share the time. Each round, a method gets its share of a slice of work that keeps growing.
#pragma once

#include "recar/search.hpp"

namespace modalsat {

// In quarters of a slice.
struct Shares {
    uint64_t search, elimination, each_neighbour;
};

// Nearly every call gives a new world, so the search learns nothing, and the model may be exponential.
inline bool worlds_multiply(const SearchStatistics& search) {
    constexpr uint64_t kFewWorlds = 100;
    return search.worlds > kFewWorlds + search.reused_worlds / 2 + 2 * search.refinements;
}

constexpr Shares kUsualShares{11, 2, 3};
// Elimination makes no worlds, so it is the way out when they multiply, unless its clauses do too.
constexpr Shares kSharesWhenWorldsMultiply{2, 12, 1};
// Another thread is searching.
constexpr Shares kContraryShares{1, 10, 4};

}  // namespace modalsat
