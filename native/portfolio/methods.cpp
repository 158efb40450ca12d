#include "elimination/elimination.hpp"
#include "portfolio/other_logics.hpp"
#include "quantified/shared_atoms.hpp"

namespace modalsat {

const std::vector<NamedMethod>& side_methods() {
    static const std::vector<NamedMethod> methods{
        {"shared-atoms", SharedAtoms::make},
        {"elimination", Elimination::make},
        {"other-logics", refutation_in_weakest_logic},
        {"other-logics", model_in_strongest_logic},
    };
    return methods;
}

}  // namespace modalsat
