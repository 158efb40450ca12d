#include "explain/rotation.hpp"

#include <stdexcept>

#include "explain/valuation.hpp"

namespace modalsat {
namespace {

using namespace tuning;

using Flip = std::vector<Claim>;  // one false literal, in the worlds where it is to become true

// The one premise that the model falsifies, and where its conjuncts fail.
struct Fault {
    uint32_t premise;
    std::vector<Claim> conjuncts;
};

class Rotation {
public:
    Rotation(const NormalForm& graph, Span<Ref> premises, const std::vector<bool>& is_global,
             const KripkeModel& model, Limits& limits)
        : graph_(graph),
          is_global_(is_global),
          limits_(limits),
          valuation_(graph, model, limits),
          owners_(2 * graph.size()),
          users_(2 * graph.size()),
          has_failed_(2 * graph.size()) {
        index_premises(premises);
        size_t size = graph.size() + graph.edge_count() + model.true_atoms.size();
        for (const KripkeModel::ByWorld& relation : model.successors) {
            KripkeModel::ByWorld& reversed = predecessors_.emplace_back(relation.size());
            for (uint32_t world = 0; world < relation.size(); ++world) {
                for (uint32_t successor : relation[world]) reversed[successor].push_back(world);
                size += relation[world].size();
            }
        }
        work_limit_ = limits.work() + kRotationWorkPerEdge * size;
    }

    // Depth first, undoing each flip on the way back. It passes through premises that are decided too, since
    // others may lie behind them.
    std::vector<uint32_t> run(Ref falsified, size_t world_count, size_t undecided) {
        struct Visit {
            Flip reached_by;
            Fault fault;
            std::vector<Flip> untried;
        };
        std::vector<uint32_t> necessary;
        std::vector<Visit> path;
        std::vector<bool> is_found(undecided);
        const auto visit = [&](Flip flip, Fault fault) {
            if (fault.premise < undecided && !is_found[fault.premise]) {
                is_found[fault.premise] = true;
                necessary.push_back(fault.premise);
            }
            for (Claim conjunct : fault.conjuncts) has_failed_[conjunct.formula.code] = true;
            std::vector<Flip> flips = flips_against(fault);
            path.push_back({std::move(flip), std::move(fault), std::move(flips)});
        };
        visit({}, first_fault(falsified, world_count));
        while (!path.empty() && limits_.work() < work_limit_) {
            Visit& last = path.back();
            if (last.untried.empty()) {
                valuation_.flip(last.reached_by);
                path.pop_back();
                continue;
            }
            Flip flip = std::move(last.untried.back());
            last.untried.pop_back();
            valuation_.flip(flip);
            if (std::optional<Fault> fault = fault_after(flip, last.fault)) {
                visit(std::move(flip), std::move(*fault));
            } else {
                valuation_.flip(flip);
            }
        }
        return necessary;
    }

private:
    Span<Ref> conjuncts(const Ref& premise) const {
        return graph_.is_conjunction(premise) ? graph_.operands(premise) : Span(&premise, 1);
    }

    void index_premises(Span<Ref> premises) {
        for (uint32_t at = 0; at < premises.size(); ++at) {
            for (Ref conjunct : conjuncts(premises[at])) owners_[conjunct.code].push_back(at);
        }
        for (auto code = static_cast<uint32_t>(users_.size()); code-- > 0;) {
            const Ref user{code};
            if (owners_[code].empty() && users_[code].empty()) continue;
            for (Ref operand : graph_.operands(user))
                users_[operand.negated_if(user.negated()).code].push_back(user);
        }
    }

    Fault first_fault(Ref premise, size_t world_count) {
        Fault fault{0, {}};
        for (uint32_t world = 0; world < (is_global_[0] ? world_count : 1); ++world) {
            for (Ref conjunct : conjuncts(premise)) {
                if (!valuation_.holds({conjunct, world})) fault.conjuncts.push_back({conjunct, world});
            }
        }
        if (fault.conjuncts.empty()) throw std::logic_error("a model satisfies premises that were refuted");
        return fault;
    }

    // Each false literal that the fault rests on: in all the worlds where it does so, and in each alone.
    std::vector<Flip> flips_against(const Fault& fault) {
        std::map<Ref, Flip> by_literal;
        std::unordered_set<uint64_t> seen;
        for (std::vector<Claim> pending = fault.conjuncts; !pending.empty();) {
            const Claim claim = pending.back();
            pending.pop_back();
            limits_.spend(kWorkPerClaim);
            if (!seen.insert(claim.key()).second || valuation_.holds(claim)) continue;
            if (graph_.kind(claim.formula) == Kind::Atom) by_literal[claim.formula].push_back(claim);
            for (size_t at = 0; at < valuation_.part_count(claim); ++at)
                pending.push_back(valuation_.part(claim, at));
        }
        std::vector<Flip> flips;
        for (auto& [literal, everywhere] : by_literal) {
            for (Claim claim : everywhere.size() > 1 ? Span(everywhere) : Span<Claim>())
                flips.push_back({claim});
            flips.push_back(std::move(everywhere));
        }
        return flips;
    }

    // Nothing unless just one premise is false now, in conjuncts that have not failed before. In negation
    // normal form, a formula that has become false has a part that has, so climbing from the flip finds all.
    std::optional<Fault> fault_after(const Flip& flip, const Fault& before) {
        std::optional<Fault> fault;
        std::unordered_set<uint64_t> seen;
        std::vector<Claim> pending = before.conjuncts;
        for (Claim literal : flip) pending.push_back({~literal.formula, literal.world});
        for (size_t next = 0; next < pending.size(); ++next) {
            const Claim claim = pending[next];
            if (!seen.insert(claim.key()).second || valuation_.holds(claim)) continue;
            for (uint32_t owner : owners_[claim.formula.code]) {
                if (!is_global_[owner] && claim.world != 0) continue;
                if (has_failed_[claim.formula.code] || (fault && fault->premise != owner))
                    return std::nullopt;
                if (!fault) fault = Fault{owner, {}};
                fault->conjuncts.push_back(claim);
            }
            add_users(claim, pending);
        }
        if (!fault) throw std::logic_error("a model satisfies premises that were refuted");
        return fault;
    }

    void add_users(Claim claim, std::vector<Claim>& claims) {
        const size_t before = claims.size();
        for (Ref user : users_[claim.formula.code]) {
            const bool is_modal = graph_.kind(user) == Kind::Box;
            for (uint32_t world :
                 is_modal ? Span(predecessors_[graph_.agent(user)][claim.world]) : Span(&claim.world, 1))
                claims.push_back({user, world});
        }
        limits_.spend(kWorkPerClaim * (1 + claims.size() - before));
    }

    const NormalForm& graph_;
    const std::vector<bool>& is_global_;
    Limits& limits_;
    Valuation valuation_;
    std::vector<std::vector<uint32_t>>
        owners_;                           // by a formula's code: the premises that have it as a conjunct
    std::vector<std::vector<Ref>> users_;  // likewise: the formulas in premises that have it as a part
    std::vector<KripkeModel::ByWorld> predecessors_;
    std::vector<bool> has_failed_;  // by a conjunct's code
    uint64_t work_limit_ = 0;
};

}  // namespace

std::vector<uint32_t> rotate(const NormalForm& graph, Span<Ref> premises, const std::vector<bool>& is_global,
                             size_t undecided, const KripkeModel& model, Limits& limits) {
    return Rotation(graph, premises, is_global, model, limits)
        .run(premises[0], model.true_atoms.size(), undecided);
}

}  // namespace modalsat
