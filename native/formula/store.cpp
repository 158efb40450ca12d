#include "formula/store.hpp"

#include "support/reserve.hpp"

namespace modalsat {
namespace {

template <class Action>
struct OnExit {
    Action action;
    ~OnExit() { action(); }
};
template <class Action>
OnExit(Action) -> OnExit<Action>;

}  // namespace

FormulaStore::FormulaStore() : entries_(1), buckets_(256, kNone) { entries_[0].holders = 1; }

SyntaxRef FormulaStore::atom(const std::string& name) {
    return intern_named(Operator::Atom, name, kSyntaxTop);
}

SyntaxRef FormulaStore::binary(Operator op, SyntaxRef left, SyntaxRef right) {
    return intern({op, left.code, right.code});
}

SyntaxRef FormulaStore::modal(Operator op, const std::string& agent, SyntaxRef body) {
    return intern_named(op, agent, body);
}

SyntaxRef FormulaStore::negation(SyntaxRef formula) {
    if (makes_double_negation(formula)) return binary(Operator::DoubleNegation, kSyntaxTop, ~formula);
    retain(formula);
    return ~formula;
}

// None if the node has no double negation.
SyntaxRef FormulaStore::intern_classical(SyntaxNode node) {
    const SyntaxNode given = node;
    if (is_binary(node.op)) node.first = classical(node.left()).code;
    node.second = classical(node.right()).code;
    if (node.op != Operator::DoubleNegation) return node == given ? SyntaxRef::none() : intern(node);
    retain(node.right());
    return node.right();
}

SyntaxRef FormulaStore::intern_named(Operator op, const std::string& name, SyntaxRef body) {
    const uint32_t id = hold_name(name);
    OnExit let_go{[&] { release_name(id); }};
    return intern({op, id, body.code});
}

SyntaxRef FormulaStore::intern(const SyntaxNode& node) {
    for (uint32_t at = bucket_of(node); at != kNone; at = entries_[at].next) {
        if (entries_[at].node == node) {
            ++entries_[at].holders;
            return SyntaxRef::of(at);
        }
    }
    const SyntaxRef twin = intern_classical(node);
    if (live_ >= buckets_.size()) grow_buckets();
    if (first_free_ == kNone) {
        if (entries_.size() >= kNone / 2) throw std::bad_alloc();
        entries_.emplace_back();
        first_free_ = static_cast<uint32_t>(entries_.size() - 1);
    }
    const uint32_t index = first_free_;
    first_free_ = entries_[index].next;
    uint32_t& bucket = bucket_of(node);
    const bool is_basic_here = is_binary(node.op) ? node.op != Operator::Announcement && is_basic(node.left())
                                                  : !names_[node.first].is_compound;
    entries_[index] = {node,
                       bucket,
                       1,
                       kNone,
                       twin.is_none() ? SyntaxRef::of(index) : twin,
                       is_basic_here && is_basic(node.right())};
    bucket = index;
    ++live_;
    if (has_name(node.op)) ++names_[node.first].holders;
    if (is_binary(node.op)) retain(node.left());
    if (node.op != Operator::Atom) retain(node.right());
    return SyntaxRef::of(index);
}

void FormulaStore::release(SyntaxRef formula) noexcept {
    // The nodes to free are chained through `next`, so that freeing allocates nothing.
    uint32_t dying = kNone;
    const auto drop = [&](SyntaxRef ref) {
        assert(entries_[ref.index()].holders > 0);
        if (--entries_[ref.index()].holders > 0) return;
        unlink(ref.index());
        entries_[ref.index()].next = dying;
        dying = ref.index();
    };
    drop(formula);
    while (dying != kNone) {
        const uint32_t index = dying;
        Entry& entry = entries_[index];
        dying = entry.next;
        if (has_name(entry.node.op)) release_name(entry.node.first);
        if (is_binary(entry.node.op)) drop(entry.node.left());
        if (entry.node.op != Operator::Atom) drop(entry.node.right());
        if (entry.classical.index() != index) drop(entry.classical);
        entry.next = first_free_;
        first_free_ = index;
        --live_;
    }
}

void FormulaStore::unlink(uint32_t index) {
    uint32_t* link = &bucket_of(entries_[index].node);
    while (*link != index) link = &entries_[*link].next;
    *link = entries_[index].next;
}

void FormulaStore::grow_buckets() {
    std::vector<uint32_t>(2 * buckets_.size(), kNone).swap(buckets_);
    for (uint32_t index = 1; index < entries_.size(); ++index) {
        if (entries_[index].holders == 0) continue;
        uint32_t& bucket = bucket_of(entries_[index].node);
        entries_[index].next = bucket;
        bucket = index;
    }
}

uint32_t FormulaStore::hold_name(const std::string& text) {
    auto found = name_ids_.find(text);
    if (found == name_ids_.end()) {
        if (first_free_name_ == kNone) {
            names_.emplace_back();
            first_free_name_ = static_cast<uint32_t>(names_.size() - 1);
        }
        names_[first_free_name_].text = text;
        names_[first_free_name_].is_compound = text.compare(0, kCompoundMark.size(), kCompoundMark) == 0;
        found = name_ids_.emplace(text, first_free_name_).first;
        first_free_name_ = names_[first_free_name_].next_free;
    }
    ++names_[found->second].holders;
    return found->second;
}

void FormulaStore::release_name(uint32_t id) noexcept {
    Name& name = names_[id];
    if (--name.holders > 0) return;
    name_ids_.erase(name.text);
    std::string().swap(name.text);
    name.next_free = first_free_name_;
    first_free_name_ = id;
}

SyntaxGraph FormulaStore::copy_out(Span<SyntaxRef> roots) {
    SyntaxGraph graph;
    std::vector<uint32_t> copied{0}, stack;
    reserve_each(copied, stack, graph.nodes, graph.names);
    OnExit clear_scratch{[&] {
        for (uint32_t index : copied) entries_[index].copy = kNone;
    }};
    entries_[0].copy = 0;
    std::unordered_map<uint32_t, uint32_t> copied_names;
    const auto copy_of = [&](SyntaxRef ref) {
        return SyntaxRef::of(entries_[ref.index()].copy, ref.negated());
    };
    const auto defer_to = [&](SyntaxRef operand) {
        if (entries_[operand.index()].copy != kNone) return false;
        stack.push_back(operand.index());
        return true;
    };
    for (SyntaxRef root : roots) {
        defer_to(root);
        while (!stack.empty()) {
            const uint32_t index = stack.back();
            SyntaxNode node = entries_[index].node;
            if (is_binary(node.op) && defer_to(node.left())) continue;
            if (defer_to(node.right())) continue;
            stack.pop_back();
            if (has_name(node.op)) {
                const auto [name, is_new] =
                    copied_names.emplace(node.first, static_cast<uint32_t>(graph.names.size()));
                if (is_new) graph.names.push_back(names_[node.first].text);
                node.first = name->second;
            } else {
                node.first = copy_of(node.left()).code;
            }
            node.second = copy_of(node.right()).code;
            copied.push_back(index);
            entries_[index].copy = static_cast<uint32_t>(graph.nodes.size());
            graph.nodes.push_back(node);
        }
        graph.roots.push_back(copy_of(root));
    }
    return graph;
}

std::vector<SyntaxRef> FormulaStore::copy_in(const SyntaxGraph& graph) {
    std::vector<SyntaxRef> stored, roots;
    std::vector<uint32_t> name_ids;
    stored.reserve(graph.nodes.size());
    name_ids.reserve(graph.names.size());
    roots.reserve(graph.roots.size());
    OnExit let_go{[&] {
        for (SyntaxRef ref : stored) release(ref);
        for (uint32_t id : name_ids) release_name(id);
    }};
    for (const std::string& name : graph.names) name_ids.push_back(hold_name(name));
    const auto stored_ref = [&](SyntaxRef ref) { return stored[ref.index()].negated_if(ref.negated()); };
    retain(kSyntaxTop);
    stored.push_back(kSyntaxTop);
    for (size_t index = 1; index < graph.nodes.size(); ++index) {
        const SyntaxNode& node = graph.nodes[index];
        const uint32_t first = has_name(node.op) ? name_ids[node.first] : stored_ref(node.left()).code;
        stored.push_back(intern({node.op, first, stored_ref(node.right()).code}));
    }
    for (SyntaxRef root : graph.roots) {
        roots.push_back(stored_ref(root));
        retain(roots.back());
    }
    return roots;
}

}  // namespace modalsat
