#include "src/api/genome_codec.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cstring>
#include <mutex>

#include "fabevo/error.hpp"
#include "src/io/text.hpp"

namespace fabevo {
namespace {

using Byte = std::uint8_t;

static_assert(std::endian::native == std::endian::little);

template <class Element>
constexpr bool kIsPacked = std::is_same_v<Element, std::byte>;

// Each pack_bits writes gene i of a row to bit i of `bits`, which are zero. It returns false unless
// every gene is 0 or 1, and any padding is zero.

template <class Gene>
bool pack_bits_from(std::size_t first, std::span<const Gene> row, std::span<Word> bits) {
  u64 seen = 0;
  for (; first < row.size(); first += kWordBits) {
    Word word = 0;
    for (std::size_t i = 0; i < std::min<std::size_t>(kWordBits, row.size() - first); ++i) {
      seen |= static_cast<u64>(row[first + i]);
      word |= static_cast<Word>(row[first + i]) << i;
    }
    bits[first / kWordBits] = word;
  }
  return seen <= 1;
}

bool pack_bits(std::span<const i64> row, std::size_t /*genes*/, std::span<Word> bits) {
  return pack_bits_from(0, row, bits);
}

bool pack_bits(std::span<const Byte> row, std::size_t genes, std::span<Word> bits) {
  constexpr u64 kLowBits = 0x0101010101010101U;
  // Multiplying by this gathers the low bits of eight bytes in the top byte.
  constexpr u64 kGather = 0x0102040810204080U;
  u64 seen = 0;
  for (std::size_t word = 0; word < genes / kWordBits; ++word) {
    Word packed = 0;
    for (std::size_t byte = 0; byte < sizeof(Word); ++byte) {
      u64 eight = 0;
      std::memcpy(&eight, &row[(word * kWordBits) + (8 * byte)], sizeof eight);
      seen |= eight;
      packed |= static_cast<Word>((eight * kGather) >> 56) << (8 * byte);
    }
    bits[word] = packed;
  }
  return (seen & ~kLowBits) == 0 && pack_bits_from(genes - (genes % kWordBits), row, bits);
}

bool pack_bits(std::span<const std::byte> row, std::size_t genes, std::span<Word> bits) {
  std::memcpy(bits.data(), row.data(), row.size());
  for (Word& word : bits) {  // Reverses the bits of each byte.
    word = ((word >> 1) & 0x55555555U) | ((word & 0x55555555U) << 1);
    word = ((word >> 2) & 0x33333333U) | ((word & 0x33333333U) << 2);
    word = ((word >> 4) & 0x0F0F0F0FU) | ((word & 0x0F0F0F0FU) << 4);
  }
  return genes % kWordBits == 0 || (bits.back() >> (genes % kWordBits)) == 0;
}

/// The first gene of a row that is out of its range, or the count of genes.
template <class Gene>
std::size_t first_wrong(std::span<const Gene> row, const std::vector<GeneRange>& genes) {
  std::size_t g = 0;
  while (g < genes.size() && row[g] >= genes[g].lowest && row[g] <= genes[g].highest) ++g;
  return g;
}

/// The first gene of a row that has the value of an earlier one, or the count of genes. Every gene
/// must be less than that count.
template <class Gene>
std::size_t first_repeated(std::span<const Gene> row) {
  std::vector<bool> seen(row.size());
  std::size_t g = 0;
  for (; g < row.size() && !seen[row[g]]; ++g) seen[row[g]] = true;
  return g;
}

/// Returns false if the genes are no genome. `values` is scratch.
template <class Element>
bool encode_numbers(std::span<const Element> genes, const GenomeEncoding& encoding,
                    std::vector<i64>& values, std::span<Word> genome) {
  if (first_wrong(genes, encoding.genes) != genes.size()) return false;
  if (encoding.is_permutation && first_repeated(genes) != genes.size()) return false;
  values.assign(genes.begin(), genes.end());
  encoding.encode(values, genome);
  return true;
}

}  // namespace

GenomeCodec::GenomeCodec(const GenomeEncoding& encoding, ThreadPool& pool)
    : encoding_(encoding),
      pool_(pool),
      has_bits_(!encoding.bit_of_gene.empty()),
      permutes_(!std::ranges::is_sorted(encoding.bit_of_gene)),
      genome_words_(divide_up(static_cast<u32>(encoding.genes.size()), has_bits_ ? kWordBits : 1) +
                    encoding.extra_words) {}

template <class Element>
std::size_t GenomeCodec::row_length() const {
  return divide_up<std::size_t>(encoding_.genes.size(), kIsPacked<Element> ? 8 : 1);
}

template <class Element>
u32 GenomeCodec::count(std::span<const Element> array) const {
  if (kIsPacked<Element> && !has_bits_) {
    throw InputError(
        "expected a number for each gene: only a lattice's genes can be packed as bits");
  }
  const std::size_t length = row_length<Element>();
  if (array.size() % length != 0 || array.size() / length >= kNone) {
    throw InputError(fmt::format("{} {} do not make whole genomes of {} genes", array.size(),
                                 kIsPacked<Element> ? "packed bytes" : "numbers",
                                 encoding_.genes.size()));
  }
  return static_cast<u32>(array.size() / length);
}

template <class Element>
Population GenomeCodec::encode(std::span<const Element> array, u32 begin, u32 end) const {
  constexpr std::size_t kBytesPerTask = 1U << 16;
  const std::size_t genes = encoding_.genes.size();
  const std::size_t length = row_length<Element>();
  const auto row = [&](u32 i) { return array.subspan((begin + i) * length, length); };
  Population population(end - begin, genome_words_);
  std::mutex mutex;
  u32 wrong = kNone;
  const auto grain = static_cast<u32>(divide_up(kBytesPerTask, length * sizeof(Element)));
  pool_.for_ranges(population.size(), grain, [&](u32 from, u32 to, u32 /*thread*/) {
    Genome bits(permutes_ ? genome_words_ : 0);
    std::vector<i64> values;
    const auto encode_row = [&](std::span<const Element> given, std::span<Word> genome) {
      if constexpr (!kIsPacked<Element>) {
        if (!has_bits_) return encode_numbers(given, encoding_, values, genome);
      }
      std::ranges::fill(bits, 0);
      if (!pack_bits(given, genes, permutes_ ? std::span(bits) : genome)) return false;
      for (u32 word = 0; word < bits.size(); ++word) {
        for_each_bit(bits[word], word * kWordBits,
                     [&](u32 gene) { set_bit(genome.data(), encoding_.bit_of_gene[gene]); });
      }
      return true;
    };
    while (from < to && encode_row(row(from), population.genome(from))) ++from;
    if (from == to) return;
    const std::scoped_lock lock(mutex);
    wrong = std::min(wrong, from);
  });
  if (wrong != kNone) refuse(row(wrong), begin + wrong);
  return population;
}

template <class Element>
void GenomeCodec::refuse(std::span<const Element> row, u32 number) const {
  if constexpr (kIsPacked<Element>) {
    throw InputError(fmt::format(
        "genome {}: expected zeros after its {} genes; the first gene of a byte is its highest bit",
        number, encoding_.genes.size()));
  } else {
    const std::size_t g = first_wrong(row, encoding_.genes);
    if (g == row.size()) {
      const std::size_t again = first_repeated(row);
      throw InputError(fmt::format("genome {}, gene {}: {} is repeated, so this is no permutation",
                                   number, again, i64{row[again]}));
    }
    const GeneRange& gene = encoding_.genes.at(g);
    throw InputError(fmt::format("genome {}, gene {} ({}): expected {} to {}, found {}", number, g,
                                 quote(gene.name), gene.lowest, gene.highest, i64{row[g]}));
  }
}

void GenomeCodec::decode(std::span<const Word> genome, std::span<i64> genes) const {
  if (!has_bits_) return encoding_.decode(genome, genes);
  std::ranges::transform(encoding_.bit_of_gene, genes.begin(),
                         [&](u32 bit) { return test_bit(genome.data(), bit) ? 1 : 0; });
}

template u32 GenomeCodec::count(std::span<const i64>) const;
template u32 GenomeCodec::count(std::span<const Byte>) const;
template u32 GenomeCodec::count(std::span<const std::byte>) const;
template Population GenomeCodec::encode(std::span<const i64>, u32, u32) const;
template Population GenomeCodec::encode(std::span<const Byte>, u32, u32) const;
template Population GenomeCodec::encode(std::span<const std::byte>, u32, u32) const;

}  // namespace fabevo
