#include "bench/subjects.hpp"

#include <algorithm>

#include "host/problems/capacity/generate.hpp"
#include "host/problems/grouping/generate.hpp"
#include "host/problems/lattice/generate.hpp"
#include "host/problems/loading/generate.hpp"

namespace fabevo::bench {
namespace {

void encode_words(std::span<const double> genes, std::span<Word> genome) {
  for (std::size_t i = 0; i < genes.size(); ++i) genome[i] = static_cast<Word>(genes[i]);
}

void encode_bits(std::span<const double> genes, std::span<Word> genome) {
  for (std::size_t word = 0; word < genome.size(); ++word) {
    Word bits = 0;
    for (std::size_t i = std::min(genes.size(), (word + 1) * kWordBits); i-- > word * kWordBits;)
      bits = (2 * bits) + static_cast<int>(genes[i]);
    genome[word] = bits;
  }
}

}  // namespace

Subject lattice_subject(u32 dimensions) {
  const lattice::GeneratorParams params{.dimensions = dimensions};
  const u32 views = 1U << dimensions;
  const double scale = lattice::generate(params).model.weight_scale();
  return {
      "lattice" + std::to_string(views), lattice::test_instance(params),
      [scale](const Score& score) { return static_cast<double>(lattice::cost_of(score)) / scale; },
      std::vector<double>(views, 1), encode_bits};
}

Subject grouping_subject(u32 products) {
  const grouping::Model model = grouping::generate({.products = products}).model;
  ThreadPool pool;
  const double unit = grouping::Problem(model.demand, model.oee, pool).arrays().sse_unit();
  return {"grouping" + std::to_string(products), grouping::test_instance({.products = products}),
          [unit](const Score& score) { return static_cast<double>(score.primary) * unit; },
          std::vector<double>(products, products - 1), encode_words};
}

Subject loading_subject(u32 parts) {
  const loading::GeneratorParams params{parts, std::max(parts * 3 / 20, 1U)};
  const loading::Plant plant = loading::generate(params);
  std::vector<double> greatest(parts, 1);
  for (u32 operation = 0; operation < plant.operations(); ++operation) {
    greatest.push_back(plant.first_alternative[operation + 1] - plant.first_alternative[operation] -
                       1);
  }
  return {"loading" + std::to_string(parts), loading::test_instance(params),
          [](const Score& score) { return 2 - from_ordered(score.primary); }, greatest,
          encode_words};
}

Subject capacity_subject(u32 products) {
  constexpr double kTopLevel = (1 << 24) - 1;
  return {"capacity" + std::to_string(products), capacity::test_instance({.products = products}),
          capacity::output_of, std::vector<double>(products, kTopLevel), encode_words};
}

std::vector<Processor> processors() {
  std::vector<Processor> found{{"cpu1", Backend::kCpu, 1}, {"cpu", Backend::kCpu, 0}};
  if (!cuda::find_devices().devices.empty()) found.push_back({"cuda", Backend::kCuda, 0});
  return found;
}

}  // namespace fabevo::bench
