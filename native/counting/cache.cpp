#include "counting/cache.hpp"

#include <algorithm>
#include <string_view>
#include <utility>

#include "support/tuning.hpp"

namespace modalsat {
namespace {

uint64_t hash_of(Span<uint32_t> key) {
    return std::hash<std::string_view>{}(
        {reinterpret_cast<const char*>(key.begin()), key.size() * sizeof key[0]});
}

}  // namespace

std::optional<Span<uint32_t>> Cache::find(Span<uint32_t> key) {
    const uint64_t hash = hash_of(key);
    if (const auto result = young_.find(key, hash)) return result;
    const auto result = old_.find(key, hash);
    if (!result) return {};
    revived_.assign(result->begin(), result->end());
    store(key, revived_);
    return Span<uint32_t>(revived_);
}

void Cache::store(Span<uint32_t> key, Span<uint32_t> result) {
    if (young_.bytes() > bytes_ / 2) {
        old_ = std::exchange(young_, {});
        ++generations_dropped_;
    }
    young_.store(key, hash_of(key), result,
                 std::min(bytes_ / tuning::kCacheBlocks, tuning::kCacheBlockBytes) / sizeof key[0]);
}

std::optional<Span<uint32_t>> Cache::Generation::find(Span<uint32_t> key, uint64_t hash) const {
    for (size_t at = hash;; ++at) {
        const Slot& slot = slots_[at & (slots_.size() - 1)];
        if (!slot.entry) return {};
        const uint32_t* const stored_key = slot.entry + 2;
        if (slot.hash == hash && std::equal(key.begin(), key.end(), stored_key, stored_key + slot.entry[0])) {
            return Span<uint32_t>(stored_key + key.size(), slot.entry[1]);
        }
    }
}

void Cache::Generation::store(Span<uint32_t> key, uint64_t hash, Span<uint32_t> result, size_t block_words) {
    const size_t words = 2 + key.size() + result.size();
    if (blocks_.empty() || blocks_.back().size() + words > blocks_.back().capacity()) {
        blocks_.emplace_back().reserve(std::max(words, block_words));
        block_bytes_ += std::max(words, block_words) * sizeof key[0];
    }
    Words& block = blocks_.back();
    const uint32_t* const entry = block.data() + block.size();
    block.insert(block.end(), {static_cast<uint32_t>(key.size()), static_cast<uint32_t>(result.size())});
    block.insert(block.end(), key.begin(), key.end());
    block.insert(block.end(), result.begin(), result.end());
    if (3 * ++entries_ > 2 * slots_.size()) {
        for (Slot slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
            if (slot.entry) place(slot);
        }
    }
    place({hash, entry});
}

void Cache::Generation::place(Slot slot) {
    size_t at = slot.hash;
    while (slots_[at & (slots_.size() - 1)].entry) ++at;
    slots_[at & (slots_.size() - 1)] = slot;
}

}  // namespace modalsat
