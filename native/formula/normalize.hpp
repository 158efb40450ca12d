// From written syntax to the normal form.
#pragma once

#include "formula/normal_form.hpp"
#include "formula/syntax.hpp"
#include "support/limits.hpp"

namespace modalsat {

// By node of a verbatim graph: for a chain of equivalences, the same chain in order.
using SortedChains = std::unordered_map<uint32_t, Ref>;

// Adds the roots of `syntax` to `graph`, and returns them in order.
std::vector<Ref> normalize(const SyntaxGraph& syntax, NormalForm& graph, Limits& limits);
// For a verbatim graph, which gets the formulas as a proof's checker reads them.
std::vector<Ref> transcribe(const SyntaxGraph& syntax, NormalForm& graph, bool keeps_brackets,
                            SortedChains& chains, Limits& limits);

}  // namespace modalsat
