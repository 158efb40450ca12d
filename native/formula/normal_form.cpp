#include "formula/normal_form.hpp"

#include <algorithm>

namespace modalsat {
namespace {

using namespace tuning;

constexpr float kLargestCost = 1e30f;

}  // namespace

uint32_t Vocabulary::atom(const std::string& name) {
    const auto [entry, is_new] = atom_numbers.emplace(name, static_cast<uint32_t>(atoms.size()));
    if (is_new) atoms.push_back(name);
    return entry->second;
}

Agent Vocabulary::agent(const std::string& name) {
    const auto [entry, is_new] = agent_numbers.emplace(name, static_cast<Agent>(agents.size()));
    if (is_new) agents.push_back(name);
    return entry->second;
}

Ref NormalForm::conjoin(Ref left, Ref right) {
    pair_.assign({left, right});
    return conjoin(pair_);
}

Ref NormalForm::conjoin(std::vector<Ref>& conjuncts) {
    if (verbatim_) return verbatim_conjunction(conjuncts);
    std::sort(conjuncts.begin(), conjuncts.end());
    for (size_t at = 0, given = conjuncts.size(); at < given; ++at) {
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
    if (!conjuncts.empty()) {
        if (conjuncts[0] == kBottom || has_complementary_pair(conjuncts.begin(), conjuncts.end())) {
            return kBottom;
        }
        if (conjuncts[0] == kTop) conjuncts.erase(conjuncts.begin());
    }
    return conjunction_of_distinct(conjuncts);
}

Ref NormalForm::verbatim_conjunction(std::vector<Ref>& conjuncts) {
    std::sort(conjuncts.begin(), conjuncts.end());
    conjuncts.erase(std::unique(conjuncts.begin(), conjuncts.end()), conjuncts.end());
    return conjunction_of_distinct(conjuncts);
}

Ref NormalForm::conjunction_of_distinct(std::vector<Ref>& conjuncts) {
    if (conjuncts.size() < 2) return conjuncts.empty() ? kTop : conjuncts[0];
    std::sort(conjuncts.begin(), conjuncts.end(),
              [&](Ref a, Ref b) { return cost(~a) != cost(~b) ? cost(~a) < cost(~b) : a < b; });
    return intern(Kind::And, 0, conjuncts);
}

Ref NormalForm::box(Agent of, Ref inner) {
    if (of >= frames_.size()) frames_.resize(of + 1);
    if (!frames_[of]) {
        const auto own = declared_.by_agent.find(vocabulary_->agents[of]);
        frames_[of] = own == declared_.by_agent.end() ? declared_.of_the_others : own->second;
        const auto other = declared_.converses.find(vocabulary_->agents[of]);
        converses_.resize(frames_.size());
        converses_[of] = other == declared_.converses.end() ? of : vocabulary_->agent(other->second);
    }
    if (verbatim_) return verbatim_box(of, inner);
    if (!frame(of).absorbs_modalities || kind(inner) != Kind::And) return absorbing_box(of, inner);
    // The agent's own boxes are the same throughout its cluster, so [](p | <>q) is []p | <>q. If other boxes
    // stayed inside, moving these out would only part them from the clauses that they interact with.
    std::vector<Ref> outside, inside;
    for (Ref operand : operands(inner))
        (nodes_[operand.index()].ruled_by == of ? outside : inside).push_back(operand);
    if (outside.empty() ||
        std::any_of(inside.begin(), inside.end(), [&](Ref part) { return is_modal(part); }))
        return verbatim_box(of, inner);
    outside.push_back(absorbing_box(of, conjunction_of_distinct(inside).negated_if(inner.negated()))
                          .negated_if(inner.negated()));
    return conjoin(outside).negated_if(inner.negated());
}

Ref NormalForm::absorbing_box(Agent of, Ref inner) {
    const bool is_constant = inner == kTop || (inner == kBottom && frame(of).serial);
    const bool is_absorbed =
        is_modal_of(inner, of) && (inner.negated() ? frame(of).absorbs_modalities : frame(of).absorbs_boxes);
    return is_constant || is_absorbed ? inner : verbatim_box(of, inner);
}

Ref NormalForm::verbatim_box(Agent of, Ref inner) {
    has_box_.resize(frames_.size());
    if (!has_box_[of]) agents_.push_back(of);
    has_box_[of] = true;
    return intern(Kind::Box, of, {&inner, 1});
}

uint64_t NormalForm::fingerprint() const {
    uint64_t hash = nodes_.size();
    for (const Node& node : nodes_)
        hash = mix_hash(mix_hash(hash, static_cast<uint64_t>(node.kind) << 32 | node.label), node.count);
    for (Ref operand : operands_) hash = mix_hash(hash, operand.code);
    return hash;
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
              new_kind == Kind::Box,
              label,
              static_cast<uint32_t>(operands_.size()),
              static_cast<uint32_t>(new_operands.size()),
              kNoAgent,
              {0, 0}};
    if (new_kind == Kind::Atom) {
        // Models with few true atoms are easier to read.
        node.cost[0] = kAtomCost;
    } else if (new_kind == Kind::Box) {
        node.ruled_by = label;
        node.cost[0] = kBoxCost + cost(new_operands[0]) / 2;
        node.cost[1] = std::min(kLargestCost, kDiamondCost + cost(~new_operands[0]));
    } else if (new_kind == Kind::And) {
        node.ruled_by = nodes_[new_operands[0].index()].ruled_by;
        for (Ref operand : new_operands) {
            node.is_modal |= nodes_[operand.index()].is_modal;
            if (nodes_[operand.index()].ruled_by != node.ruled_by) node.ruled_by = kNoAgent;
            node.cost[0] = std::min(kLargestCost, node.cost[0] + cost(operand) + kOperandCost);
        }
        node.cost[1] = cost(~new_operands[0]) + kOperandCost;
    }
    for (Ref operand : new_operands) {
        assert(operand.index() < fresh);
        uint8_t& count = nodes_[operand.index()].users;
        count += count < UINT8_MAX;
    }
    operands_.insert(operands_.end(), new_operands.begin(), new_operands.end());
    nodes_.push_back(node);
    return Ref::of(fresh);
}

}  // namespace modalsat
