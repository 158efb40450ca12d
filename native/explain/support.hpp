// Which premises a refutation uses. Unlike a core of assumptions, this tells global premises apart too.
#pragma once

#include "proof/log.hpp"

namespace modalsat {

// The log's first steps must give the premises, as a session's do. Returns their positions.
inline std::vector<uint32_t> premises_used(const ProofLog& log, Step refutation, size_t premise_count) {
    std::vector<bool> is_used(refutation + 1);
    std::vector<uint32_t> positions;
    is_used[refutation] = true;
    for (Step step = refutation + 1; step-- > 0;) {
        if (!is_used[step]) continue;
        if (step < premise_count) positions.push_back(step);
        for (Step source : log.sources(step)) is_used[source] = true;
    }
    return positions;
}

}  // namespace modalsat
