// A small problem would otherwise spend much of its time growing vectors from nothing.
#pragma once

#include <cstddef>

namespace modalsat {

constexpr size_t kSmallProblem = 16;

template <class... Vectors>
void reserve_each(size_t count, Vectors&... vectors) {
    (vectors.reserve(count), ...);
}

}  // namespace modalsat
