#pragma once

#include <span>
#include <string_view>

#include "kernels/common/portable.hpp"

namespace fabevo {

/// The XXH3 hash, which is the same on every machine and in every version. An earlier digest as the
/// seed makes one digest of both.
u64 digest(std::string_view bytes, u64 seed = 0);

template <class Number>
  requires std::is_arithmetic_v<Number>
u64 digest(std::span<const Number> numbers, u64 seed = 0) {
  return digest({reinterpret_cast<const char*>(numbers.data()), numbers.size_bytes()}, seed);
}

inline u64 digest_of(std::initializer_list<u64> numbers) {
  return digest(std::span(numbers.begin(), numbers.size()));
}

}  // namespace fabevo
