// The search as one of a team, whose members have the same graph and so can name formulas by their codes.
//
// A clause of the root's layer follows from the premises. One of any other layer holds in every world. So a
// clause goes to the layer that it came from, and none depends on the cube under which it was learnt.
#include <algorithm>
#include <utility>

#include "recar/search.hpp"
#include "sat/solver.hpp"

namespace modalsat {
namespace {

Solver& solver_of(const Layer& layer) { return dynamic_cast<Solver&>(layer.oracle()); }

}  // namespace

void Search::join_team(Sharing sharing) {
    sharing_ = sharing;
    common_nodes_ = graph_.size();
    for (const auto& layer : layers_) enrol(*layer);
}

void Search::enrol(Layer& layer) const {
    solver_of(layer).join_team(*sharing_);
    solver_of(layer).vary(variant_);
}

void Search::turn_to(Span<Ref> cube, uint32_t variant) {
    if (std::exchange(variant_, variant) != variant) {
        for (const auto& layer : layers_) solver_of(*layer).vary(variant);
    }
    if (std::equal(cube.begin(), cube.end(), root_request_.begin(), root_request_.end())) return;
    solver_of(layer_at(0)).fade_splits();
    start(cube);
}

Parcel Search::take_lemmas() {
    Parcel parcel;
    for (uint32_t position = 0; position < layers_.size(); ++position) {
        const Layer& layer = *layers_[position];
        const auto is_common = [&](Literal at) { return layer.formula_of(at).index() < common_nodes_; };
        const ClauseList offers = solver_of(layer).take_offers();
        for (size_t at = 0; at < offers.size(); ++at) {
            if (!std::all_of(offers[at].begin(), offers[at].end(), is_common)) continue;
            parcel.insert(parcel.end(), {position, static_cast<uint32_t>(offers[at].size())});
            for (Literal literal : offers[at]) parcel.push_back(layer.formula_of(literal).code);
        }
    }
    return parcel;
}

void Search::adopt_lemmas(Span<uint32_t> parcel) {
    std::vector<Literal> clause;
    unpack(parcel, common_nodes_, [&](uint32_t depth, Span<uint32_t> codes) {
        // Layers are made in order, and this search may not have been so deep yet.
        for (size_t above = layers_.size(); above < std::min<size_t>(depth, inner_layer_count_ + 1); ++above)
            layer_at(above);
        Layer& layer = layer_at(depth);
        clause.clear();
        for (uint32_t code : codes) clause.push_back(layer.ensure_variable(Ref{code}));
        solver_of(layer).adopt(clause);
    });
}

std::vector<Ref> Search::best_splits(size_t count) {
    const Layer& root = layer_at(0);
    const auto formula_of_variable = [&](Variable variable) {
        return root.formula_of(Literal::of(variable));
    };
    const auto is_atomic = [&](Variable variable) {
        const Ref formula = formula_of_variable(variable);
        const Kind kind = graph_.kind(formula);
        return formula.index() < common_nodes_ && (kind == Kind::Atom || kind == Kind::Box);
    };
    std::vector<Ref> splits;
    for (Variable variable : solver_of(root).best_splits(count, is_atomic))
        splits.push_back(formula_of_variable(variable));
    return splits;
}

Step Search::denial_of_core() const {
    std::vector<Ref> denial;
    for (size_t position : core()) denial.push_back(~root_request_[position]);
    const Step source = refutation();
    return ledger_->add(Inference::Resolution, denial, {&source, 1});
}

}  // namespace modalsat
