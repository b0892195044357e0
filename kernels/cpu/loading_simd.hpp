// The inner loops of machine loading, compiled for every instruction set.
#pragma once

#include "kernels/loading/data.hpp"

namespace fabevo::loading::simd {

/// How far a store may run past the end of a list.
inline constexpr u32 kSlack = 16;

/// `need` has each alternative's time and slots. The scratch arrays `taken` and `left` have an
/// entry per operation and per machine.
Totals add_up(const Data& data, const Room* need, const Word* genome, u32* taken, Room* left);

}  // namespace fabevo::loading::simd
