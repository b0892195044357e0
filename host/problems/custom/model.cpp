#include "host/problems/custom/model.hpp"

#include <fmt/core.h>

#include <limits>
#include <mutex>
#include <set>

#include "host/jit/compile_error.hpp"
#include "host/jit/nvrtc.hpp"
#include "host/problems/custom/members.hpp"
#include "host/problems/custom/solve.hpp"
#include "host/support/digest.hpp"
#include "kernels/problems/custom/mistakes.hpp"

namespace fabevo::custom {
namespace {

/// Past this, the annealer's default number of trials would not fit 32 bits.
constexpr i64 kMaxGenes = 1 << 20;

// Loading takes this many random walks, each of this many moves.
constexpr u32 kCheckedWalks = 10;
constexpr u32 kMovesPerCheckedWalk = 100;

std::vector<GeneRange> ranges_of(const Encoding& encoding) {
  const auto* integers = std::get_if<Integers>(&encoding);
  const auto* permutation = std::get_if<Permutation>(&encoding);
  i64 size = integers != nullptr ? std::ssize(integers->ranges) : 0;
  if (integers == nullptr)
    size = permutation != nullptr ? permutation->size : std::get<Bits>(encoding).size;
  if (size < 1 || size > kMaxGenes)
    throw InputError(fmt::format("a genome has from 1 to {} genes, not {}", kMaxGenes, size));
  if (integers != nullptr) return integers->ranges;
  return {static_cast<std::size_t>(size), {0, permutation != nullptr ? size - 1 : 1}};
}

/// A gene with no name takes its number for one.
std::vector<GeneRange> genes_of(const Encoding& encoding) {
  std::vector<GeneRange> genes = ranges_of(encoding);
  std::set<std::string_view> names;
  for (std::size_t i = 0; i < genes.size(); ++i) {
    GeneRange& gene = genes[i];
    if (gene.lowest > gene.highest || gene.lowest < std::numeric_limits<i32>::min() ||
        gene.highest > std::numeric_limits<i32>::max()) {
      throw InputError(fmt::format("gene {}: expected a range of ints, found {} to {}", i,
                                   gene.lowest, gene.highest));
    }
    if (gene.name.empty()) gene.name = std::to_string(i);
    if (!names.insert(gene.name).second)
      throw InputError(fmt::format("gene {}: another is also called '{}'", i, gene.name));
  }
  return genes;
}

std::string first_line(const char* text) {
  const std::string all(text);
  return all.substr(0, all.find('\n'));
}

std::shared_ptr<const CpuFunctions> cpu_build(const ModelSource& source, const jit::CpuSource& unit,
                                              const jit::CodeCache& cache) {
  try {
    return jit::compile_for_cpu(unit, cache).variable<const CpuFunctions>(kCpuFunctionsSymbol);
  } catch (const jit::CompileError& error) {
    if (const auto message = first_error(source, error.what())) throw InputError(*message);
    throw BackendError(
        fmt::format("the C++ compiler failed: {}; CXX can name another, which must know C++20",
                    first_line(error.what())));
  }
}

/// Compiles a model for each kind of GPU once, in the background.
class GpuBuilds {
 public:
  GpuBuilds(ModelSource source, std::shared_ptr<const jit::CodeCache> cache)
      : source_(std::move(source)), cache_(std::move(cache)) {}

  std::shared_future<cuda::ModuleCode> of(int device) {
    const std::scoped_lock lock(mutex_);
    if (devices_.devices.empty()) devices_ = cuda::find_devices();
    cuda::require_device(devices_, device);
    const int capability = devices_.devices[device].capability;
    auto& build = builds_[capability];
    if (!build.valid())
      build = std::async(std::launch::async, &GpuBuilds::compile, this, capability);
    return build;
  }

 private:
  [[nodiscard]] cuda::ModuleCode compile(int capability) const {
    try {
      return jit::compile_for_gpu(gpu_source(source_), capability, *cache_);
    } catch (const jit::CompileError& error) {
      throw BackendError("the model compiles for the CPU, but not for a GPU: " +
                         first_error(source_, error.what()).value_or(first_line(error.what())));
    }
  }

  ModelSource source_;
  std::shared_ptr<const jit::CodeCache> cache_;
  std::mutex mutex_;
  cuda::DeviceSearch devices_;
  std::map<int, std::shared_future<cuda::ModuleCode>> builds_;  // Last, since they wait as they go.
};

}  // namespace

Model compile_model(ModelSource source, const Encoding& encoding, const MemberValues& members) {
  source.encoding = static_cast<EncodingKind>(encoding.index());
  Model model{{}, genes_of(encoding), source.is_exact, {}, {}};
  require_self_contained(source);
  const auto cache = std::make_shared<const jit::CodeCache>();
  if (const auto& warning = cache->warning()) model.warnings.push_back(*warning);

  Problem& problem = model.problem;
  auto fast = std::async(std::launch::async,
                         [&] { return cpu_build(source, fast_source(source), *cache); });
  problem.checked = cpu_build(source, checked_source(source), *cache);
  problem.fast = fast.get();
  problem.gpu_code = [builds = std::make_shared<GpuBuilds>(source, cache)](int device) {
    return builds->of(device);
  };

  const auto layout = std::make_unique<ModelLayout>();
  problem.checked->describe(*layout);
  problem.file = source.file;
  problem.encoding = source.encoding;
  problem.move = layout->move;
  problem.has_delta = layout->has_delta;
  problem.summary_bytes = layout->summary_bytes;
  for (const GeneRange& gene : model.genes) {
    problem.lowest.push_back(static_cast<i32>(gene.lowest));
    problem.widths.push_back(static_cast<Word>(gene.highest - gene.lowest));
  }
  model.digests = {
      {"model", digest(source.text, digest(source.name))},
      {"encoding", digest_of({encoding.index(), digest(std::span<const i32>(problem.lowest)),
                              digest(std::span<const Word>(problem.widths))})},
      {"value for a member", set_members(*layout, members, problem)}};
  try_moves(problem, sample_population(*operators_for(problem), kCheckedWalks),
            kMovesPerCheckedWalk);
  return model;
}

}  // namespace fabevo::custom
