// A small problem would otherwise spend much of its time growing vectors from nothing.
#pragma once

#include "support/tuning.hpp"

namespace modalsat {

template <class... Vectors>
void reserve_each(Vectors&... vectors) {
    (vectors.reserve(tuning::kSmallProblem), ...);
}

}  // namespace modalsat
