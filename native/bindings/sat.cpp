#include <nanobind/stl/map.h>

#include "bindings/bindings.hpp"
#include "parser/dimacs.hpp"
#include "sat/solver.hpp"

namespace modalsat {
namespace {

// The built-in solver with DIMACS literals, which make their variables as they appear.
class SatSolver {
public:
    SatSolver(Limits& limits, bool counts, bool walks) : limits_(limits), solver_(limits, {counts, walks}) {}

    Solver& solver() { return solver_; }

    const std::vector<Literal>& convert(Span<int32_t> literals) {
        converted_.clear();
        for (int32_t literal : literals) {
            if (literal == 0 || literal > Dimacs::kMostVariables || literal < -Dimacs::kMostVariables) {
                throw nb::value_error("a literal must be a non-zero integer of at most 2**29");
            }
            converted_.push_back(from_dimacs(literal));
            grow_to(converted_.back().index() + 1);
        }
        return converted_;
    }

    void load(const Dimacs& dimacs) {
        for (size_t first = 0, at = 0; at < dimacs.literals.size(); ++at) {
            if (dimacs.literals[at] != 0) continue;
            solver_.add_clause(convert({&dimacs.literals[first], at - first}));
            limits_.spend(20 * (at + 1 - first));
            first = at + 1;
        }
    }

    std::optional<bool> solve(const std::vector<int32_t>& assumptions, std::optional<uint64_t> budget) {
        const std::vector<Literal>& literals = convert(assumptions);
        const Answer answer = without_gil(
            [&] { return solver_.solve(literals, budget ? limits_.work() + *budget : kNoBudget); });
        return answer == Answer::Unknown ? std::nullopt : std::optional(answer == Answer::Sat);
    }

    std::vector<int32_t> model() const {
        std::vector<int32_t> literals;
        for (Variable variable = 0; variable < solver_.variable_count(); ++variable) {
            literals.push_back(to_dimacs(
                Literal::of(variable, solver_.values()[Literal::of(variable).code] != Value::True)));
        }
        return literals;
    }

    std::vector<int32_t> core() const {
        std::vector<int32_t> literals;
        for (Literal literal : solver_.core()) literals.push_back(to_dimacs(literal));
        return literals;
    }

private:
    void grow_to(size_t variables) {
        if (variables <= solver_.variable_count()) return;
        constexpr double kBytesPerVariable = 200;
        limits_.reserve(kBytesPerVariable * static_cast<double>(variables - solver_.variable_count()));
        while (solver_.variable_count() < variables) {
            solver_.new_variable();
            limits_.spend(40);
        }
    }

    Limits& limits_;
    Solver solver_;
    std::vector<Literal> converted_;
};

}  // namespace

void bind_sat(nb::module_& module) {
    using Literals = std::vector<int32_t>;
    nb::class_<SatSolver>(module, "SatSolver")
        .def(nb::init<Limits&, bool, bool>(), nb::arg("limits"), nb::arg("counts") = true,
             nb::arg("walks") = false, nb::keep_alive<1, 2>())
        .def("add_clause",
             [](SatSolver& self, const Literals& clause) { self.solver().add_clause(self.convert(clause)); })
        .def("add_lemma",
             [](SatSolver& self, const Literals& clause) { self.solver().add_lemma(self.convert(clause)); })
        .def("add_definition",
             [](SatSolver& self, int32_t guard, const Literals& options) {
                 const Literal converted_guard = self.convert({&guard, 1})[0];
                 self.solver().add_definition(converted_guard, self.convert(options));
             })
        .def("load", &SatSolver::load, nb::call_guard<nb::gil_scoped_release>())
        .def("solve", &SatSolver::solve, nb::arg("assumptions") = Literals{}, nb::arg("budget") = nb::none())
        .def("get_model", &SatSolver::model)
        .def("get_core", &SatSolver::core)
        .def("statistics", [](SatSolver& self) {
            const SolverStatistics& counts = self.solver().statistics();
            return std::map<std::string, uint64_t>{
                {"conflicts", counts.conflicts},       {"decisions", counts.decisions},
                {"restarts", counts.restarts},         {"reductions", counts.reductions},
                {"strengthened", counts.strengthened}, {"walks", counts.walks}};
        });
}

}  // namespace modalsat
