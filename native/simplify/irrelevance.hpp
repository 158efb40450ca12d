// Finds what cannot affect a question's answer, so that it neither slows a method nor rules one out.
#pragma once

#include "simplify/constants.hpp"
#include "simplify/simplify.hpp"

namespace modalsat {

void drop_irrelevant(const Question& question, const Context& context, Constants& constants,
                     Leftovers& leftovers);

}  // namespace modalsat
