// Clauses in one array, for those who make many and only append.
#pragma once

#include <initializer_list>
#include <vector>

#include "sat/oracle.hpp"

namespace modalsat {

class ClauseList {
public:
    void add(Span<Literal> clause) {
        literals_.insert(literals_.end(), clause.begin(), clause.end());
        starts_.push_back(static_cast<uint32_t>(literals_.size()));
    }
    void add(std::initializer_list<Literal> clause) { add(Span<Literal>(clause.begin(), clause.size())); }
    void clear() {
        literals_.clear();
        starts_.resize(1);
    }

    // It is valid until the next `add`.
    Span<Literal> operator[](size_t at) const {
        return {literals_.data() + starts_[at], starts_[at + 1] - starts_[at]};
    }
    size_t size() const { return starts_.size() - 1; }
    const std::vector<Literal>& literals() const { return literals_; }

private:
    std::vector<Literal> literals_;
    std::vector<uint32_t> starts_{0};
};

}  // namespace modalsat
