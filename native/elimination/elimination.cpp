#include "elimination/elimination.hpp"

#include <algorithm>
#include <utility>

#include "elimination/proof_steps.hpp"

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

Elimination::Elimination(const Question& question, Limits& limits, CompactModel* model)
    : graph_(*question.graph),
      rules_(*question.graph),
      question_(question),
      model_(model),
      limits_(limits),
      levels_(1) {
    levels_[0].forced = question.formulas();
    for (size_t at = 0; at < question.assumptions.size(); ++at) every_assumption_.push_back(at);
}

Answer Elimination::run(uint64_t work_limit) {
    if (stamps_.empty()) {
        rules_.extend();
        loops_ = rules_.may_loop() || !question_.everywhere.empty();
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
            return solve_root(work_limit);
        } else if (current_ == 0) {
            start_root();
        } else if (!projection_) {
            start_projection();
        } else if (projection_->eliminate(std::min(work_limit, limits_.work() + kMostLiterals))) {
            finish_projection();
        } else {
            gave_up_ = projection_->literal_count() > kMostLiterals || history_.words > kLargestProof / 2;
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
Level Elimination::successors_of(const std::vector<const Level*>& sources) {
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

        std::vector<Ref> forced = question_.everywhere;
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

const Level* Elimination::level_below(size_t depth) const {
    return depth + 1 < levels_.size() ? &levels_[depth + 1] : loops_ && depth > 0 ? &levels_[depth] : nullptr;
}

// With 4, a box asks for both its body and itself. If nothing else asks for one of them, that request counts
// only beside the other. Otherwise each core would be found in every mixture of the two.
void Elimination::find_companions() {
    const std::vector<Ref>& requests = levels_[1].optional;
    std::vector<Ref> modals;
    for (const Level& level : levels_) {
        std::copy_if(level.closure.begin(), level.closure.end(), std::back_inserter(modals),
                     [&](Ref formula) { return graph_.kind(formula) == Kind::Box; });
    }
    sort_uniquely(modals);
    std::vector<uint32_t> senders(2 * graph_.size());
    const auto send = [&](Ref request) { ++senders[request.code]; };
    for (Ref modal : modals) {
        if (modal.negated() && rules_.speaks_of_cluster(modal)) send(graph_.body(graph_.body(modal)));
        modal.negated() ? send(graph_.body(modal)) : rules_.carry(modal, false, send);
    }
    const auto selector_of = [&](Ref request) {
        const auto found = std::lower_bound(requests.begin(), requests.end(), request);
        return Literal::of(static_cast<Variable>(found - requests.begin()));
    };
    companions_.assign(requests.size(), Literal::none());
    for (Ref box : modals) {
        const Frame& frame = graph_.frame(graph_.agent(box));
        const Ref body = graph_.body(box);
        if (box.negated() || !frame.passes_boxes_on || frame.reflexive || !contains(requests, box) ||
            !contains(requests, body))
            continue;
        if (senders[body.code] == 1) companions_[selector_of(body).index()] = selector_of(box);
        if (senders[box.code] == 1) companions_[selector_of(box).index()] = selector_of(body);
    }
    limits_.spend(40 * modals.size());
}

void Elimination::start_projection() {
    const Level& level = levels_[current_];
    make_clauses(level, level_below(current_));
    history_ = {};
    history_.has_rounds = model_;
    projection_.emplace(clauses_.variables.size(), level.only_by_diamond.size(), level.only_by_diamond,
                        model_ || question_.ledger ? &history_ : nullptr, limits_);
    // A compact model must list each clause as the checker derives it.
    if (loops_ && !model_ && companions_.empty()) find_companions();
    for (size_t at = 0; at < clauses_.clauses.size(); ++at) {
        const Span<Literal> clause = clauses_.clauses[at];
        // The selectors' clauses follow those of the forced formulas, and have two literals each.
        const size_t selector = at - level.forced.size();
        if (selector < companions_.size() && !companions_[selector].is_none()) {
            projection_->add(Literals{clause[0], clause[1], ~companions_[selector]});
        } else {
            projection_->add(clause);
        }
    }
    // Where paths loop, the last round's cores would be found again, and meanwhile subsume many resolvents.
    if (loops_) {
        for (const Literals& core : cores_) projection_->add(core);
    }
    first_literal_count_ = projection_->literal_count();
}

void Elimination::finish_projection() {
    std::vector<Literals> cores = projection_->remainder();
    projection_.reset();
    const Level &level = levels_[current_], *below = level_below(current_);
    if (question_.ledger) {
        gave_up_ = question_.ledger->log().words() + history_.words > kLargestProof / 2;
        if (gave_up_) return;
        core_steps_ = ProofSteps(graph_, *question_.ledger, level, clauses_, below, core_steps_)
                          .of_remainder(history_, limits_);
    }
    if (model_)
        model_->set_level(current_, below ? static_cast<size_t>(below - levels_.data()) : 0, level, clauses_,
                          std::move(history_));
    if (!loops_ || cores == cores_) --current_;
    cores_ = std::move(cores);
}

void Elimination::start_root() {
    make_clauses(levels_[0], level_below(0));
    root_solver_.emplace(limits_);
    std::optional<ProofSteps> steps;
    if (question_.ledger) {
        steps.emplace(graph_, *question_.ledger, levels_[0], clauses_, level_below(0), core_steps_);
        (root_terms_ = steps->terms()).push_back(steps->guard());
        for (Ref premise : question_.at_root)
            root_premises_.push_back(question_.ledger->given(premise, false));
        root_premises_.push_back(steps->guard_from_conjuncts(levels_[0]));
        terms_ledger_ = question_.ledger->for_terms();
        root_solver_->trace_with(tracer_.emplace(*terms_ledger_, root_terms_));
    }
    const Literal guard = Literal::of(static_cast<Variable>(clauses_.variables.size()));
    while (root_solver_->variable_count() <= guard.index()) root_solver_->new_variable();
    Literals clause;
    for (size_t at = 0; at < clauses_.clauses.size(); ++at) {
        clause.assign(clauses_.clauses[at].begin(), clauses_.clauses[at].end());
        if (steps) {
            tracer_->announce(steps->of_input(at));
            clause.push_back(~guard);
        }
        root_solver_->add_clause(clause);
    }
}

Answer Elimination::solve_root(uint64_t work_limit) {
    const Literal guard = Literal::of(static_cast<Variable>(clauses_.variables.size()));
    answer_ = root_solver_->solve({&guard, 1}, work_limit);
    if (model_ && answer_ == Answer::Sat) model_->set_root(levels_[0], clauses_, root_solver_->values());
    return answer_;
}

Step Elimination::refutation() const {
    std::vector<Ref> denial;
    for (Ref assumption : question_.assumptions) denial.push_back(~assumption);
    std::vector<Step> hints = root_premises_;
    hints.push_back(tracer_->refutation);
    return question_.ledger->add(Inference::Resolution, denial, hints);
}

}  // namespace modalsat
