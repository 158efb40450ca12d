// Every step that the search takes towards a refutation, in the terms of docs/proofs.md.
// Only at the end is it known which steps mattered, so they wait in memory until then.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "formula/normal_form.hpp"
#include "support/limits.hpp"

namespace modalsat {

using Step = uint32_t;
constexpr Step kNoStep = UINT32_MAX;

// Each value is the letter that starts the step's line.
enum class Inference : char {
    Local = 'l',
    Global = 'g',
    Axiom = 'x',
    Resolution = 'r',
    Modal = 'm',
    Cluster = 'f'
};

class ProofLog {
public:
    Step add(Inference inference, Span<Ref> clause, Span<Step> sources = {});
    // `diamond` is kTop where seriality gives the successor.
    Step add_modal(bool beyond_sight, Agent agent, Ref diamond, Step source, Span<Ref> clause);

    // Sends the steps that `refutation` rests on, a chunk at a time. The names are as they are to be written.
    void write(Step refutation, const NormalForm& graph, const std::vector<std::string>& atom_names,
               const std::vector<std::string>& agent_names, const std::function<void(std::string_view)>& send,
               Limits& limits) const;

private:
    struct Entry {
        Inference inference;
        uint32_t start;  // in `words_`: the clause, the sources, and for a modal step its agent and diamond
        uint32_t clause_size, source_count;
    };

    std::vector<Entry> entries_;
    std::vector<uint32_t> words_;
};

struct Proof {
    const ProofLog& log;
    Step refutation;
    const NormalForm& graph;
};

}  // namespace modalsat
