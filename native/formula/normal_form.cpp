#include "formula/normal_form.hpp"

#include <algorithm>

namespace modalsat {
namespace {

// Copying a shared conjunction's operands into each user is quadratic, so only short ones are flattened.
constexpr uint64_t kLongestFlattened = 4;
constexpr float kLargestCost = 1e30f;

}  // namespace

uint32_t Vocabulary::atom(const std::string& name) {
    const auto [entry, is_new] = atom_numbers.emplace(name, static_cast<uint32_t>(atoms.size()));
    if (is_new) atoms.push_back(name);
    return entry->second;
}

Agent Vocabulary::agent(const std::string& name) {
    const auto [entry, is_new] = agent_numbers.emplace(name, static_cast<Agent>(agents.size()));
    if (is_new) {
        agents.push_back(name);
        frames.push_back(default_frame);
    }
    return entry->second;
}

Ref NormalForm::conjoin(Ref left, Ref right) {
    pair_.assign({left, right});
    return conjoin(pair_);
}

Ref NormalForm::conjoin(std::vector<Ref>& conjuncts) {
    std::sort(conjuncts.begin(), conjuncts.end());
    for (size_t at = 0, given = conjuncts.size(); at < given && !verbatim_; ++at) {
        const Ref conjunct = conjuncts[at];
        if (!is_conjunction(conjunct) || operands(conjunct).size() > kLongestFlattened) continue;
        if (std::binary_search(conjuncts.begin() + at + 1, conjuncts.begin() + given, ~conjunct)) {
            return kBottom;
        }
        conjuncts[at] = kTop;
        conjuncts.insert(conjuncts.end(), operands(conjunct).begin(), operands(conjunct).end());
    }
    std::sort(conjuncts.begin(), conjuncts.end());
    conjuncts.erase(std::unique(conjuncts.begin(), conjuncts.end()), conjuncts.end());
    if (!verbatim_ && !conjuncts.empty()) {
        const auto complementary = [](Ref a, Ref b) { return a == ~b; };
        if (conjuncts[0] == kBottom ||
            std::adjacent_find(conjuncts.begin(), conjuncts.end(), complementary) != conjuncts.end()) {
            return kBottom;
        }
        if (conjuncts[0] == kTop) conjuncts.erase(conjuncts.begin());
    }
    if (conjuncts.size() < 2) return conjuncts.empty() ? kTop : conjuncts[0];
    std::sort(conjuncts.begin(), conjuncts.end(),
              [&](Ref a, Ref b) { return cost(~a) != cost(~b) ? cost(~a) < cost(~b) : a < b; });
    return intern(Kind::And, 0, conjuncts);
}

Ref NormalForm::box(Agent of, Ref inner) {
    if (verbatim_) return verbatim_box(of, inner);
    const FrameConditions conditions = frame(of);
    if (inner == kTop || (inner == kBottom && conditions.serial())) return inner;
    if (is_modal_of(inner, of) && conditions.transitive()) {
        // In KD45 and S5 a modality absorbs any before it; in S4, a box absorbs a box.
        if (conditions.euclidean() && conditions.serial()) return inner;
        if (conditions.reflexive() && !inner.negated()) return inner;
    }
    return verbatim_box(of, inner);
}

Ref NormalForm::intern(Kind new_kind, uint32_t label, Span<Ref> new_operands) {
    uint64_t hash = mix_hash(static_cast<uint64_t>(new_kind) << 32, label);
    for (Ref operand : new_operands) hash = mix_hash(hash, operand.code);
    const auto fresh = static_cast<uint32_t>(nodes_.size());
    const uint32_t index = table_.find_or_add(hash, fresh, [&](uint32_t at) {
        const Span<Ref> stored = operands(Ref::of(at));
        return nodes_[at].kind == new_kind && nodes_[at].label == label &&
               std::equal(stored.begin(), stored.end(), new_operands.begin(), new_operands.end());
    });
    if (index != fresh) return Ref::of(index);

    Node node{new_kind,
              0,
              label,
              static_cast<uint32_t>(operands_.size()),
              static_cast<uint32_t>(new_operands.size()),
              {0, 0}};
    if (new_kind == Kind::Atom) {
        // Models with few true atoms are easier to read.
        node.cost[0] = 0.001f;
    } else if (new_kind == Kind::Box) {
        // A box is free until some diamond asks for a successor.
        node.cost[0] = 1 + cost(new_operands[0]) / 2;
        node.cost[1] = std::min(kLargestCost, 4 + cost(~new_operands[0]));
    } else if (new_kind == Kind::And) {
        for (Ref operand : new_operands) {
            node.cost[0] = std::min(kLargestCost, node.cost[0] + cost(operand) + 0.01f);
        }
        node.cost[1] = cost(~new_operands[0]) + 0.01f;
    }
    for (Ref operand : new_operands) {
        uint8_t& count = nodes_[operand.index()].users;
        count += count < UINT8_MAX;
    }
    operands_.insert(operands_.end(), new_operands.begin(), new_operands.end());
    nodes_.push_back(node);
    return Ref::of(fresh);
}

}  // namespace modalsat
