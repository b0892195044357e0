#include "bench/subjects.hpp"

#include "host/problems/capacity/generate.hpp"
#include "host/problems/grouping/generate.hpp"
#include "host/problems/lattice/generate.hpp"
#include "host/problems/loading/generate.hpp"

namespace fabevo::bench {
namespace {

void pack_words(std::span<const double> genes, std::span<Word> genome) {
  for (std::size_t i = 0; i < genes.size(); ++i) genome[i] = static_cast<Word>(genes[i]);
}

void pack_bits(std::span<const double> genes, std::span<Word> genome) {
  for (std::size_t word = 0; word < genome.size(); ++word) {
    Word bits = 0;
    for (std::size_t i = lesser(genes.size(), (word + 1) * kWordBits); i-- > word * kWordBits;)
      bits = (2 * bits) + static_cast<int>(genes[i]);
    genome[word] = bits;
  }
}

}  // namespace

Subject lattice_subject(u32 dimensions) {
  const lattice::Shape shape{.dimensions = dimensions};
  const u32 views = 1U << dimensions;
  const double scale = lattice::generate(shape).model.weight_scale();
  return {
      "lattice" + std::to_string(views), lattice::specimen(shape),
      [scale](const Score& score) { return static_cast<double>(lattice::cost_of(score)) / scale; },
      std::vector<double>(views, 1), pack_bits};
}

Subject grouping_subject(u32 products) {
  const grouping::Model model = grouping::generate({.products = products}).model;
  ThreadPool pool;
  const double unit = grouping::Problem(model.demand, model.oee, pool).sse_unit();
  return {"grouping" + std::to_string(products), grouping::specimen({.products = products}),
          [unit](const Score& score) { return static_cast<double>(score.high) * unit; },
          std::vector<double>(products, products - 1), pack_words};
}

Subject loading_subject(u32 parts) {
  const loading::Shape shape{parts, greater(parts * 3 / 20, 1U)};
  const loading::Plant plant = loading::generate(shape);
  std::vector<double> greatest(parts, 1);
  for (u32 operation = 0; operation < plant.operations(); ++operation) {
    greatest.push_back(plant.first_alternative[operation + 1] - plant.first_alternative[operation] -
                       1);
  }
  return {"loading" + std::to_string(parts), loading::specimen(shape),
          [](const Score& score) { return 2 - from_ordered(score.high); }, greatest, pack_words};
}

Subject capacity_subject(u32 products) {
  constexpr double kTopLevel = (1 << 24) - 1;
  return {"capacity" + std::to_string(products), capacity::specimen({.products = products}),
          capacity::output_of, std::vector<double>(products, kTopLevel), pack_words};
}

std::vector<Place> places() {
  std::vector<Place> found{{"cpu1", Backend::kCpu, 1}, {"cpu", Backend::kCpu, 0}};
  if (!cuda::find_devices().devices.empty()) found.push_back({"cuda", Backend::kCuda, 0});
  return found;
}

}  // namespace fabevo::bench
