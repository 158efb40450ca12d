#include <nanobind/stl/map.h>
#include <nanobind/stl/unique_ptr.h>

#include "bindings/python_oracle.hpp"
#include "recar/engine.hpp"

namespace modalsat {
namespace {

// The engine's options only borrow the Python factory, so they can be copied without the GIL.
struct BoundEngine {
    nb::object oracle_factory;
    std::optional<Engine> engine;
};

std::unique_ptr<BoundEngine> make_engine(const nb::list& premises, size_t global_count, uint8_t default_frame,
                                         const std::map<std::string, uint8_t>& agent_frames, nb::object oracle_factory,
                                         uint32_t techniques, bool keep_model, Limits& limits) {
    if (global_count > premises.size()) throw nb::value_error("more global premises than premises");
    auto bound = std::make_unique<BoundEngine>();
    bound->oracle_factory = std::move(oracle_factory);
    EngineOptions options;
    options.default_frame = {default_frame};
    for (const auto& [agent, frame] : agent_frames) options.agent_frames[agent] = {frame};
    if (!bound->oracle_factory.is_none()) {
        options.make_oracle = [&factory = bound->oracle_factory] { return std::make_unique<PythonOracle>(factory); };
    }
    options.techniques = {techniques};
    options.keep_model = keep_model;
    SyntaxGraph graph = graph_of(premises);
    without_gil([&] { bound->engine.emplace(std::move(graph), global_count, std::move(options), limits); });
    return bound;
}

nb::object skeleton(BoundEngine& self, Limits& limits) {
    const auto worlds = without_gil([&] { return self.engine->model(limits); });
    if (!worlds) return nb::none();
    const nb::object atom_names = nb::cast(self.engine->vocabulary().atoms), agent_names = nb::cast(self.engine->vocabulary().agents);
    nb::list described;
    for (const SkeletonWorld& world : *worlds) {
        limits.spend(200);
        nb::list atoms, edges;
        for (uint32_t atom : world.atoms) atoms.append(atom_names[atom]);
        for (const Edge& edge : world.edges) edges.append(nb::make_tuple(agent_names[edge.agent], edge.target, edge.beyond_sight));
        described.append(nb::make_tuple(atoms, edges));
    }
    return described;
}

}  // namespace

void bind_recar(nb::module_& module) {
    nb::class_<BoundEngine>(module, "Engine")
        .def("decide", [](BoundEngine& self, Limits& limits) { return without_gil([&] { return self.engine->decide(limits); }) == Answer::Sat; })
        .def("add_premises",
             [](BoundEngine& self, const nb::list& premises, Limits& limits) {
                 const SyntaxGraph graph = graph_of(premises);
                 without_gil([&] { self.engine->add_premises(graph, limits); });
             })
        .def("solve",
             [](BoundEngine& self, const nb::list& assumptions, Limits& limits) {
                 const SyntaxGraph graph = graph_of(assumptions);
                 return without_gil([&] { return self.engine->solve(graph, limits); }) == Answer::Sat;
             })
        .def("core", [](const BoundEngine& self) { return self.engine->core(); })
        .def("has_s5_model", [](const BoundEngine& self) { return self.engine->has_s5_model(); })
        .def("skeleton", &skeleton)
        .def("statistics", [](const BoundEngine& self) { return self.engine->statistics(); });
    module.def("make_engine", &make_engine, nb::arg("premises"), nb::arg("global_count"), nb::arg("default_frame"),
               nb::arg("agent_frames"), nb::arg("oracle_factory").none(), nb::arg("techniques"), nb::arg("keep_model"), nb::arg("limits"));
}

}  // namespace modalsat
