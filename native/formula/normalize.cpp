#include "formula/normalize.hpp"

#include <array>

namespace modalsat {
namespace {

bool is_junction(Operator op) { return op == Operator::And || op == Operator::Or || op == Operator::Implies; }

// And, Or and Implies are each a conjunction of these two, negated unless the operator is And.
std::array<SyntaxRef, 2> conjuncts_of(const SyntaxNode& node) {
    return {node.left().negated_if(node.op == Operator::Or),
            node.right().negated_if(node.op != Operator::And)};
}

// Marks the conjunctions whose only user is a conjunction. They melt into it, so a chain costs its length.
std::vector<bool> find_melting(const SyntaxGraph& syntax) {
    std::vector<bool> used(syntax.nodes.size()), melts(syntax.nodes.size());
    const auto use = [&](SyntaxRef ref, bool as_conjunct) {
        const Operator op = syntax.nodes[ref.index()].op;
        const bool is_conjunction = is_junction(op) && ref.negated() == (op != Operator::And);
        melts[ref.index()] = as_conjunct && is_conjunction && !used[ref.index()];
        used[ref.index()] = true;
    };
    for (const SyntaxNode& node : syntax.nodes) {
        if (is_junction(node.op)) {
            for (SyntaxRef conjunct : conjuncts_of(node)) use(conjunct, true);
            continue;
        }
        if (node.op == Operator::Iff) use(node.left(), false);
        use(node.right(), false);
    }
    for (SyntaxRef root : syntax.roots) use(root, false);
    return melts;
}

}  // namespace

std::vector<Ref> normalize(const SyntaxGraph& syntax, NormalForm& graph, Limits& limits) {
    Vocabulary& vocabulary = graph.vocabulary();
    const std::vector<bool> melts = find_melting(syntax);
    std::vector<Ref> images(syntax.nodes.size(), kTop), conjuncts;
    std::vector<SyntaxRef> stack;
    const auto image = [&](SyntaxRef ref) { return images[ref.index()].negated_if(ref.negated()); };
    std::vector<Agent> agents(syntax.names.size(), UINT32_MAX);

    for (uint32_t index = 1; index < syntax.nodes.size(); ++index) {
        limits.spend(30);
        if (melts[index]) continue;
        const SyntaxNode& node = syntax.nodes[index];
        if (node.op == Operator::Atom) {
            images[index] = graph.atom(vocabulary.atom(syntax.names[node.first]));
        } else if (is_modal(node.op)) {
            Agent& agent = agents[node.first];
            if (agent == UINT32_MAX) agent = vocabulary.agent(syntax.names[node.first]);
            const bool dual = node.op == Operator::Diamond;
            images[index] = graph.box(agent, image(node.body()).negated_if(dual)).negated_if(dual);
        } else if (node.op == Operator::Iff) {
            const Ref left = image(node.left()), right = image(node.right());
            const Ref forward = ~graph.conjoin(left, ~right);
            images[index] = graph.conjoin(forward, ~graph.conjoin(~left, right));
        } else {
            conjuncts.clear();
            for (stack.assign(1, SyntaxRef::of(index)); !stack.empty();) {
                const SyntaxNode& part = syntax.nodes[stack.back().index()];
                stack.pop_back();
                for (SyntaxRef conjunct : conjuncts_of(part)) {
                    if (melts[conjunct.index()]) {
                        stack.push_back(conjunct);
                    } else {
                        conjuncts.push_back(image(conjunct));
                    }
                }
            }
            images[index] = graph.conjoin(conjuncts).negated_if(node.op != Operator::And);
        }
    }
    std::vector<Ref> roots;
    for (SyntaxRef root : syntax.roots) roots.push_back(image(root));
    return roots;
}

}  // namespace modalsat
