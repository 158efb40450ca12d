#include "elimination/elimination.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>
#include <utility>

namespace modalsat {
namespace {

using namespace tuning;

void sort_uniquely(std::vector<Ref>& refs) {
    std::sort(refs.begin(), refs.end());
    refs.erase(std::unique(refs.begin(), refs.end()), refs.end());
}

bool contains(const std::vector<Ref>& sorted, Ref ref) {
    return std::binary_search(sorted.begin(), sorted.end(), ref);
}

}  // namespace

std::unique_ptr<Method> Elimination::make(const Question& question, const Context& context) {
    return std::make_unique<Elimination>(question, context.limits);
}

Elimination::Elimination(const Question& question, Limits& limits)
    : shared_graph_(question.graph),
      graph_(*question.graph),
      rules_(*question.graph),
      everywhere_(question.everywhere),
      limits_(limits),
      levels_(1) {
    levels_[0].forced = question.formulas();
    for (size_t at = 0; at < question.assumptions.size(); ++at) every_assumption_.push_back(at);
}

Answer Elimination::run(uint64_t work_limit) {
    if (stamps_.empty()) {
        rules_.extend();
        loops_ = rules_.may_loop() || !everywhere_.empty();
        stamps_.resize(2 * graph_.size());
        literals_.resize(2 * graph_.size());
        if (rules_.makes_demands()) list_demands();
        close(levels_[0]);
    }
    while (!gave_up_ && limits_.work() < work_limit) {
        if (!planned_) {
            planned_ = !plan_next_level();
            current_ = levels_.size() - 1;
            gave_up_ = planned_size_ > kMostPlannedFormulas;
        } else if (root_solver_) {
            return answer_ = root_solver_->solve({}, work_limit);
        } else if (current_ == 0) {
            start_root();
        } else if (!projection_) {
            start_projection();
        } else if (projection_->eliminate(std::min(work_limit, limits_.work() + kMostLiterals))) {
            finish_projection();
        } else {
            gave_up_ = projection_->literal_count() > kMostLiterals;
        }
    }
    return Answer::Unknown;
}

void Elimination::list_demands() {
    Level all = levels_[0];
    for (size_t known = SIZE_MAX; known != demands_.size();) {
        known = demands_.size();
        close(all, true);
        for (Ref formula : all.closure) {
            const Ref demand = graph_.kind(formula) == Kind::Box ? rules_.demand_of(formula) : Ref::none();
            if (!demand.is_none()) demands_.push_back(demand);
        }
        sort_uniquely(demands_);
    }
}

// Returns whether the levels changed.
bool Elimination::plan_next_level() {
    if (loops_ && levels_.size() == 2) {
        // What is forced only shrinks and what is asked only grows, so this ends.
        Level wider = successors_of({&levels_[0], &levels_[1]});
        const bool changed = wider.forced != levels_[1].forced || wider.optional != levels_[1].optional;
        levels_[1] = std::move(wider);
        return changed;
    }
    const std::vector<Ref>& closure = levels_.back().closure;
    if (std::none_of(closure.begin(), closure.end(),
                     [&](Ref formula) { return graph_.kind(formula) == Kind::Box; })) {
        return false;
    }
    levels_.push_back(successors_of({&levels_.back()}));
    planned_size_ += levels_.back().closure.size();
    // This lets the next step see the requests of all depths at once.
    if (loops_) close(levels_.back(), true);
    return true;
}

void Elimination::close(Level& level, bool at_every_depth) {
    level.closure.clear();
    ++stamp_;
    const auto include = [&](Ref formula) {
        if (std::exchange(stamps_[formula.code], stamp_) != stamp_) level.closure.push_back(formula);
    };
    for (const std::vector<Ref>* requests : {&level.forced, &level.optional, &demands_}) {
        std::for_each(requests->begin(), requests->end(), include);
    }
    for (size_t next = 0; next < level.closure.size(); ++next) {
        const Ref formula = level.closure[next];
        limits_.spend(10 + 2 * graph_.operands(formula).size());
        if (graph_.is_box(formula)) rules_.for_each_own_option(formula, include);
        if (!at_every_depth && graph_.kind(formula) != Kind::And) continue;
        for (Ref operand : graph_.operands(formula)) include(operand.negated_if(formula.negated()));
    }
}

std::vector<Ref> Elimination::forced_boxes(const Level& level) {
    std::vector<Ref> boxes, stack = level.forced;
    for (++stamp_; !stack.empty();) {
        const Ref formula = stack.back();
        stack.pop_back();
        if (std::exchange(stamps_[formula.code], stamp_) == stamp_) continue;
        if (graph_.is_box(formula)) boxes.push_back(formula);
        if (graph_.is_conjunction(formula) ||
            (graph_.is_box(formula) && graph_.frame(graph_.agent(formula)).reflexive)) {
            stack.insert(stack.end(), graph_.operands(formula).begin(), graph_.operands(formula).end());
        }
    }
    return boxes;
}

// The level that holds every successor of a world of the sources.
Elimination::Level Elimination::successors_of(const std::vector<const Level*>& sources) {
    Level next;
    std::vector<Ref> by_box;
    for (const Level* source : sources) {
        for (Ref formula : source->closure) {
            if (graph_.is_box(formula)) {
                rules_.carry(formula, false, [&](Ref carried) { by_box.push_back(carried); });
            } else if (graph_.kind(formula) == Kind::Box) {
                next.optional.push_back(graph_.body(formula));
                if (rules_.speaks_of_cluster(formula))
                    next.optional.push_back(graph_.body(graph_.body(formula)));
            }
        }

        std::vector<Ref> forced = everywhere_;
        // With several agents, or a cluster beyond sight, a box binds only some of the successors.
        const bool binds_all =
            graph_.agents().size() == 1 && !rules_.has_worlds_beyond_sight(graph_.agents()[0]);
        for (Ref box : binds_all ? forced_boxes(*source) : std::vector<Ref>{}) {
            rules_.carry(box, false, [&](Ref carried) { forced.push_back(carried); });
        }
        if (source != sources[0]) {
            const auto is_lost = [&](Ref formula) {
                return !contains(next.forced, formula) || !contains(source->forced, formula);
            };
            forced.erase(std::remove_if(forced.begin(), forced.end(), is_lost), forced.end());
        }
        sort_uniquely(forced);
        next.forced = std::move(forced);
    }
    limits_.spend(40 * (by_box.size() + next.optional.size()));
    sort_uniquely(by_box);
    next.optional.insert(next.optional.end(), by_box.begin(), by_box.end());
    sort_uniquely(next.optional);
    const auto is_forced = [&](Ref formula) { return contains(next.forced, formula); };
    next.optional.erase(std::remove_if(next.optional.begin(), next.optional.end(), is_forced),
                        next.optional.end());
    for (Ref formula : next.optional) next.only_by_diamond.push_back(!contains(by_box, formula));
    close(next);
    for (Ref formula : next.closure) {
        if (graph_.kind(formula) == Kind::Box && !rules_.demand_of(formula).is_none())
            next.forbiddable.push_back(formula);
    }
    sort_uniquely(next.forbiddable);
    next.only_by_diamond.resize(next.optional.size() + next.forbiddable.size());
    return next;
}

// A variable for each atom, and for each sign of any other formula one that implies it.
ClauseList Elimination::clauses_of(const Level& level, const Level* below, size_t& variable_count) {
    variable_count = level.only_by_diamond.size();
    ++stamp_;
    for (Ref formula : level.closure) {
        const bool shares_variable = graph_.kind(formula) == Kind::Atom && stamps_[(~formula).code] == stamp_;
        stamps_[formula.code] = stamp_;
        literals_[formula.code] = shares_variable ? ~literals_[(~formula).code]
                                                  : Literal::of(static_cast<Variable>(variable_count++));
    }
    ClauseList clauses;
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
    if (below) add_lemmas(level, *below, variable_count, clauses);
    return clauses;
}

// A core is met by boxes alone, if there is a successor at all, or by boxes and one diamond.
void Elimination::add_lemmas(const Level& level, const Level& below, size_t& variable_count,
                             ClauseList& clauses) {
    // For one agent and one selector: a literal that the boxes which carry it imply, and its diamond's.
    struct Senders {
        Literal box = Literal::none(), diamond = Literal::none();
    };
    struct AgentSenders {
        std::unordered_map<Variable, Senders> by_selector;
        Literal any_diamond = Literal::none();
    };
    const auto implied_by = [&](Literal& summary, Ref modal) {
        if (summary.is_none()) summary = Literal::of(static_cast<Variable>(variable_count++));
        clauses.add({~literals_[modal.code], summary});
    };
    // The worlds of a cluster that are beyond sight count as those of a further agent.
    std::map<std::pair<Agent, bool>, AgentSenders> agents;
    for (Ref modal : level.closure) {
        if (graph_.kind(modal) != Kind::Box) continue;
        for (const bool beyond_sight : {false, true}) {
            if (beyond_sight && !rules_.speaks_of_cluster(modal)) continue;
            AgentSenders& agent = agents[{graph_.agent(modal), beyond_sight}];
            const auto send = [&](Ref request) {
                const auto found = std::lower_bound(below.optional.begin(), below.optional.end(), request);
                if (found == below.optional.end() || *found != request) return;
                Senders& senders = agent.by_selector[static_cast<Variable>(found - below.optional.begin())];
                implied_by(modal.negated() ? senders.diamond : senders.box, modal);
            };
            if (modal.negated()) {
                implied_by(agent.any_diamond, modal);
                send(beyond_sight ? graph_.body(graph_.body(modal)) : graph_.body(modal));
            } else {
                rules_.carry(modal, beyond_sight, send);
            }
        }
    }
    Literals lemma;
    for (auto& [reach, senders] : agents) {
        const bool serial = graph_.frame(reach.first).serial;
        auto selector = static_cast<Variable>(below.optional.size());
        for (Ref modal : below.forbiddable) {
            if (graph_.agent(modal) == graph_.converse(reach.first))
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
                if (by_diamond == core.size() && !serial) {
                    if (senders.any_diamond.is_none()) continue;
                    lemma.push_back(~senders.any_diamond);
                }
                clauses.add(lemma);
            }
        }
    }
}

void Elimination::start_projection() {
    const Level& level = levels_[current_];
    const Level* below = loops_ ? &level : current_ + 1 < levels_.size() ? &levels_[current_ + 1] : nullptr;
    size_t variable_count = 0;
    const ClauseList clauses = clauses_of(level, below, variable_count);
    projection_.emplace(variable_count, level.only_by_diamond.size(), level.only_by_diamond, limits_);
    for (size_t at = 0; at < clauses.size(); ++at) projection_->add(clauses[at]);
    first_literal_count_ = projection_->literal_count();
}

void Elimination::finish_projection() {
    std::vector<Literals> cores = projection_->remainder();
    projection_.reset();
    if (!loops_ || cores == cores_) --current_;
    cores_ = std::move(cores);
}

void Elimination::start_root() {
    size_t variable_count = 0;
    const ClauseList clauses =
        clauses_of(levels_[0], levels_.size() > 1 ? &levels_[1] : nullptr, variable_count);
    root_solver_.emplace(limits_);
    while (root_solver_->variable_count() < variable_count) root_solver_->new_variable();
    for (size_t at = 0; at < clauses.size(); ++at) root_solver_->add_clause(clauses[at]);
}

}  // namespace modalsat
