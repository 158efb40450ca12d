#include "portfolio/session.hpp"

#include <nanobind/stl/map.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/set.h>
#include <nanobind/stl/string_view.h>

#include "bindings/python_oracle.hpp"
#include "bindings/teamwork.hpp"
#include "elimination/elimination.hpp"
#include "explain/support.hpp"
#include "formula/normalize.hpp"
#include "quantified/skolem_model.hpp"

namespace modalsat {
namespace {

using Codes = std::vector<uint32_t>;

Lines lines_for(const Vocabulary& vocabulary, const nb::callable& spell, const nb::callable& send,
                Limits& limits) {
    Vocabulary spellings;
    for (const std::string& name : vocabulary.atoms)
        spellings.atoms.push_back(nb::cast<std::string>(spell(name)));
    for (const std::string& name : vocabulary.agents)
        spellings.agents.push_back(nb::cast<std::string>(spell(name)));
    const auto send_chunk = [&send](std::string_view chunk) {
        const nb::gil_scoped_acquire held;
        send(nb::bytes(chunk.data(), chunk.size()));
    };
    return {std::move(spellings), send_chunk, limits};
}

bool write_implicit_model(std::string_view kind, const nb::list& premises, size_t global_count,
                          const Frames& frames, bool keeps_brackets, uint64_t work, const nb::callable& spell,
                          const nb::callable& send, uint32_t variables, Limits& limits) {
    if (global_count > premises.size()) throw nb::value_error("more global premises than premises");
    const SyntaxGraph syntax = graph_of(premises);
    Question question(std::make_shared<NormalForm>(std::make_shared<Vocabulary>(), frames, true));
    std::optional<CompactModel> compact;
    std::optional<SharedAtoms> shared_atoms;
    std::optional<SkolemModel> skolem;
    const bool is_found = without_gil([&] {
        SortedChains unused;
        question.split(transcribe(syntax, *question.graph, keeps_brackets, unused, limits), global_count, 0);
        const uint64_t work_limit = limits.work() + work;
        if (kind == "compact-model")
            return Elimination(question, limits, &compact.emplace()).run(work_limit) == Answer::Sat;
        if (Paths::may_apply(question) &&
            shared_atoms.emplace(question, limits, true).run(work_limit) == Answer::Sat)
            skolem.emplace(question, *shared_atoms, limits);
        return skolem.has_value();
    });
    if (!is_found) return false;
    Lines lines = lines_for(question.graph->vocabulary(), spell, send, limits);
    without_gil([&] {
        skolem ? skolem->write(variables, lines) : compact->write(*question.graph, variables, lines);
    });
    return true;
}

class BoundSession {
public:
    BoundSession(const nb::list& premises, size_t global_count, const Frames& frames,
                 const Settings& settings, nb::object oracle_factory, Limits& limits, size_t supposed)
        : oracle_factory_(std::move(oracle_factory)), limits_(limits) {
        if (global_count + supposed > premises.size()) throw nb::value_error("there are too few premises");
        Context context{settings, limits, nullptr};
        // The context only borrows the Python factory, so it can be copied without the GIL.
        if (!oracle_factory_.is_none())
            context.make_oracle = [this] { return std::make_unique<PythonOracle>(oracle_factory_); };
        const SyntaxGraph graph = graph_of(premises);
        without_gil([&] { session.emplace(graph, global_count, supposed, frames, std::move(context)); });
    }

    std::vector<Ref> formulas_of(const Codes& codes) const {
        std::vector<Ref> formulas;
        for (uint32_t code : codes) {
            if (!session->knows(formulas.emplace_back(Ref{code})))
                throw nb::value_error("this formula was not admitted");
        }
        return formulas;
    }

    Codes admit(const nb::list& formulas) {
        const SyntaxGraph graph = graph_of(formulas);
        Codes codes;
        for (Ref formula : without_gil([&] { return session->admit(graph); })) codes.push_back(formula.code);
        return codes;
    }

    nb::object skeleton(std::optional<size_t> largest) {
        const auto model =
            without_gil([&] { return session->model(largest.value_or(tuning::kLargestSkeleton)); });
        if (!model) return nb::none();
        const nb::object agent_names = nb::cast(session->vocabulary().agents);
        nb::dict logics;
        for (const auto& [agent, logic] : model->logics) logics[agent_names[agent]] = logic;
        return nb::make_tuple(worlds_of(*model), logics);
    }

    nb::object folded_skeleton(size_t largest) {
        const auto model = without_gil([&] { return session->folded_model(largest); });
        if (!model) return nb::none();
        const nb::object atom_names = nb::cast(session->vocabulary().atoms);
        nb::list registers;
        for (const SkeletonWorld& world : model->worlds) {
            nb::list open_atoms, edges;
            for (uint32_t atom : world.open_atoms) open_atoms.append(atom_names[atom]);
            for (const Edge& edge : world.edges) {
                nb::list settings;
                for (auto [atom, value] : edge.settings)
                    settings.append(nb::make_tuple(atom_names[atom], value));
                edges.append(settings);
            }
            registers.append(nb::make_tuple(open_atoms, edges));
        }
        return nb::make_tuple(worlds_of(*model), registers);
    }

    std::pair<uint32_t, uint32_t> write_proof(const nb::callable& spell, const nb::callable& send,
                                              uint32_t variables, uint32_t steps) {
        Lines lines = lines_for(session->vocabulary(), spell, send, limits_);
        const Numbering after = without_gil([&] {
            const Step refutation = session->refutation();
            return session->log().write({&refutation, 1}, {}, {variables, steps}, lines, limits_);
        });
        return {after.variables, after.steps};
    }

