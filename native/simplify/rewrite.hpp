// Copies formulas into a fresh graph, leaving behind the nodes that they do not use.
#pragma once

#include "portfolio/method.hpp"

namespace modalsat {

struct Rewriting {
    // []a & []b becomes [](a & b), and so <>a | <>b becomes <>(a | b) (Sebastiani and Vescovi, JAIR 2009).
    bool merges_boxes = false;
    // By node, and may be shorter than the graph: kTop or kBottom for those that are to be replaced, or none.
    Span<Ref> constants;
};

// `from` may gain nodes. Both graphs must have the same vocabulary.
std::vector<Ref> rewrite(NormalForm& from, Span<Ref> roots, const Rewriting& rewriting, NormalForm& to,
                         Limits& limits);
// Each formula keeps its position, so a core of the copy is one of the original.
Question rewrite(const Question& question, const Rewriting& rewriting, std::shared_ptr<NormalForm> to,
                 Limits& limits);

}  // namespace modalsat
