// Model rotation (Belov and Marques-Silva, 2011), in every world of a Kripke model.
//
// A model that falsifies just one of some inconsistent premises shows that they cannot do without it.
// Flipping an atom may mend that premise and break just one other, which is then necessary too. No edge
// changes, so the model keeps its logic. A flip looks only at the formulas that it may falsify, in the worlds
// where it may.
#pragma once

#include "formula/normal_form.hpp"
#include "support/limits.hpp"

namespace modalsat {

// World 0 is the root. Atoms and agents have the numbers of the graph's vocabulary.
struct KripkeModel {
    using ByWorld = std::vector<std::vector<uint32_t>>;
    ByWorld true_atoms;
    std::vector<ByWorld> successors;  // by agent
};

// The model must falsify the first premise and no other. Returns the positions of necessary premises among
// the first `undecided`. It gives up on the others once its work passes a multiple of the input's size.
std::vector<uint32_t> rotate(const NormalForm& graph, Span<Ref> premises, const std::vector<bool>& is_global,
                             size_t undecided, const KripkeModel& model, Limits& limits);

}  // namespace modalsat
