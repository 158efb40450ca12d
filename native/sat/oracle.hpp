// What the world-by-world search asks of a SAT solver. The built-in solver and PySAT both serve it.
#pragma once

#include <cstdint>
#include <map>
#include <stdexcept>
#include <string_view>

#include "support/literal.hpp"
#include "support/span.hpp"

namespace modalsat {

using Variable = uint32_t;
using Literal = Signed<struct SatTag>;

enum class Answer : uint8_t { Unknown, Sat, Unsat };
enum class Value : int8_t { False = -1, Unassigned = 0, True = 1 };

constexpr uint64_t kNoBudget = UINT64_MAX;

// What --stats shows. The keys are string literals.
using Counts = std::map<std::string_view, uint64_t>;

class Tracer;

// Definitions and lemmas are clauses that a model may leave open, which lets a solver stop once the
// cone of the assumptions is assigned. An oracle is free to treat both as ordinary clauses.
class Oracle {
public:
    virtual ~Oracle() = default;

    // From the first clause on, reports how each is derived. Only the built-in solver can.
    virtual void trace_with(Tracer&) { throw std::logic_error("this SAT solver cannot write proofs"); }

    virtual Variable new_variable() = 0;
    // The clause (~guard | options). A model in which the guard is true makes an option true.
    // Earlier options are preferred.
    virtual void add_definition(Literal guard, Span<Literal> options) = 0;
    // Likewise, but a solver need not conclude from a false option that the guard is false. Among very many
    // rules, that would reach far more of them than the call needs.
    virtual void add_rule(Literal guard, Span<Literal> options) { add_definition(guard, options); }
    // A clause that no model falsifies. One of a single literal is true in every model.
    virtual void add_lemma(Span<Literal> clause) = 0;
    // A solver that is one of a team may pass this clause on to the others.
    virtual void offer_lemma(Span<Literal>) {}

    // Gives Unknown once Limits::work() passes `work_limit`; calling again carries on.
    virtual Answer solve(Span<Literal> assumptions, uint64_t work_limit) = 0;
    // After Sat, until the next change: the value of each literal, by its code.
    virtual const Value* values() const = 0;
    // After Unsat: assumptions that contradict the clauses.
    virtual Span<Literal> core() const = 0;
    virtual void add_counts(Counts&) const {}
};

}  // namespace modalsat
