// An index with a sign in its lowest bit, so that negation costs nothing.
#pragma once

#include <algorithm>
#include <cstdint>

namespace modalsat {

// The tag keeps literals of different kinds (syntax, normal form, SAT) from being mixed up.
template <class Tag>
struct Signed {
    uint32_t code = 0;

    static constexpr Signed of(uint32_t index, bool negated = false) {
        return {index << 1 | uint32_t{negated}};
    }
    static constexpr Signed none() { return {UINT32_MAX}; }

    constexpr uint32_t index() const { return code >> 1; }
    constexpr bool negated() const { return code & 1; }
    constexpr bool is_none() const { return code == UINT32_MAX; }
    constexpr Signed positive() const { return {code & ~1u}; }
    constexpr Signed negated_if(bool flip) const { return {code ^ uint32_t{flip}}; }
    constexpr Signed operator~() const { return {code ^ 1}; }
    constexpr bool operator==(Signed other) const { return code == other.code; }
    constexpr bool operator!=(Signed other) const { return code != other.code; }
    constexpr bool operator<(Signed other) const { return code < other.code; }
};

// Whether some literal stands beside its negation, as it does in a sorted list that has both.
template <class Iterator>
bool has_complementary_pair(Iterator first, Iterator last) {
    return std::adjacent_find(first, last, [](auto a, auto b) { return a == ~b; }) != last;
}

}  // namespace modalsat
