// The conditions on one agent's relation. A logic is no more than these.
#pragma once

#include <cstdint>

namespace modalsat {

// The conditions are closed under implication: a reflexive relation is also marked serial.
// The bits are those of modalsat.modal.logics.Condition.
struct FrameConditions {
    uint8_t bits = 0;

    bool serial() const { return bits & 1; }
    bool reflexive() const { return bits & 2; }
    bool symmetric() const { return bits & 4; }
    bool transitive() const { return bits & 8; }
    bool euclidean() const { return bits & 16; }
};

}  // namespace modalsat
