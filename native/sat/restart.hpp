// When to restart. Two modes take turns, each longer than the last (after Oh, SAT 2015): a focused one
// that restarts when recent clauses are worse than usual, which suits refutations, and a stable one
// on the Luby sequence, which suits finding models.
#pragma once

#include <algorithm>

#include "support/tuning.hpp"

namespace modalsat {

class RestartPolicy {
public:
    void on_conflict(uint32_t glue) {
        ++conflicts_;
        ++since_restart_;
        const double plain_mean = 1.0 / static_cast<double>(conflicts_);
        recent_glue_ += (glue - recent_glue_) * std::max(1 / tuning::kRecentGlueWindow, plain_mean);
        usual_glue_ += (glue - usual_glue_) * std::max(1 / tuning::kUsualGlueWindow, plain_mean);
    }

    bool stable() const { return stable_; }

    bool due() const {
        if (conflicts_ >= switch_at_) return true;
        if (stable_) return since_restart_ >= tuning::kLubyUnit * luby_value_;
        return since_restart_ >= tuning::kLeastRestartInterval &&
               recent_glue_ > tuning::kRestartMargin * usual_glue_;
    }

    void on_restart() {
        since_restart_ = 0;
        if (conflicts_ >= switch_at_) {
            if (stable_) mode_length_ += mode_length_ / 2;
            stable_ = !stable_;
            switch_at_ = conflicts_ + mode_length_;
        } else if (stable_) {
            // Knuth's reluctant doubling.
            const bool start_over = (luby_index_ & (0 - luby_index_)) == luby_value_;
            luby_index_ += start_over;
            luby_value_ = start_over ? 1 : 2 * luby_value_;
        }
    }

private:
    uint64_t conflicts_ = 0, since_restart_ = 0;
    uint64_t mode_length_ = tuning::kFirstRestartMode, switch_at_ = mode_length_;
    uint64_t luby_index_ = 1, luby_value_ = 1;
    double recent_glue_ = 0, usual_glue_ = 0;
    bool stable_ = false;
};

}  // namespace modalsat
