// The results of components, by their whole keys, so that a clash of hashes can change no count.
//
// It keeps within its memory by forgetting: there are two generations, and when the young one has filled half
// of the memory, the old one is dropped. An old entry that is asked for becomes young again.
#pragma once

#include <optional>
#include <vector>

#include "counting/tally.hpp"

namespace modalsat {

class Cache {
public:
    explicit Cache(size_t bytes) : bytes_(bytes) {}

    // The result is valid until the next call.
    std::optional<Span<uint32_t>> find(Span<uint32_t> key);
    // The key must not be there.
    void store(Span<uint32_t> key, Span<uint32_t> result);
    uint64_t generations_dropped() const { return generations_dropped_; }

private:
    // An entry is the sizes of its key and its result, and then both.
    class Generation {
    public:
        std::optional<Span<uint32_t>> find(Span<uint32_t> key, uint64_t hash) const;
        void store(Span<uint32_t> key, uint64_t hash, Span<uint32_t> result, size_t block_words);
        // Counting the table that it will need next.
        size_t bytes() const { return block_bytes_ + 3 * slots_.size() * sizeof(Slot); }

    private:
        struct Slot {
            uint64_t hash = 0;
            const uint32_t* entry = nullptr;
        };
        void place(Slot slot);

        std::vector<Slot> slots_ = std::vector<Slot>(16);
        std::vector<Words> blocks_;  // none grows past its capacity, so entries stay in place
        size_t entries_ = 0, block_bytes_ = 0;
    };

    size_t bytes_;
    Generation young_, old_;
    Words revived_;
    uint64_t generations_dropped_ = 0;
};

}  // namespace modalsat
