// What the native code knows of one agent's logic. `Traits` in modalsat/modal/logics.py declares each field.
#pragma once

#include <cstdint>

namespace modalsat {

struct Frame {
    uint8_t logic = 0;  // its position in LOGICS
    bool serial = false, reflexive = false;
    bool passes_boxes_on = false, passes_bodies_back = false;
    bool forms_clusters = false, sees_whole_cluster = false, joins_own_cluster = false;
    bool absorbs_boxes = false, absorbs_modalities = false;

    // Whether what holds in a successor can bind the world that it was entered from.
    bool makes_demands() const { return passes_bodies_back || forms_clusters; }
};

}  // namespace modalsat