    std::optional<bool> work_on(const Codes& codes, uint32_t variant, double seconds, uint64_t stride) {
        Portfolio& portfolio = session->portfolio();
        std::vector<Ref> cube;
        for (uint32_t code : codes) cube.push_back({code});
        portfolio.turn_to(cube, variant);
        const auto answer =
            run_for(seconds, stride, limits_, [&](uint64_t work) { return portfolio.run(work); });
        // A side method leaves its model to the search, and the cube may have none.
        if (answer == true && portfolio.decider() != &portfolio.search()) portfolio.search().turn_to({}, 0);
        return answer;
    }

    void write_cube_proof(const nb::callable& spell, const nb::callable& send) {
        const Step last =
            session->core().empty() ? session->refutation() : session->portfolio().search().denial_of_core();
        Lines lines = lines_for(session->vocabulary(), spell, send, limits_);
        without_gil([&] { session->log().write({&last, 1}, {}, {}, lines, limits_); });
    }

private:
    nb::list worlds_of(const SkeletonModel& model) {
        const nb::object atom_names = nb::cast(session->vocabulary().atoms),
                         agent_names = nb::cast(session->vocabulary().agents);
        nb::list worlds;
        for (const SkeletonWorld& world : model.worlds) {
            limits_.spend(200);
            nb::list atoms, edges;
            for (uint32_t atom : world.atoms) atoms.append(atom_names[atom]);
            for (const Edge& edge : world.edges)
                edges.append(nb::make_tuple(agent_names[edge.agent], edge.target, edge.beyond_sight));
            worlds.append(nb::make_tuple(atoms, edges));
        }
        return worlds;
    }

    nb::object oracle_factory_;
    Limits& limits_;

public:
    std::optional<Session> session;
    std::vector<Ref> watched;
};

}  // namespace

void bind_session(nb::module_& module) {
    nb::list techniques;
    for (const NamedMethod& method : side_methods()) techniques.append(method.technique);
    module.attr("SIDE_METHODS") = techniques;
    nb::class_<Settings>(module, "Settings")
        .def(nb::init<>())
        .def_rw("techniques", &Settings::techniques)
        .def_rw("weakest", &Settings::weakest)
        .def_rw("weakest_serial", &Settings::weakest_serial)
        .def_rw("strongest", &Settings::strongest)
        .def_rw("keeps_model", &Settings::keeps_model)
        .def_rw("logs_proof", &Settings::logs_proof)
        .def_rw("keeps_brackets", &Settings::keeps_brackets)
        .def_rw("contrary", &Settings::contrary)
        .def_rw("eager", &Settings::eager);
    module.def("write_implicit_model", &write_implicit_model);
    using Self = BoundSession;
    nb::class_<Self>(module, "Session")
        .def(nb::init<const nb::list&, size_t, const Frames&, const Settings&, nb::object, Limits&, size_t>(),
             nb::arg("premises"), nb::arg("global_count"), nb::arg("frames"), nb::arg("settings"),
             nb::arg("oracle_factory").none(), nb::arg("limits"), nb::arg("supposed"), nb::keep_alive<1, 5>(),
             nb::keep_alive<1, 7>())
        .def("admit", &Self::admit)
        .def("add_premises",
             [](Self& self, const nb::list& premises, bool are_global) {
                 const SyntaxGraph graph = graph_of(premises);
                 without_gil([&] { self.session->add_premises(graph, are_global); });
             })
        .def("solve",
             [](Self& self, const Codes& assumptions) {
                 std::vector<Ref> formulas = self.formulas_of(assumptions);
                 return without_gil([&] { return self.session->solve(std::move(formulas)); }) == Answer::Sat;
             })
        .def("start",
             [](Self& self, const Codes& assumptions) {
                 std::vector<Ref> formulas = self.formulas_of(assumptions);
                 without_gil([&] { self.session->start(std::move(formulas)); });
             })
        .def("advance",
             [](Self& self, uint64_t work) -> std::optional<bool> {
                 const Answer answer = without_gil([&] { return self.session->advance(work); });
                 if (answer == Answer::Unknown) return std::nullopt;
                 return answer == Answer::Sat;
             })
        .def("core", [](const Self& self) { return self.session->core(); })
        .def("premises_used",
             [](const Self& self, size_t count) {
                 return premises_used(self.session->log(), self.session->refutation(), count);
             })
        .def("watch", [](Self& self, const Codes& formulas) { self.watched = self.formulas_of(formulas); })
        .def("true_watched",
             [](const Self& self, const Codes& flipped) {
                 return self.session->true_among(self.watched, self.formulas_of(flipped));
             })
        .def("write_proof", &Self::write_proof)
        .def("folded_skeleton", &Self::folded_skeleton)
        .def("join_team",
             [](Self& self, Sharing sharing, bool leads) {
                 return without_gil([&] { return self.session->portfolio().join_team(sharing, leads); });
             })
        .def("work_on", &Self::work_on)
        .def("best_splits",
             [](Self& self, size_t count) {
                 Codes codes;
                 for (Ref split : self.session->portfolio().search().best_splits(count))
                     codes.push_back(split.code);
                 return codes;
             })
        .def("take_lemmas",
             [](Self& self) { return bytes_of(self.session->portfolio().search().take_lemmas()); })
        .def("adopt_lemmas",
             [](Self& self, const nb::bytes& lemmas) {
                 const Parcel parcel = parcel_of(lemmas);
                 without_gil([&] { self.session->portfolio().search().adopt_lemmas(parcel); });
             })
        .def("write_cube_proof", &Self::write_cube_proof)
        .def("skeleton", &Self::skeleton, nb::arg("largest").none())
        .def("statistics", [](const Self& self) { return self.session->counts(); });
}

}  // namespace modalsat
