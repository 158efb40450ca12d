// Splits UTF-8 text into the longest tokens that a grammar's automaton accepts.
#pragma once

#include <algorithm>
#include <string_view>

#include "parser/grammar.hpp"

namespace modalsat {

struct Token {
    int16_t terminal;  // Grammar::kNoTerminal for text that is no token
    size_t start, end;
};

// The first token at or after `position` that the grammar does not ignore. `accepted` is one of the
// grammar's two tables of that name.
inline Token next_token(const Grammar& grammar, const int16_t* accepted, std::string_view text,
                        size_t position) {
    const auto byte_at = [&](size_t at) { return static_cast<uint8_t>(text[at]); };
    const auto read_wide_class = [&](size_t& at) {
        const uint8_t lead = byte_at(at++);
        int continuations = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
        uint32_t code_point = lead & (0x3F >> continuations);
        for (; continuations > 0 && at < text.size(); --continuations) {
            code_point = code_point << 6 | (byte_at(at++) & 0x3F);
        }
        const auto after =
            std::upper_bound(grammar.ranges.begin(), grammar.ranges.end(), code_point,
                             [](uint32_t point, const CharacterRange& range) { return point < range.first; });
        return (after - 1)->character_class;
    };
    while (position < text.size()) {
        // Every grammar ignores spaces, and they are the commonest token by far.
        if (text[position] == ' ') {
            ++position;
            continue;
        }
        Token token{Grammar::kNoTerminal, position, position};
        uint32_t state = 1;
        for (size_t at = position; at < text.size();) {
            const uint8_t character_class =
                byte_at(at) < 0x80 ? grammar.ascii_classes[byte_at(at++)] : read_wide_class(at);
            state = grammar.transitions[state * grammar.class_count + character_class];
            if (state == 0) break;
            if (accepted[state] != Grammar::kNoTerminal) {
                token.terminal = accepted[state];
                token.end = at;
                if (state >= grammar.first_last_state) break;
            }
        }
        if (!grammar.has(token.terminal, kIgnored)) return token;
        position = token.end;
    }
    return {Grammar::kEndOfInput, text.size(), text.size()};
}

}  // namespace modalsat
