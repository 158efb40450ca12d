// Finds small subformulas that no world satisfies, as Lagniez's thesis suggests in section 6.2.3.
//
// The search would refute each of them too, but again in every context, and only after it had leant
// on it. Replacing one by false keeps every formula equivalent in the logics at hand.
#pragma once

#include "simplify/constants.hpp"

namespace modalsat {

// Adds them to the constants, and returns their number.
size_t find_contradictions(const Question& question, Constants& constants, Limits& limits);

}  // namespace modalsat
