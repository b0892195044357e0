// Every back end against the reference: on each problem in the list, and then on the variants that
// take other paths through the kernels.
#include "host/problems/capacity/generate.hpp"
#include "host/problems/grouping/generate.hpp"
#include "host/problems/grouping/regrouping/samples.hpp"
#include "host/problems/loading/generate.hpp"
#include "host/problems/partition/memetic.hpp"
#include "kernels/problems/similarity/matrix.hpp"
#include "kernels/problems/similarity/problem.hpp"
#include "src/problems/registry.hpp"
#include "tests/support/agreement.hpp"
#include "tests/support/program.hpp"

namespace fabevo::test {
namespace {

struct Subject {
  std::string name;
  TestInstance (*make)(bool large);  ///< If large, its workspace does not fit in shared memory.
  u32 trials;
};

TestInstance batching(bool large) {
  const u32 orders = large ? 400 : 11;
  std::vector<double> matrix(std::size_t{orders} * orders);
  for (u32 i = 0; i < matrix.size(); ++i)
    matrix[i] = hash32((1 + (i / orders)) * (1 + (i % orders))) * 0x1p-32;
  Genome plan(orders);
  for (u32 i = 0; i < orders; ++i) plan[i] = i / 4;
  ThreadPool pool(1);
  return {factory_for(std::make_shared<similarity::Batching>(matrix, orders, 4, pool)),
          std::make_shared<partition::GroupOperators>(plan, 9),
          orders,
          {},
          {}};
}

template <loading::Overtime kRule>
TestInstance plant(bool large) {
  return loading::test_instance(
      large ? loading::GeneratorParams{2100, 40} : loading::GeneratorParams{13, 5}, kRule);
}

template <loading::Overtime kRule>
TestInstance plant_with_tools(bool large) {
  return loading::test_instance(
      {.parts = large ? 700U : 13U, .machines = large ? 40U : 5U, .tools = large ? 300U : 14U},
      kRule);
}

template <grouping::Objective kObjective>
TestInstance lines(bool large) {
  return grouping::regrouping_instance({.products = large ? 400U : 33U, .periods = 3}, kObjective);
}

template <grouping::Objective kObjective>
TestInstance demand(bool large) {
  return grouping::test_instance(
      large ? grouping::GeneratorParams{400, 3} : grouping::GeneratorParams{13, 19}, kObjective);
}

template <capacity::Coding kCoding, u32 kWeeks, bool kHasKits = false>
TestInstance factory(bool large) {
  capacity::GeneratorParams params = large
                                         ? capacity::GeneratorParams{6, 3, kWeeks > 0 ? 30U : 1200U}
                                         : capacity::GeneratorParams{5, 4, 3};
  params.has_kits = kHasKits;
  return capacity::test_instance(params, kCoding, {kWeeks, 0.1, 0.8});
}

Population agreed(const TestInstance& instance, const Population& population,
                  std::optional<u32> trials = {}) {
  return expect_agreement(
      [&](Backend backend, ThreadPool& pool) {
        return instance.make_evaluator({backend, 0, {}}, pool);
      },
      population, trials);
}

class EveryProblemsKernels : public testing::TestWithParam<std::string> {};

TEST_P(EveryProblemsKernels, AgreeAndRepairEveryPlan) {
  const TestInstance instance = require_problem(GetParam()).kernels.instance(21);
  const Population before = agreed(instance, instance.population(33));
  const Population after = agreed(instance, before, 20);
  EXPECT_FALSE(after == before);
  for (u32 i = 0; i < after.size(); ++i) EXPECT_TRUE(after.score(i).feasible()) << i;
}

INSTANTIATE_TEST_SUITE_P(All, EveryProblemsKernels, testing::ValuesIn(problem_names()),
                         [](const auto& test) { return test.param; });

class Kernels : public testing::TestWithParam<Subject> {};

TEST_P(Kernels, ScoreAlike) {
  const TestInstance instance = GetParam().make(false);
  for (const u32 size : kAwkwardSizes) agreed(instance, instance.population(size));
}

TEST_P(Kernels, ImproveAlikeAndNeverForTheWorse) {
  const TestInstance instance = GetParam().make(false);
  const Population before = agreed(instance, instance.population(7));
  agreed(instance, before, 0);
  const Population after = agreed(instance, before, GetParam().trials);
  u32 improved = 0;
  for (u32 i = 0; i < before.size(); ++i) {
    EXPECT_TRUE(after.score(i).feasible());
    EXPECT_FALSE(before.score(i) < after.score(i)) << i;
    improved += after.score(i) < before.score(i) ? 1 : 0;
  }
  EXPECT_GT(improved, 3);
}

TEST_P(Kernels, AgreeWhenTheWorkspaceIsLarge) {
  const TestInstance instance = GetParam().make(true);
  agreed(instance, instance.population(2));
  agreed(instance, instance.population(1), GetParam().trials / 4);
}

INSTANTIATE_TEST_SUITE_P(
    All, Kernels,
    testing::Values(Subject{"Loading", plant<loading::Overtime::kForbidden>, 400},
                    Subject{"LoadingPooled", plant<loading::Overtime::kPooled>, 400},
                    Subject{"LoadingPenalized", plant<loading::Overtime::kPenalized>, 400},
                    Subject{"Capacity", factory<capacity::Coding::kFine, 0>, 10},
                    Subject{"CapacityPublished", factory<capacity::Coding::kPublished, 0>, 10},
                    Subject{"CapacitySampled", factory<capacity::Coding::kFine, 131>, 8},
                    Subject{"CapacityKits", factory<capacity::Coding::kPublished, 0, true>, 10},
                    Subject{"CapacityKitsSampled", factory<capacity::Coding::kFine, 19, true>, 8},
                    Subject{"GroupingAtr", demand<grouping::Objective::kAtr>, 60},
                    Subject{"GroupingSse", demand<grouping::Objective::kSse>, 60},
                    Subject{"LoadingTools", plant_with_tools<loading::Overtime::kForbidden>, 400},
                    Subject{"LoadingToolsPooled", plant_with_tools<loading::Overtime::kPooled>,
                            400},
                    Subject{"RegroupingAtr", lines<grouping::Objective::kAtr>, 200},
                    Subject{"RegroupingSse", lines<grouping::Objective::kSse>, 200},
                    Subject{"Batching", batching, 60}),
    [](const auto& test) { return test.param.name; });

TEST(LoadingKernels, AgreeOnTimesThatPass32Bits) {
  loading::Plant shop = loading::generate({13, 5});
  for (loading::Plant::Alternative& option : shop.alternatives) option.minutes += 1e-7;
  const loading::Problem problem(shop);
  expect_agreement(backend_factory(problem), loading::test_instance({13, 5}).population(33));
}

TEST(LoadingKernels, AgreeWhenTheSumsOfAMachinePassSixteenBits) {
  // Short times are added whole, in runs. Longer ones are split in two.
  for (const double minutes : {8000.0, 65'535.0, 65'536.0, 3e6}) {
    loading::Plant plant;
    plant.machines.assign(3, {20 * minutes, 70'000});  // The last has no operations.
    for (u32 part = 0; part < 150; ++part) {
      plant.alternatives.push_back({0, minutes - part, 1});
      plant.alternatives.push_back({1, 1023, 60'000 / (1 + part)});
      plant.end_operation();
      plant.end_part(1);
    }
    const loading::Problem problem(plant);
    Population plans(19, 300);
    Random random(1, RngStream::kSetUp);
    for (u32 i = 0; i < plans.size(); ++i) {
      for (u32 part = 0; part < 150; ++part) {
        plans.genome(i)[part] = (2 * part) + (i < 2 || random.chance(0.7) ? 1 : 0);
        plans.genome(i)[150 + part] = i < 2 ? i : random.below(2);
      }
    }
    expect_agreement(backend_factory(problem), plans);
  }
}

TEST(GroupingKernels, AgreeOnManyFamiliesAndPeriods) {
  grouping::Model model = grouping::generate({150, 125}).model;
  for (u32 i = 0; i < 150; ++i)
    model.demand.yield_family[i] = model.demand.setup_family[149 - i] = i - (i % 2);
  ThreadPool pool(1);
  const grouping::Problem problem(model.demand, grouping::Oee::high(), pool);
  expect_agreement(backend_factory(problem), grouping::test_instance({150, 1}).population(3));
}

TEST(SimilarityKernels, CompareAlike) {
  for (const u32 orders : {1, 9, 33, 270}) {
    similarity::Workloads workloads(orders, 3, 2);
    Random random(orders, RngStream::kSetUp);
    for (u32 i = 0; i < orders * workloads.cells(); ++i)
      workloads.hours(i % orders, i / orders) = std::max(random.between(-5, 9), 0.0);
    workloads.set_load_rates(std::vector{0.1, 0.7, 0.0, 0.0, 1.3, 0.0});
    for (const std::optional<u32> rush : {std::optional<u32>(), std::optional(orders / 2)}) {
      ThreadPool one(1);
      const auto expected =
          compare(workloads, rush, {Backend::kReference, 0, {}}, one, StopToken()).similarity;
      for_each_backend([&](Backend backend, ThreadPool& pool) {
        EXPECT_EQ(compare(workloads, rush, {backend, 0, {}}, pool, StopToken()).similarity,
                  expected)
            << orders;
      });
    }
  }
}

}  // namespace
}  // namespace fabevo::test
