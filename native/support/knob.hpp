#pragma once
#include <cstdlib>
#define KNOB(name, value) [[maybe_unused]] static const uint64_t name = std::getenv(#name) ? std::strtoull(std::getenv(#name), nullptr, 10) : value
