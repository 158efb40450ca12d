// What the bindings of a session and of the SAT solver share, as members of a team.
#pragma once

#include <chrono>
#include <cstring>

#include "bindings/bindings.hpp"
#include "sat/sharing.hpp"
#include "support/limits.hpp"

namespace modalsat {

// Calls `run` with limits that are `stride` units of work apart, at least once. Nothing if time runs out.
template <class Run>
std::optional<bool> run_for(double seconds, uint64_t stride, Limits& limits, Run run) {
    const auto end = std::chrono::steady_clock::now() + std::chrono::duration<double>(seconds);
    const nb::gil_scoped_release released;
    do {
        if (const Answer answer = run(limits.work() + stride); answer != Answer::Unknown)
            return answer == Answer::Sat;
    } while (std::chrono::steady_clock::now() < end);
    return std::nullopt;
}

inline nb::bytes bytes_of(const Parcel& parcel) {
    return nb::bytes(parcel.data(), parcel.size() * sizeof(uint32_t));
}

inline Parcel parcel_of(const nb::bytes& bytes) {
    Parcel parcel(bytes.size() / sizeof(uint32_t));
    if (!parcel.empty()) std::memcpy(parcel.data(), bytes.data(), parcel.size() * sizeof(uint32_t));
    return parcel;
}

}  // namespace modalsat
