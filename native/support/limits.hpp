// The time and memory that one problem may use. Every native loop reports its work here.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <optional>
#include <stdexcept>

namespace modalsat {

// what() is the reason that the user sees.
struct LimitReached : std::runtime_error {
    using std::runtime_error::runtime_error;
};

class Limits {
public:
    // Called a few times a second; it throws to stop the work. The bindings look for Ctrl-C in it.
    using InterruptHook = void (*)();

    // `megabytes` bounds the growth of the process's resident memory from now on.
    explicit Limits(std::optional<double> seconds = {}, std::optional<double> megabytes = {},
                    InterruptHook hook = nullptr);

    // One unit is about one memory access. Work, unlike time, is the same in every run.
    void spend(uint64_t units) {
        work_ += units;
        if (work_ >= next_check_) check();
    }
    uint64_t work() const { return work_; }

    // Throws LimitReached if a limit has passed.
    void check();
    // Throws LimitReached if `bytes` more would pass the memory limit, or the machine's memory.
    void reserve(double bytes) const;
    // Makes the next check fail. Any thread may call it.
    void cancel() { cancelled_ = true; }
    std::optional<double> seconds_left() const;

private:
    using Clock = std::chrono::steady_clock;
    double elapsed() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

    Clock::time_point start_ = Clock::now();
    std::optional<double> seconds_;
    std::optional<double> resident_ceiling_;
    InterruptHook hook_;
    uint64_t work_ = 0;
    uint64_t next_check_;
    double next_memory_check_ = 0;
    double next_hook_call_;
    std::atomic<bool> cancelled_{false};
};

}  // namespace modalsat
