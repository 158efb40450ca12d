// What solvers that work on one problem tell each other.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <vector>

#include "support/span.hpp"

namespace modalsat {

// What a solver offers to the others. With zeros it offers nothing. modalsat/tuning.py has the values.
struct Sharing {
    uint32_t most_glue = 0, longest_clause = 0;  // of a learnt clause
    uint32_t longest_lemma = 0;                  // of a modal lemma
};

// Clauses as they travel: each is its layer, its size, and the codes of its literals.
using Parcel = std::vector<uint32_t>;

// Calls `take` with each layer and clause. A parcel may have crossed a network, so it is not trusted to fit.
template <class Take>
void unpack(Span<uint32_t> parcel, size_t variable_count, Take take) {
    for (size_t at = 0; at < parcel.size();) {
        if (parcel.size() - at < 2 || parcel.size() - at - 2 < parcel[at + 1])
            throw std::invalid_argument("these lemmas are cut short");
        const Span<uint32_t> codes(parcel.begin() + at + 2, parcel[at + 1]);
        for (uint32_t code : codes) {
            if (code / 2 >= variable_count) throw std::invalid_argument("these lemmas are another problem's");
        }
        take(parcel[at], codes);
        at += 2 + codes.size();
    }
}

}  // namespace modalsat
