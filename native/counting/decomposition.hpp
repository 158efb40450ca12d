// A tree decomposition of the graph that joins the variables of each clause. It only guides the search.
#pragma once

#include "counting/cnf.hpp"

namespace modalsat {

struct Decomposition {
    // By variable: large for those that split the formula soonest. The narrower the tree, the larger they
    // are.
    std::vector<double> bonuses;
    size_t width = 0;
};

Decomposition decompose(const Cnf& cnf, Limits& limits);

}  // namespace modalsat
