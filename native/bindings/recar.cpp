#include <nanobind/stl/map.h>
#include <nanobind/stl/string_view.h>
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
                                         const std::map<std::string, uint8_t>& agent_frames,
                                         nb::object oracle_factory, uint32_t techniques, bool keep_model,
                                         bool logs_proof, Limits& limits) {
    if (global_count > premises.size()) throw nb::value_error("more global premises than premises");
    auto bound = std::make_unique<BoundEngine>();
    bound->oracle_factory = std::move(oracle_factory);
    EngineOptions options;
    options.default_frame = {default_frame};
    for (const auto& [agent, frame] : agent_frames) options.agent_frames[agent] = {frame};
    if (!bound->oracle_factory.is_none()) {
        options.make_oracle = [&factory = bound->oracle_factory] {
            return std::make_unique<PythonOracle>(factory);
        };
    }
    options.techniques = {techniques};
    options.keep_model = keep_model;
    options.logs_proof = logs_proof;
    SyntaxGraph graph = graph_of(premises);
    without_gil([&] { bound->engine.emplace(std::move(graph), global_count, std::move(options), limits); });
    return bound;
}

nb::object skeleton(BoundEngine& self, Limits& limits) {
    const auto worlds = without_gil([&] { return self.engine->model(limits); });
    if (!worlds) return nb::none();
    const nb::object atom_names = nb::cast(self.engine->vocabulary().atoms),
                     agent_names = nb::cast(self.engine->vocabulary().agents);
    nb::list described;
    for (const SkeletonWorld& world : *worlds) {
        limits.spend(200);
        nb::list atoms, edges;
        for (uint32_t atom : world.atoms) atoms.append(atom_names[atom]);
        for (const Edge& edge : world.edges) {
            edges.append(nb::make_tuple(agent_names[edge.agent], edge.target, edge.beyond_sight));
        }
        described.append(nb::make_tuple(atoms, edges));
    }
    return described;
}

void write_proof(BoundEngine& self, const nb::callable& spell, const nb::callable& send, Limits& limits) {
    const auto spelt = [&](const std::vector<std::string>& names) {
        std::vector<std::string> spellings;
        for (const std::string& name : names) spellings.push_back(nb::cast<std::string>(spell(name)));
        return spellings;
    };
    const Vocabulary& vocabulary = self.engine->vocabulary();
    const std::vector<std::string> atoms = spelt(vocabulary.atoms), agents = spelt(vocabulary.agents);
    const auto send_chunk = [&](std::string_view chunk) {
        const nb::gil_scoped_acquire held;
        send(nb::bytes(chunk.data(), chunk.size()));
    };
    without_gil([&] { self.engine->write_proof(atoms, agents, send_chunk, limits); });
}

}  // namespace

void bind_recar(nb::module_& module) {
    nb::class_<BoundEngine>(module, "Engine")
        .def("decide",
             [](BoundEngine& self, Limits& limits) {
                 return without_gil([&] { return self.engine->decide(limits); }) == Answer::Sat;
             })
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
        .def("watch", [](BoundEngine& self, const nb::list& formulas,
                         Limits& limits) { self.engine->watch(graph_of(formulas), limits); })
        .def("solve_watched",
             [](BoundEngine& self, const std::vector<uint32_t>& assumptions, Limits& limits) {
                 return without_gil([&] { return self.engine->solve_watched(assumptions, limits); }) ==
                        Answer::Sat;
             })
        .def("true_watched",
             [](const BoundEngine& self, const std::vector<uint32_t>& flipped) {
                 return self.engine->true_watched(flipped);
             })
        .def("decided_in_another_logic",
             [](const BoundEngine& self) { return self.engine->decided_in_another_logic(); })
        .def("write_proof", &write_proof)
        .def("skeleton", &skeleton)
        .def("statistics", [](const BoundEngine& self) { return self.engine->statistics(); });
    module.def("make_engine", &make_engine, nb::arg("premises"), nb::arg("global_count"),
               nb::arg("default_frame"), nb::arg("agent_frames"), nb::arg("oracle_factory").none(),
               nb::arg("techniques"), nb::arg("keep_model"), nb::arg("logs_proof"), nb::arg("limits"));
}

}  // namespace modalsat
