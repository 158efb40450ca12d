// One level as clauses.
#include <algorithm>
#include <map>
#include <unordered_map>

#include "elimination/elimination.hpp"

namespace modalsat {

using Role = LevelClauses::Role;

// A variable for each atom, and for each sign of any other formula one that implies it.
void Elimination::make_clauses(const Level& level, const Level* below) {
    clauses_ = {};
    for (Ref asked : level.optional) clauses_.add_variable(Role::Asked, asked);
    for (Ref modal : level.forbiddable) clauses_.add_variable(Role::Forbidden, modal);
    ++stamp_;
    for (Ref formula : level.closure) {
        const bool shares_variable = graph_.kind(formula) == Kind::Atom && stamps_[(~formula).code] == stamp_;
        stamps_[formula.code] = stamp_;
        literals_[formula.code] =
            shares_variable ? ~literals_[(~formula).code] : clauses_.add_variable(Role::Holds, formula);
    }
    ClauseList& clauses = clauses_.clauses;
    Literals options;
    for (Ref formula : level.forced) clauses.add({literals_[formula.code]});
    Variable selector = 0;
    for (Ref asked : level.optional) clauses.add({Literal::of(selector++, true), literals_[asked.code]});
    for (Ref modal : level.forbiddable) clauses.add({Literal::of(selector++, true), ~literals_[modal.code]});
    for (Ref formula : level.closure) {
        limits_.spend(40 + 20 * graph_.operands(formula).size());
        const Literal excuse = ~literals_[formula.code];
        if (formula == kBottom) {
            clauses.add({excuse});
        } else if (graph_.is_disjunction(formula)) {
            options.assign(1, excuse);
            for (Ref operand : graph_.operands(formula)) options.push_back(literals_[(~operand).code]);
            clauses.add(options);
        } else if (graph_.is_conjunction(formula)) {
            for (Ref operand : graph_.operands(formula)) clauses.add({excuse, literals_[operand.code]});
        } else if (graph_.is_box(formula)) {
            options.assign(1, excuse);
            rules_.for_each_own_option(formula,
                                       [&](Ref option) { options.push_back(literals_[option.code]); });
            if (options.size() > 1) clauses.add(options);
        }
    }
    clauses_.first_summary = clauses.size();
    if (below) add_lemmas(level, *below);
}

// A core is met by boxes alone, if there is a successor at all, or by boxes and one diamond.
void Elimination::add_lemmas(const Level& level, const Level& below) {
    // For one agent and one selector: a literal that the boxes which carry it imply, and its diamond's.
    struct Senders {
        Literal box = Literal::none(), diamond = Literal::none();
    };
    struct AgentSenders {
        std::unordered_map<Variable, Senders> by_selector;
        Literal any_diamond = Literal::none();
    };
    const auto implied_by = [&](Literal& summary, Ref modal, Role role, Ref request, Reach reach) {
        if (summary.is_none()) summary = clauses_.add_variable(role, request, reach);
        clauses_.clauses.add({~literals_[modal.code], summary});
    };
    std::map<Reach, AgentSenders> agents;
    for (Ref modal : level.closure) {
        if (graph_.kind(modal) != Kind::Box) continue;
        for (const bool beyond_sight : {false, true}) {
            if (beyond_sight && !rules_.speaks_of_cluster(modal)) continue;
            const Reach reach{graph_.agent(modal), beyond_sight};
            AgentSenders& agent = agents[reach];
            const auto send = [&](Ref request) {
                const auto found = std::lower_bound(below.optional.begin(), below.optional.end(), request);
                if (found == below.optional.end() || *found != request) return;
                Senders& senders = agent.by_selector[static_cast<Variable>(found - below.optional.begin())];
                implied_by(modal.negated() ? senders.diamond : senders.box, modal,
                           modal.negated() ? Role::Wanted : Role::Carried, request, reach);
            };
            if (modal.negated()) {
                implied_by(agent.any_diamond, modal, Role::AnyDiamond, kTop, reach);
                send(beyond_sight ? graph_.body(graph_.body(modal)) : graph_.body(modal));
            } else {
                rules_.carry(modal, beyond_sight, send);
            }
        }
    }
    Literals lemma;
    for (auto& [reach, senders] : agents) {
        const bool serial = graph_.frame(reach.agent).serial;
        auto selector = static_cast<Variable>(below.optional.size());
        for (Ref modal : below.forbiddable) {
            if (graph_.agent(modal) == graph_.converse(reach.agent))
                senders.by_selector[selector].box = ~literals_[rules_.demand_of(modal).code];
            ++selector;
        }
        for (const Literals& core : cores_) {
            limits_.spend(10 * (1 + core.size()));
            for (size_t by_diamond = 0; by_diamond <= core.size(); ++by_diamond) {
                lemma.clear();
                for (size_t at = 0; at < core.size() && lemma.size() == at; ++at) {
                    const Senders& of_request = senders.by_selector[core[at].index()];
                    const Literal sender = at == by_diamond ? of_request.diamond : of_request.box;
                    if (!sender.is_none()) lemma.push_back(~sender);
                }
                if (lemma.size() < core.size()) continue;
                Literal diamond = by_diamond < core.size() ? ~lemma[by_diamond] : Literal::none();
                if (diamond.is_none() && !serial) {
                    if ((diamond = senders.any_diamond).is_none()) continue;
                    lemma.push_back(~diamond);
                }
                clauses_.clauses.add(lemma);
                clauses_.lemmas.push_back({static_cast<size_t>(&core - cores_.data()), reach, diamond});
            }
        }
    }
}

}  // namespace modalsat
