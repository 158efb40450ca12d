#include "explain/rotation.hpp"

#include <nanobind/stl/map.h>

#include <algorithm>

#include "bindings/bindings.hpp"
#include "formula/normalize.hpp"

namespace modalsat {
namespace {

using Worlds = std::vector<std::vector<std::string>>;
using Relations = std::map<std::string, KripkeModel::ByWorld>;

KripkeModel numbered(const Worlds& worlds, Relations& relations, Vocabulary& vocabulary) {
    KripkeModel model;
    for (const auto& names : worlds) {
        auto& atoms = model.true_atoms.emplace_back();
        for (const std::string& name : names) atoms.push_back(vocabulary.atom(name));
    }
    for (const std::string& agent : vocabulary.agents) {
        auto& relation = model.successors.emplace_back(std::move(relations[agent]));
        relation.resize(worlds.size());
        for (const auto& seen : relation) {
            if (std::any_of(seen.begin(), seen.end(), [&](uint32_t world) { return world >= worlds.size(); }))
                throw nb::value_error("an edge leaves the model");
        }
    }
    return model;
}

std::vector<uint32_t> rotate_model(const nb::list& premises, const std::vector<bool>& is_global,
                                   size_t undecided, const Worlds& worlds, Relations relations,
                                   Limits& limits) {
    if (is_global.size() != premises.size() || undecided == 0 || undecided > premises.size() ||
        worlds.empty())
        throw nb::value_error("rotation needs a world, and an undecided premise");
    const SyntaxGraph syntax = graph_of(premises);
    return without_gil([&] {
        NormalForm graph(std::make_shared<Vocabulary>(), Frames{});
        const std::vector<Ref> roots = normalize(syntax, graph, limits);
        return rotate(graph, roots, is_global, undecided, numbered(worlds, relations, graph.vocabulary()),
                      limits);
    });
}

}  // namespace

void bind_rotation(nb::module_& module) { module.def("rotate", &rotate_model); }

}  // namespace modalsat
