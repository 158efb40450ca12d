// An open-addressing set of indices into storage that the caller owns.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace modalsat {

inline uint64_t mix_hash(uint64_t seed, uint64_t value) {
    const uint64_t product = (seed ^ value) * 0x9E3779B97F4A7C15ull;
    return product ^ (product >> 29);
}

class InternTable {
public:
    // Returns the stored index for which `matches` holds, or stores and returns `fresh`.
    template <class Matches>
    uint32_t find_or_add(uint64_t full_hash, uint32_t fresh, Matches matches) {
        if (2 * (count_ + 1) > slots_.size()) grow();
        const auto hash = static_cast<uint32_t>(full_hash ^ (full_hash >> 32));
        const size_t mask = slots_.size() - 1;
        for (size_t at = hash & mask;; at = (at + 1) & mask) {
            Slot& slot = slots_[at];
            if (slot.index == kEmpty) {
                slot = {hash, fresh};
                ++count_;
                return fresh;
            }
            if (slot.hash == hash && matches(slot.index)) return slot.index;
        }
    }

private:
    static constexpr uint32_t kEmpty = UINT32_MAX;
    struct Slot {
        uint32_t hash = 0;
        uint32_t index = kEmpty;
    };

    void grow() {
        std::vector<Slot> larger(slots_.empty() ? 64 : 2 * slots_.size());
        const size_t mask = larger.size() - 1;
        for (const Slot& slot : slots_) {
            if (slot.index == kEmpty) continue;
            size_t at = slot.hash & mask;
            while (larger[at].index != kEmpty) at = (at + 1) & mask;
            larger[at] = slot;
        }
        slots_.swap(larger);
    }

    std::vector<Slot> slots_;
    size_t count_ = 0;
};

}  // namespace modalsat
