// Finds small subformulas that no world satisfies, as Lagniez's thesis suggests in section 6.2.3.
//
// The search would refute each of them too, but again in every context, and only after it had leant
// on it. Replacing one by false keeps every formula equivalent in the logics at hand.
#pragma once

#include "portfolio/method.hpp"

namespace modalsat {

// By node. Empty if there are none.
std::vector<bool> find_contradictions(const Question& question, Limits& limits);

}  // namespace modalsat
