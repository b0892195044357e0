#pragma once

#include <span>

#include "src/app/problem_spec.hpp"

namespace fabevo {

/// Turns a caller's genes into the kernels' genomes, and back. The kernels trust their genomes, so
/// this is where each gene is checked.
class GenomeCodec {
 public:
  /// Both arguments must outlive this.
  GenomeCodec(const GenomeEncoding& encoding, ThreadPool& pool);

  /// How many genomes an array holds. Throws InputError unless they are whole. `Element` is i64,
  /// std::uint8_t, or std::byte for eight genes of 0 or 1, the first in the highest bit.
  template <class Element>
  [[nodiscard]] u32 count(std::span<const Element> array) const;

  /// Checks and packs the genomes [begin, end) of an array, on the threads. Throws InputError for
  /// the first gene that is out of its range.
  template <class Element>
  [[nodiscard]] Population encode(std::span<const Element> array, u32 begin, u32 end) const;

  void decode(std::span<const Word> genome, std::span<i64> genes) const;

 private:
  template <class Element>
  [[nodiscard]] std::size_t row_length() const;
  template <class Element>
  [[noreturn]] void refuse(std::span<const Element> row, u32 number) const;

  const GenomeEncoding& encoding_;
  ThreadPool& pool_;
  bool has_bits_;
  bool permutes_;  // Whether the bits are in another order than the genes.
  u32 genome_words_;
};

}  // namespace fabevo
