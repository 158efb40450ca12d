#include "proof/lines.hpp"

#include <charconv>

namespace modalsat {

constexpr size_t kChunkBytes = 1 << 18;

uint32_t Lines::define(const NormalForm& graph, std::vector<uint32_t> marks, uint32_t last_number) {
    numbers_ = std::move(marks);
    for (auto index = static_cast<uint32_t>(graph.size()); index-- > 0;) {
        if (numbers_[index] == 0) continue;
        for (Ref operand : graph.operands(Ref::of(index))) numbers_[operand.index()] = 1;
    }
    numbers_[0] = 1;
    for (uint32_t index = 1; index < graph.size(); ++index) {
        if (numbers_[index] == 0) continue;
        const Ref node = Ref::of(index);
        const Kind kind = graph.kind(node);
        if (kind == Kind::Atom && spellings_.atoms.at(graph.atom_number(node))[0] != '"') {
            numbers_[index] = static_cast<uint32_t>(std::stoul(spellings_.atoms[graph.atom_number(node)]));
            continue;
        }
        start(kind == Kind::Atom ? "a" : kind == Kind::And ? "c" : "b");
        add(numbers_[index] = ++last_number);
        if (kind == Kind::Atom) add_word(spellings_.atoms.at(graph.atom_number(node)));
        if (kind == Kind::Box) add_agent(graph.agent(node));
        for (Ref operand : graph.operands(node)) add_formula(operand);
        end();
    }
    return last_number;
}

void Lines::add(int64_t number) {
    char digits[24] = {' '};
    text_.append(digits, std::to_chars(digits + 1, digits + sizeof digits, number).ptr);
}

void Lines::end() {
    text_ += '\n';
    if (text_.size() >= kChunkBytes) flush();
}

void Lines::flush() {
    send_(text_);
    limits_.spend(text_.size());
    text_.clear();
}

}  // namespace modalsat
