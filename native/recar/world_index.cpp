#include "recar/world_index.hpp"

#include <algorithm>
#include <utility>

namespace modalsat {
namespace {

using Block = WorldIndex::Block;

bool is_before(const Block& block, uint64_t number) { return block.number < number; }

// Just past the last block in [first, last) whose number is at most `number`. It gallops back from the end.
const Block* seek_back(const Block* first, const Block* last, uint64_t number) {
    if (last == first || last[-1].number <= number) return last;
    // A property that holds in every block has the one sought at a known place.
    const uint64_t distance = last[-1].number - number;
    if (distance < static_cast<uint64_t>(last - first) && (last - distance)[-1].number == number)
        return last - distance;
    for (ptrdiff_t step = 1; last != first && last[-1].number > number; step *= 2) {
        const Block* probe = last - std::min(step, last - first);
        if (probe->number <= number) return std::lower_bound(probe, last, number + 1, is_before);
        last = probe;
    }
    return last;
}

}  // namespace

World WorldIndex::add_world() {
    if (world_count_ % 64 == 0) {
        for (Property property : in_newest_)
            lists_[property].push_back({newest_block(), std::exchange(newest_[property], 0)});
        entries_ += in_newest_.size();
        in_newest_.clear();
        alive_.push_back(0);
    }
    alive_.back() |= bit_of(world_count_);
    return world_count_++;
}

void WorldIndex::make_room_for(Property property) {
    newest_.resize(property + property / 2 + 64);
    block_counts_.resize(newest_.size());
    lists_.resize(newest_.size());
}

bool WorldIndex::has(World world, Property property) const {
    if (block_count(property) == 0) return false;
    if (world / 64 == newest_block()) return newest_[property] & bit_of(world);
    const std::vector<Block>& list = lists_[property];
    const Block* after = seek_back(list.data(), list.data() + list.size(), world / 64);
    return after != list.data() && after[-1].number == world / 64 && (after[-1].worlds & bit_of(world));
}

bool WorldIndex::find(Span<Property> properties, uint64_t first_block, size_t horizon,
                      std::vector<Block>& found) {
    found.clear();
    work_ += properties.size();
    const Property rarest =
        *std::min_element(properties.begin(), properties.end(),
                          [&](Property a, Property b) { return block_count(a) < block_count(b); });
    if (block_count(rarest) == 0) return true;
    const std::vector<Block>& list = lists_[rarest];
    if (newest_[rarest] != 0 && newest_block() >= first_block) {
        if (const uint64_t worlds = newest_[rarest] & alive_.back())
            found.push_back({newest_block(), worlds});
        --horizon;
    }
    auto block = list.rbegin();
    for (; block != list.rend() && block->number >= first_block && horizon > 0; ++block, --horizon) {
        if (const uint64_t worlds = block->worlds & alive_[block->number]) {
            found.push_back({block->number, worlds});
        }
    }
    // The properties that differ between requests tend to come last.
    for (size_t at = properties.size(); at-- > 0 && !found.empty();) filter(properties[at], found);
    return block == list.rend() || block->number < first_block;
}

void WorldIndex::filter(Property property, std::vector<Block>& blocks) {
    if (block_count(property) == 0) return blocks.clear();
    work_ += blocks.size();
    size_t next = 0, kept = 0;
    if (!blocks.empty() && blocks[0].number == newest_block()) {
        kept += (blocks[next++].worlds &= newest_[property]) != 0;
        if (blocks.size() == 1) return blocks.resize(kept);
    }
    const Block* const first = lists_[property].data();
    const Block* last = first + lists_[property].size();
    for (; next < blocks.size(); ++next) {
        const Block block = blocks[next];
        assert(next + 1 == blocks.size() || blocks[next + 1].number < block.number);
        last = seek_back(first, last, block.number);
        if (last == first) break;
        if (last[-1].number != block.number) continue;
        const uint64_t worlds = block.worlds & (--last)->worlds;
        blocks[kept] = {block.number, worlds};
        kept += worlds != 0;
    }
    blocks.resize(kept);
}

void WorldIndex::forget_older_half(Span<World> kept) {
    oldest_block_ = (oldest_block_ + alive_.size()) / 2;
    const auto is_forgotten = [&](const Block& block) {
        if (block.number >= oldest_block_) return false;
        const World* next_kept = std::lower_bound(kept.begin(), kept.end(), block.number * 64);
        return next_kept == kept.end() || *next_kept / 64 != block.number;
    };
    work_ += entries_;
    entries_ = 0;
    for (Property property = 0; property < lists_.size(); ++property) {
        std::vector<Block>& list = lists_[property];
        list.erase(std::remove_if(list.begin(), list.end(), is_forgotten), list.end());
        list.shrink_to_fit();
        entries_ += list.size();
        block_counts_[property] = static_cast<uint32_t>(list.size() + (newest_[property] != 0));
    }
}

}  // namespace modalsat
