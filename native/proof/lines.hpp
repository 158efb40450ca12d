// Writes a certificate's text, a chunk at a time, with the formulas that it speaks of.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "formula/normal_form.hpp"
#include "support/limits.hpp"

namespace modalsat {

class Lines {
public:
    using Send = std::function<void(std::string_view)>;

    // The vocabulary has the names as they are to be written. An atom that the file has already defined is
    // spelt as its variable, with no quotes.
    Lines(Vocabulary spellings, Send send, Limits& limits)
        : spellings_(std::move(spellings)), send_(std::move(send)), limits_(limits) {}

    // Writes a definition of each marked node and of all below it. Returns the last of their numbers.
    uint32_t define(const NormalForm& graph, std::vector<uint32_t> marks, uint32_t last_number);

    void start(std::string_view word) { text_ += word; }
    void add(int64_t number);
    void add_word(std::string_view word) { (text_ += ' ') += word; }
    void add_agent(Agent agent) { add_word(spellings_.agents.at(agent)); }
    // It must have been defined.
    void add_formula(Ref formula) {
        add((formula.negated() ? -1 : 1) * int64_t{numbers_.at(formula.index())});
    }
    void end();
    void flush();

private:
    Vocabulary spellings_;
    Send send_;
    Limits& limits_;
    std::vector<uint32_t> numbers_;  // by node
    std::string text_;
};

}  // namespace modalsat
