#include "tests/support/agreement.hpp"

#include "kernels/backends/cpu/instruction_sets.hpp"

namespace fabevo::test {

void for_each_backend(const std::function<void(Backend, ThreadPool&)>& check) {
  const auto check_on = [&](const std::string& label, Backend backend, u32 threads) {
    SCOPED_TRACE(label + " on " + std::to_string(threads) + " threads");
    ThreadPool pool(threads);
    check(backend, pool);
  };
  for (const std::string& set : cpu::instruction_sets()) {
    const cpu::InstructionSetScope scope(set);
    check_on(set, Backend::kCpu, 1);
  }
  for (const u32 threads : {2, 5}) check_on("cpu", Backend::kCpu, threads);
  if (!cuda::find_devices().devices.empty()) check_on("cuda", Backend::kCuda, 1);
}

Population expect_agreement(const BackendFactory& make, const Population& population,
                            std::optional<u32> trials) {
  const auto result_of = [&](Backend backend, ThreadPool& pool) {
    Population result = population;
    const auto evaluator = make(backend, pool);
    if (trials) {
      evaluator->improve(result, {7, 3, *trials}, StopToken());
    } else {
      evaluator->evaluate(result, StopToken());
    }
    return result;
  };
  ThreadPool one(1);
  Population expected = result_of(Backend::kReference, one);
  for_each_backend([&](Backend backend, ThreadPool& pool) {
    const Population actual = result_of(backend, pool);
    for (u32 i = 0; i < expected.size(); ++i) {
      ASSERT_NE(expected.score(i), Score::unscored());
      ASSERT_EQ(actual.score(i), expected.score(i)) << "individual " << i;
      ASSERT_TRUE(std::ranges::equal(actual.genome(i), expected.genome(i))) << "individual " << i;
    }
  });
  return expected;
}

}  // namespace fabevo::test
