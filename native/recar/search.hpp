// RECAR, world by world.
//
// The oracle proposes one world (the under-approximation). Each diamond that it needs is served by a
// world that exists (the over-approximation) or by a recursive call. A call that fails gives a core,
// which becomes a lemma about the caller's boxes and diamonds (the refinement).
//
// Between two steps, every call above the current one has a world, whose first `served` obligations have
// living worlds. Every lemma is a theorem, given the global premises, so none is ever taken back.
#pragma once

#include "core/method.hpp"
#include "recar/justification.hpp"
#include "recar/layer.hpp"
#include "recar/world_index.hpp"
#include "sat/sharing.hpp"

namespace modalsat {

class Search final : public Method {
public:
    // It is started on the question. The context must outlive it.
    Search(const Question& question, const Context& context);

    // The formula holds in the root world from now on. The graph may have grown since the last call.
    void add_premise(Ref formula);
    // Likewise in every world. The lemmas stay, and so do the worlds unless one might break a new premise.
    void add_global_premises(Span<Ref> premises);
    // Starts on a root world where these assumptions hold too. All that was learnt is kept.
    void start(Span<Ref> assumptions);
    // From now on, a call first tries a world that sees only itself. The search starts again at the root.
    void enable_single_worlds();

    Answer run(uint64_t work_limit) override;
    bool is_promising() const override;
    std::vector<size_t> core() const override;
    Step refutation() const override { return layers_[0]->refutation(); }
    // It may be called before the search has answered, if the question is known to be satisfiable.
    std::optional<SkeletonModel> model(size_t largest) override;
    // Likewise, with free atoms left open. Nothing if there can be none.
    std::optional<SkeletonModel> folded_model(size_t largest);
    void add_counts(Counts& counts) const override;
    // After Sat: the root's true atoms, and the boxes and diamonds that it needs.
    const std::vector<Ref>& root_facts() const { return root_facts_; }

    // teamwork.cpp. The search must use the built-in solver.
    void join_team(Sharing sharing);
    // Assumes the cube in the root, or carries on if it does already. Each variant takes another course.
    void turn_to(Span<Ref> cube, uint32_t variant);
    Parcel take_lemmas();
    void adopt_lemmas(Span<uint32_t> parcel);
    // Atoms and boxes of the root, the best first. There are none while the root has had no conflict.
    std::vector<Ref> best_splits(size_t count);
    // Like `refutation`, but its clause has exactly the core's literals, in their order.
    Step denial_of_core() const;

private:
    struct Statistics {
        uint64_t sat_calls = 0, recursive_calls = 0, worlds = 0, reused_worlds = 0, refinements = 0,
                 single_worlds = 0, free_literals = 0, diamonds_put_off = 0, restrictions = 0;
    };
    struct Failure {
        uint32_t refinement = 0, depth = 0;
    };
    // A successor that a world must have.
    struct Obligation {
        Agent agent;
        bool beyond_sight;
        Ref diamond;  // kTop where only seriality asks for it
        Ref body;
        uint32_t rank;  // the order in which the world came to need it
        bool is_supported = true, breaks_clause = false;
    };
    // To the set of support.
    struct Restriction {
        bool may_begin = false;
        uint64_t allowance = 0;  // of unsupported calls, before it begins
        uint64_t first_call = 0, unsupported_calls = 0, last_call = 0;
        World first_world = kNoWorld;  // none while the search is unrestricted
    };
    // Whether the caller of the last sibling group that asked meets some demands.
    class Verdict {
    public:
        template <class Judge>
        bool of(uint64_t sibling_group, Judge judge) {
            if (code_ / 2 != sibling_group) code_ = 2 * sibling_group + judge();
            return code_ & 1;
        }

    private:
        uint64_t code_ = 0;
    };
    // A world's part of the pool.
    struct Demands {
        size_t first = 0, count = 0;
        Verdict verdict = {};
    };
    // One recursive call. They live on the heap, since formulas nest deeper than the machine's stack.
    // With T or 4 its lists are as long as the path is deep, so it keeps none that can be worked out again.
    struct Call {
        std::vector<Ref> forbidden;  // modal formulas whose demands the caller's world does not meet
        Agent entered_by = kNoAgent;
        bool is_new = true, has_world = false;
        uint64_t worlds_before = 0;

        World world = kNoWorld;     // its number, once it is in the index
        World rests_on = kNoWorld;  // the oldest unfinished world that it or a descendant has reused
        std::vector<Ref> boxes, demands;
        std::vector<Ref> truths;  // until it is in the index
        std::vector<Ref>
            free_literals;  // of its request: those that neither it nor a successor so far relies on
        std::vector<Obligation> obligations;
        size_t served = 0;
        bool has_defined_siblings = false;
        SkeletonWorld content;

        // Shared by consecutive obligations of one agent.
        std::vector<WorldIndex::Property> carried;  // how it is entered, then the formulas
        std::vector<WorldIndex::Block> candidates;  // the worlds that have all that is carried
        uint64_t sibling_group = 0, carried_hash = 0;
        bool carries_contradiction = false;
        World candidates_as_of = 0;
        bool candidates_complete = true;
    };

