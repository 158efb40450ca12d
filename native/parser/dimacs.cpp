#include "parser/dimacs.hpp"

#include <algorithm>
#include <charconv>
#include <cstdlib>

namespace modalsat {
namespace {

constexpr const char* kTooManyVariables = "there may be at most 536870912 variables";

bool is_space(char character) { return character == ' ' || (character >= '\t' && character <= '\r'); }

class Words {
public:
    explicit Words(std::string_view text) : text_(text) {}

    // Empty at the end of the text.
    std::string_view next() {
        for (start_ = end_; start_ < text_.size() && is_space(text_[start_]);) ++start_;
        for (end_ = start_; end_ < text_.size() && !is_space(text_[end_]);) ++end_;
        return text_.substr(start_, end_ - start_);
    }
    void skip_line() { end_ = std::min(text_.find('\n', start_), text_.size()); }
    [[noreturn]] void fail(const char* message) const { throw DimacsFault{start_, message}; }

    int64_t number(std::string_view word, const char* expectation) const {
        int64_t value = 0;
        const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
        if (error == std::errc::result_out_of_range) fail("this number is too large");
        if (error != std::errc() || end != word.data() + word.size()) fail(expectation);
        return value;
    }

private:
    std::string_view text_;
    size_t start_ = 0, end_ = 0;
};

void read_header(Words& words, Dimacs& dimacs) {
    constexpr const char* kShape = "expected a header of the form 'p cnf VARIABLES CLAUSES'";
    if (dimacs.declared_variables || !dimacs.literals.empty()) {
        words.fail("the header must come once, before the clauses");
    }
    if (words.next() != "cnf") words.fail(kShape);
    for (std::optional<int64_t>* count : {&dimacs.declared_variables, &dimacs.declared_clauses}) {
        *count = words.number(words.next(), kShape);
        if (**count < 0) words.fail(kShape);
        if (count == &dimacs.declared_variables && **count > Dimacs::kMostVariables) {
            words.fail(kTooManyVariables);
        }
    }
}

}  // namespace

Dimacs read_dimacs(std::string_view text, Limits& limits) {
    Dimacs dimacs;
    Words words(text);
    // SATLIB's files close with '%'.
    for (std::string_view word = words.next(); !word.empty() && word[0] != '%'; word = words.next()) {
        limits.spend(8);
        if (word[0] == 'c') {
            words.skip_line();
        } else if (word == "p") {
            read_header(words, dimacs);
        } else {
            const int64_t literal = words.number(word, "expected a literal, or 0 to end the clause");
            if (literal > Dimacs::kMostVariables || literal < -Dimacs::kMostVariables) {
                words.fail(kTooManyVariables);
            }
            dimacs.literals.push_back(static_cast<int32_t>(literal));
            dimacs.highest_variable = std::max(dimacs.highest_variable, std::abs(dimacs.literals.back()));
            dimacs.clause_count += literal == 0;
        }
    }
    if (!dimacs.declared_variables && dimacs.literals.empty()) words.fail("expected a header or a clause");
    if (!dimacs.literals.empty() && dimacs.literals.back() != 0) {
        dimacs.last_clause_unterminated = true;
        dimacs.literals.push_back(0);
        ++dimacs.clause_count;
    }
    return dimacs;
}

}  // namespace modalsat
