// Runs Lark's LALR tables over a text, sharing subformulas as it reads them.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "formula/syntax.hpp"
#include "parser/grammar.hpp"
#include "support/limits.hpp"

namespace modalsat {

// A statement around formulas, such as a labelled premise. Its meaning is left to the Python reader.
struct Record {
    struct Child {
        size_t start, end;
        std::optional<uint32_t> root;  // into SyntaxGraph::roots, where the child is a formula
    };
    const char* alias;
    size_t start, end;
    std::vector<Child> children;
};

// The graph's names are spellings: an atom's text, or a modal operator's with its agent.
struct ParsedText {
    SyntaxGraph graph;
    std::vector<bool> names_an_agent;
    std::vector<Record> records;
};

struct SyntaxFault {
    size_t start, end;  // of the token that does not fit; equal where no token starts there
    size_t previous_end;
    std::vector<const char*> expected;
    std::optional<size_t> open_bracket;
    bool too_deep = false;
};

// Throws SyntaxFault. Offsets are in bytes. `max_depth` bounds the parser's stack.
ParsedText parse_text(const Grammar& grammar, std::string_view text, size_t start, size_t max_depth,
                      Limits& limits);

}  // namespace modalsat
