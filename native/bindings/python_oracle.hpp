// Lets any object with the methods of modalsat.sat.Oracle stand in for the built-in solver.
#pragma once

#include "bindings/bindings.hpp"

namespace modalsat {

class PythonOracle final : public Oracle {
public:
    explicit PythonOracle(const nb::object& factory) {
        const nb::gil_scoped_acquire held;
        solver_ = factory();
    }
    ~PythonOracle() override {
        const nb::gil_scoped_acquire held;
        solver_.reset();
    }

    Variable new_variable() override {
        values_.resize(values_.size() + 2);
        return static_cast<Variable>(values_.size() / 2 - 1);
    }
    void add_definition(Literal guard, Span<Literal> options) override {
        add_lemma(options);
        unsent_.back().push_back(to_dimacs(~guard));
    }
    void add_lemma(Span<Literal> clause) override { unsent_.push_back(convert(clause)); }

    Answer solve(Span<Literal> assumptions, uint64_t) override {
        const nb::gil_scoped_acquire held;
        for (const auto& clause : unsent_) solver_.attr("add_clause")(clause);
        unsent_.clear();
        const bool satisfiable = nb::cast<bool>(solver_.attr("solve")(convert(assumptions)));
        const auto reply =
            nb::cast<std::vector<int32_t>>(solver_.attr(satisfiable ? "get_model" : "get_core")());
        core_.clear();
        // A variable that the solver has not seen is false.
        for (size_t code = 0; code < values_.size(); ++code) {
            values_[code] = code % 2 ? Value::True : Value::False;
        }
        for (int32_t number : reply) {
            const Literal literal = from_dimacs(number);
            if (literal.code >= values_.size()) continue;
            values_[literal.code] = Value::True;
            values_[(~literal).code] = Value::False;
            if (!satisfiable) core_.push_back(literal);
        }
        return satisfiable ? Answer::Sat : Answer::Unsat;
    }
    const Value* values() const override { return values_.data(); }
    Span<Literal> core() const override { return core_; }

private:
    static std::vector<int32_t> convert(Span<Literal> literals) {
        std::vector<int32_t> numbers;
        for (Literal literal : literals) numbers.push_back(to_dimacs(literal));
        return numbers;
    }

    nb::object solver_;
    std::vector<std::vector<int32_t>> unsent_;
    std::vector<Value> values_;
    std::vector<Literal> core_;
};

}  // namespace modalsat
