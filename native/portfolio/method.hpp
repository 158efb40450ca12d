// What the portfolio asks of a way to decide a question. methods.cpp lists them.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <set>

#include "proof/log.hpp"
#include "recar/skeleton.hpp"
#include "sat/oracle.hpp"

namespace modalsat {

// The fields are set by name, in modalsat/solving/session.py.
struct Settings {
    std::set<std::string, std::less<>> techniques;
    // A refutation in a weaker logic carries over, and so does a model in a stronger one.
    Frame weakest, weakest_serial, strongest;
    bool keeps_model = false;  // record worlds from the start, since the model will be asked for
    bool logs_proof = false;   // then only a method with a proof may answer Unsat
    bool contrary = false;     // another thread runs the usual search, so this one should differ
    bool eager = false;  // for tests, whose problems the search would finish before any other method began

    bool uses(std::string_view technique) const { return techniques.count(technique) > 0; }
};

struct Context {
    const Settings& settings;
    Limits& limits;
    std::function<std::unique_ptr<Oracle>()> make_oracle;  // empty for the built-in solver
};

// Whether some model has `everywhere` true in every world, and the other formulas in its root.
struct Question {
    std::shared_ptr<NormalForm> graph;
    std::vector<Ref> everywhere, at_root, assumptions;

    std::vector<Ref> formulas() const {
        std::vector<Ref> all = everywhere;
        all.insert(all.end(), at_root.begin(), at_root.end());
        all.insert(all.end(), assumptions.begin(), assumptions.end());
        return all;
    }
};

class Method {
public:
    virtual ~Method() = default;

    // Gives Unknown soon after Limits::work() passes `work_limit`. Calling again carries on, unless it gave
    // up.
    virtual Answer run(uint64_t work_limit) = 0;
    virtual bool gave_up() const { return false; }
    // Whether it is getting anywhere. The first method that is gets most of the time.
    virtual bool is_promising() const { return false; }

    // After Unsat: the positions of assumptions that contradict the premises.
    virtual std::vector<size_t> core() const = 0;
    // After Unsat, with `logs_proof`.
    virtual std::optional<Proof> proof() const { return std::nullopt; }
    // After Sat. Nothing if it makes no worlds, or too many.
    virtual std::optional<SkeletonModel> model() { return std::nullopt; }
    virtual void add_counts(Counts& counts) const = 0;
};

// Null if the method does not apply to the question, which it need not outlive.
using MethodMaker = std::unique_ptr<Method> (*)(const Question&, const Context&);

struct NamedMethod {
    const char* technique;  // as --disable names it
    MethodMaker make;
};

// Those that take turns with the search, in order of preference.
const std::vector<NamedMethod>& side_methods();

}  // namespace modalsat
