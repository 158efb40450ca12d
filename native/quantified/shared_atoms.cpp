#include "quantified/shared_atoms.hpp"

namespace modalsat {

using namespace tuning;

std::unique_ptr<Method> SharedAtoms::make(const Question& question, const Context& context) {
    return Paths::may_apply(question) ? std::make_unique<SharedAtoms>(question, context.limits) : nullptr;
}

Answer SharedAtoms::run(uint64_t work_limit) {
    const uint64_t before = limits_.work();
    while (!gave_up_ && answer_ == Answer::Unknown && limits_.work() < work_limit) step(work_limit);
    work_ += limits_.work() - before;
    return answer_ == Answer::Sat ? answer_ : Answer::Unknown;
}

void SharedAtoms::step(uint64_t work_limit) {
    if (game_) {
        answer_ = game_->run(work_limit);
    } else if (preprocessor_) {
        if (!preprocessor_->run_round()) game_.emplace(simplified_, limits_, keeps_strategy_);
    } else if (paths_.translate_depth()) {
        gave_up_ = paths_.qbf.clauses.literals().size() > kMostQbfLiterals;
    } else if (keeps_strategy_ || !(gave_up_ = paths_.shared_atoms() == 0)) {
        preprocessor_.emplace(simplified_ = paths_.qbf, limits_, keeps_strategy_);
    }
}

void SharedAtoms::add_counts(Counts& counts) const {
    if (game_) counts["quantified_moves"] = game_->moves();
    if (answer_ == Answer::Sat) counts["decided_with_shared_atoms"] = 1;
}

// The tree of all plays against the winning strategy. Preprocessing has lost that, so it is sought again.
std::optional<SkeletonModel> SharedAtoms::model(size_t largest) {
    double worlds = 0, atoms = 0, width = 1;
    for (const Paths::Depth& depth : paths_.depths) {
        worlds += width;
        atoms += width * static_cast<double>(depth.atoms.size());
        width *= static_cast<double>(depth.successors);
    }
    if (2 * worlds > static_cast<double>(largest) || atoms > kMostAtomsInTree) return std::nullopt;

    Game game(paths_.qbf, limits_);
    SkeletonModel model;
    std::vector<std::pair<World, size_t>> path;  // each world, and the choices that it has had
    const auto enter = [&] {
        const Paths::Depth& depth = paths_.depths[path.size()];
        if (game.resume_at(2 * static_cast<uint32_t>(path.size())) && game.run(kNoBudget) != Answer::Sat)
            throw std::logic_error("a formula that was true after preprocessing is false");
        if (!game.value(depth.exists)) return;
        const World world = model.worlds.size();
        if (!path.empty())
            model.worlds[path.back().first].edges.push_back({graph_->agents()[0], false, world});
        model.worlds.emplace_back();
        for (const auto& [atom, literal] : depth.atoms) {
            if (game.value(literal)) model.worlds.back().atoms.push_back(atom);
        }
        limits_.spend(10 + depth.atoms.size());
        path.emplace_back(world, 0);
    };
    for (enter(); !path.empty();) {
        const Paths::Depth& depth = paths_.depths[path.size() - 1];
        const size_t number = path.back().second++;
        for (size_t bit = 0; bit < depth.choice.size(); ++bit) game.set(depth.choice[bit], number >> bit & 1);
        number < depth.successors ? enter() : path.pop_back();
    }
    return model;
}

}  // namespace modalsat
