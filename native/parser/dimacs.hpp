// Reads DIMACS CNF.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "support/limits.hpp"

namespace modalsat {

struct Dimacs {
    static constexpr int32_t kMostVariables = (1 << 29);

    std::optional<int64_t> declared_variables, declared_clauses;
    std::vector<int32_t> literals;  // each clause ends with 0
    int32_t highest_variable = 0;
    size_t clause_count = 0;
    bool last_clause_unterminated = false;
};

struct DimacsFault {
    size_t offset;
    std::string message;
};

// Throws DimacsFault.
Dimacs read_dimacs(std::string_view text, Limits& limits);

}  // namespace modalsat
