// Formulas as they were written, with equal subformulas shared and negation as a bit.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "support/intern_table.hpp"
#include "support/literal.hpp"

namespace modalsat {

// The values are those of modalsat.modal.graph.Operator.
// DoubleNegation has Top as its first operand. Only intuitionistic logic can tell it from its second.
enum class Operator : uint8_t {
    Top,
    Atom,
    And,
    Or,
    Implies,
    Iff,
    Box,
    Diamond,
    Announcement,
    DoubleNegation
};

// A modality that is more than one agent's, such as a converse, has a name that starts with this prime.
constexpr std::string_view kCompoundMark = "\xe2\x80\xb2";

using SyntaxRef = Signed<struct SyntaxTag>;
constexpr SyntaxRef kSyntaxTop = SyntaxRef::of(0);

constexpr bool is_modal(Operator op) { return op == Operator::Box || op == Operator::Diamond; }
constexpr bool is_binary(Operator op) { return op >= Operator::And && !is_modal(op); }
constexpr bool makes_double_negation(SyntaxRef operand) { return operand.negated() && operand.index() != 0; }
constexpr bool has_name(Operator op) { return op == Operator::Atom || is_modal(op); }

// Atom: `first` is its name. Box, Diamond: `first` is the agent's name and `second` the body.
// Binary operators: both are operands.
struct SyntaxNode {
    Operator op = Operator::Top;
    uint32_t first = 0;
    uint32_t second = 0;

    SyntaxRef left() const { return {first}; }
    SyntaxRef right() const { return {second}; }
    SyntaxRef body() const { return {second}; }
    uint32_t newest_operand() const { return (is_binary(op) && first > second ? first : second) / 2; }
    uint64_t hash() const { return mix_hash(mix_hash(uint64_t(op), uint64_t(first) << 32 | second), 0); }
    // As good for chained buckets, and the nodes of a long chain fall into neighbouring ones.
    uint64_t local_hash() const {
        const uint32_t shift = 2 * newest_operand();
        const bool shift_first = is_binary(op) && first > second;
        return newest_operand() +
               SyntaxNode{op, first - (shift_first ? shift : 0), second - (shift_first ? 0 : shift)}.hash();
    }
    bool operator==(const SyntaxNode& other) const {
        return op == other.op && first == other.first && second == other.second;
    }
};

// A self-contained graph that needs no lock. Node 0 is Top, and operands come before their users.
struct SyntaxGraph {
    std::vector<SyntaxNode> nodes{SyntaxNode{}};
    std::vector<std::string> names;
    std::vector<SyntaxRef> roots;
};

}  // namespace modalsat
