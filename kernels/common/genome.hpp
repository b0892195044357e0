// Every genome is an array of 32-bit words. What the words mean is up to the problem.
#pragma once

#include "kernels/common/portable.hpp"

namespace fabevo {

/// The unit of a genome.
using Word = u32;
inline constexpr u32 kWordBits = 32;

FABEVO_HD constexpr u32 words_for_bits(u32 bits) { return divide_up(bits, kWordBits); }

FABEVO_HD bool test_bit(const Word* genome, u32 bit) {
  return ((genome[bit / kWordBits] >> (bit % kWordBits)) & 1U) != 0;
}

FABEVO_HD void set_bit(Word* genome, u32 bit) {
  genome[bit / kWordBits] |= Word{1} << (bit % kWordBits);
}

FABEVO_HD void flip_bit(Word* genome, u32 bit) {
  genome[bit / kWordBits] ^= Word{1} << (bit % kWordBits);
}

/// flip_bit, for threads that may share a word.
FABEVO_HD void atomic_flip_bit(Word* genome, u32 bit) {
#ifdef __CUDA_ARCH__
  atomicXor(&genome[bit / kWordBits], Word{1} << (bit % kWordBits));
#else
  std::atomic_ref(genome[bit / kWordBits])
      .fetch_xor(Word{1} << (bit % kWordBits), std::memory_order_relaxed);
#endif
}

/// Calls `visit(first + position)` for each set bit of `bits`, lowest first.
template <class Visit>
FABEVO_HD void for_each_bit(Word bits, u32 first, Visit visit) {
  for (; bits != 0; bits &= bits - 1) visit(first + lowest_bit(bits));
}

}  // namespace fabevo
