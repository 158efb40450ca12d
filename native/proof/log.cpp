#include "proof/log.hpp"

#include <charconv>

namespace modalsat {
namespace {

// A gigabyte. No checker in plain Python would get through more.
constexpr size_t kMostWords = size_t{1} << 28;
constexpr size_t kChunkBytes = 1 << 18;

class Lines {
public:
    Lines(const std::function<void(std::string_view)>& send, Limits& limits) : send_(send), limits_(limits) {}

    void start(char letter, uint32_t number) {
        text_ += letter;
        add(number);
    }
    void add(int64_t number) {
        char digits[24] = {' '};
        text_.append(digits, std::to_chars(digits + 1, digits + sizeof digits, number).ptr);
    }
    void add(const std::string& word) { (text_ += ' ') += word; }
    void end() {
        text_ += '\n';
        if (text_.size() >= kChunkBytes) flush();
    }
    void flush() {
        send_(text_);
        limits_.spend(text_.size());
        text_.clear();
    }

private:
    const std::function<void(std::string_view)>& send_;
    Limits& limits_;
    std::string text_;
};

}  // namespace

Step ProofLog::add(Inference inference, Span<Ref> clause, Span<Step> sources) {
    if (words_.size() + 4 * entries_.size() > kMostWords) throw LimitReached("the proof is too large");
    assert(
        std::all_of(sources.begin(), sources.end(), [&](Step source) { return source < entries_.size(); }));
    entries_.push_back({inference, static_cast<uint32_t>(words_.size()), static_cast<uint32_t>(clause.size()),
                        static_cast<uint32_t>(sources.size())});
    for (Ref formula : clause) words_.push_back(formula.code);
    words_.insert(words_.end(), sources.begin(), sources.end());
    return static_cast<Step>(entries_.size() - 1);
}

Step ProofLog::add_modal(bool beyond_sight, Agent agent, Ref diamond, Step source, Span<Ref> clause) {
    const Step step = add(beyond_sight ? Inference::Cluster : Inference::Modal, clause, {&source, 1});
    words_.insert(words_.end(), {agent, diamond.code});
    return step;
}

void ProofLog::write(Step refutation, const NormalForm& graph, const std::vector<std::string>& atom_names,
                     const std::vector<std::string>& agent_names,
                     const std::function<void(std::string_view)>& send, Limits& limits) const {
    // First 1 for what is used, then its number.
    std::vector<uint32_t> step_numbers(refutation + 1), variables(graph.size());
    step_numbers.back() = 1;
    for (Step step = refutation + 1; step-- > 0;) {
        if (step_numbers[step] == 0) continue;
        const Entry& entry = entries_[step];
        const uint32_t* word = words_.data() + entry.start;
        for (uint32_t at = 0; at < entry.clause_size; ++at) variables[Ref{*word++}.index()] = 1;
        for (uint32_t at = 0; at < entry.source_count; ++at) step_numbers[*word++] = 1;
        limits.spend(entry.clause_size + entry.source_count);
    }
    for (auto index = static_cast<uint32_t>(graph.size()); index-- > 0;) {
        if (variables[index] == 0) continue;
        for (Ref operand : graph.operands(Ref::of(index))) variables[operand.index()] = 1;
    }

    Lines lines(send, limits);
    const auto add_literal = [&](Ref formula) {
        lines.add((formula.negated() ? -1 : 1) * int64_t{variables[formula.index()]});
    };
    variables[0] = 1;
    for (uint32_t index = 1, count = 1; index < graph.size(); ++index) {
        if (variables[index] == 0) continue;
        const Ref node = Ref::of(index);
        const Kind kind = graph.kind(node);
        lines.start(kind == Kind::Atom ? 'a' : kind == Kind::And ? 'c' : 'b', variables[index] = ++count);
        if (kind != Kind::And) {
            lines.add(kind == Kind::Atom ? atom_names.at(graph.atom_number(node))
                                         : agent_names.at(graph.agent(node)));
        }
        for (Ref operand : graph.operands(node)) add_literal(operand);
        lines.end();
    }
    for (Step step = 0, count = 0; step <= refutation; ++step) {
        if (step_numbers[step] == 0) continue;
        const Entry& entry = entries_[step];
        const uint32_t *clause = words_.data() + entry.start, *sources = clause + entry.clause_size;
        lines.start(static_cast<char>(entry.inference), step_numbers[step] = ++count);
        if (entry.inference == Inference::Modal || entry.inference == Inference::Cluster) {
            lines.add(agent_names.at(sources[1]));
            add_literal({sources[2]});
        }
        for (uint32_t at = 0; at < entry.clause_size; ++at) add_literal({clause[at]});
        if (entry.source_count > 0 || entry.inference == Inference::Resolution) lines.add(0);
        for (uint32_t at = 0; at < entry.source_count; ++at) lines.add(step_numbers[sources[at]]);
        lines.end();
    }
    lines.flush();
}

}  // namespace modalsat
