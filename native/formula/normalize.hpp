// From written syntax to the normal form.
#pragma once

#include "formula/normal_form.hpp"
#include "formula/syntax.hpp"
#include "support/limits.hpp"

namespace modalsat {

// Adds the roots of `syntax` to `graph`, which was made with `vocabulary`, and returns them in order.
std::vector<Ref> normalize(const SyntaxGraph& syntax, NormalForm& graph, Limits& limits);

}  // namespace modalsat
