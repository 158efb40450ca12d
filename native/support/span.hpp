// A view of consecutive elements, standing in for C++20's std::span.
#pragma once

#include <cassert>
#include <cstddef>
#include <vector>

namespace modalsat {

template <class T>
class Span {
public:
    Span() = default;
    Span(const T* first, size_t size) : first_(first), size_(size) {}
    Span(const std::vector<T>& elements) : first_(elements.data()), size_(elements.size()) {}

    const T* begin() const { return first_; }
    const T* end() const { return first_ + size_; }
    size_t size() const { return size_; }
    bool empty() const { return size_ == 0; }
    const T& operator[](size_t index) const {
        assert(index < size_);
        return first_[index];
    }

private:
    const T* first_ = nullptr;
    size_t size_ = 0;
};

}  // namespace modalsat