    // search.cpp
    void extend();
    bool can_free_atoms() const { return may_free_atoms_ && rules_.has_carriers() && !loops_; }
    bool frees_atoms() const;
    void return_to_root();
    std::unique_ptr<Layer> make_layer(Sight sight);
    Layer& layer_at(size_t depth);
    void list_request();
    Answer propose_world(Call& call, uint64_t work_limit);
    void define_siblings(Call& caller, Layer& layer);
    void adopt_world(Call& call, Layer& layer, uint64_t work_before);
    bool forbid_unmet_demands(Call& call);
    void descend();
    void finish_world();
    void serve(Call& call, World world);
    // obligations.cpp
    void list_obligations(Call& call);
    void measure_modal_depths();
    void mark_clause_breakers(std::vector<Obligation>& obligations);
    void order(std::vector<Obligation>& obligations);
    bool put_off_slow_diamond();
    // findings.cpp
    std::optional<SkeletonModel> recorded_model(size_t largest, bool is_folded);
    void forget_worlds();
    void record_afresh(size_t largest, bool is_folded);
    void record_edge(Call& call, const Obligation& obligation, World world);
    void record_world(Call& call);
    // set_of_support.cpp
    bool is_restricted() const { return restriction_.first_world != kNoWorld; }
    void mark_support(std::vector<Obligation>& obligations);
    bool switch_restriction(const Obligation& next);
    void lift_restriction();
    void allow_restriction();
    void forbid_restriction();
    // single_world.cpp
    bool try_single_world(Call& call);
    // teamwork.cpp
    void enrol(Layer& layer) const;
    // refine.cpp
    void refine();
    // reuse.cpp
    WorldIndex::Property entry_property(Agent entered_by) const;
    static WorldIndex::Property property_of(Ref formula) { return 2 * formula.code; }
    static Ref formula_of(WorldIndex::Property property) { return {property / 2}; }
    void prepare_siblings(Call& call);
    World find_existing(Call& call);
    uint64_t request_hash(const Call& caller) const;
    World same_request(const Call& caller);
    World look_up(Call& call, size_t horizon);
    void update_candidates(Call& call);
    bool meets_demands(const Call& caller, Agent agent, World world);
    World pick_from(const std::vector<WorldIndex::Block>& blocks, const Call& caller, Agent agent);
    void publish(Call& call, Span<Ref> truths);
    void settle(Call& call);
    void retract(Call& call);
    bool is_tentative(World world) const {
        return loops_ && (tentative_[world / 64] & WorldIndex::bit_of(world));
    }

    std::shared_ptr<NormalForm> shared_graph_;
    NormalForm& graph_;
    ModalRules rules_;
    GlobalPremises global_premises_;
    const Context& context_;
    Limits& limits_;
    std::shared_ptr<Ledger> ledger_;
    bool may_free_atoms_, loops_ = false, has_answered_ = false;
    bool completes_worlds_ = false;  // whether the last one was evaluated in full
    size_t known_nodes_ = 0;

    std::vector<std::unique_ptr<Layer>> layers_;
    size_t inner_layer_count_ = tuning::kMostLayers;
    std::unique_ptr<Layer> single_layer_;
    uint32_t single_pause_ = 0, calls_until_single_try_ = 0;
    std::vector<Call> calls_;
    size_t depth_ = 0, deepest_ = 0;
    Justification needs_;
    std::vector<Failure> last_failure_;         // by node, of its diamond
    std::vector<uint32_t> modal_depths_;        // by node, where there are several agents
    std::vector<uint64_t> last_crossing_;       // by agent: the last recursive call through it
    uint64_t patience_ = 0, next_look_at_ = 0;  // in worlds
    size_t put_off_in_a_row_ = 0;
    Restriction restriction_;
    std::vector<uint8_t> has_support_;  // by agent, while a world is marked
    std::vector<Literal> assumptions_;
    std::vector<Ref> root_request_, request_, core_, lemma_, root_facts_;
    std::vector<uint8_t> in_core_;

    WorldIndex index_;
    std::vector<WorldIndex::Block> matches_;
    std::vector<WorldIndex::Property> properties_;
    // By the hash of its request, the last world that was made for it. It reaches past the look-up's horizon.
    std::unordered_map<uint64_t, World> made_for_;
    // Where paths loop, a world is in the index from its start, and is tentative until all that it
    // rests on has finished.
    std::vector<uint64_t> tentative_;  // a bit for each world
    std::vector<World> tentative_stack_;
    std::vector<Ref> demand_pool_;   // each world's modal formulas that make demands
    std::vector<Demands> demands_;   // by world
    std::vector<Verdict> verdicts_;  // by modal formula
    uint64_t sibling_groups_ = 0;

    std::optional<Sharing> sharing_;
    size_t common_nodes_ = 0;  // those that the whole team has
    uint32_t variant_ = 0;

    std::optional<Skeleton> skeleton_;
    Statistics statistics_, statistics_at_start_;
};

}  // namespace modalsat
