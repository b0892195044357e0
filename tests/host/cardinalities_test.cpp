#include "host/warehouse/cardinalities.hpp"

#include <gmock/gmock.h>

#include <numeric>
#include <set>

#include "fabevo/error.hpp"
#include "kernels/common/random.hpp"

namespace fabevo::warehouse {
namespace {

constexpr std::array<u32, 4> kValues{3, 40, 150, 1000};
constexpr std::array<u64, 4> kColumns{1, 2, 4, 8};

/// A value of 0 stands for NULL, and 1 for the empty string.
class RandomFacts final : public Facts {
 public:
  explicit RandomFacts(u32 count) : rows_(count) {
    Random random(1, RngStream::kGenerate);
    for (auto& row : rows_) {
      for (std::size_t c = 0; c < row.size(); ++c) row[c] = random.below(kValues[c]);
    }
  }

  void scan(const Visit& visit) override {
    ++scans_;
    std::array<std::string, 4> texts;
    std::array<FactValue, 4> fact;
    for (const auto& row : rows_) {
      for (std::size_t c = 0; c < row.size(); ++c) {
        texts[c] = row[c] == 1 ? "" : std::to_string(row[c]);
        fact[c] = row[c] == 0 ? std::nullopt : FactValue(texts[c]);
      }
      visit(fact);
    }
  }

  [[nodiscard]] u64 true_count(u64 view) const {
    std::set<u64> groups;
    for (const auto& row : rows_) {
      u64 key = 0;
      for (std::size_t c = 0; c < row.size(); ++c)
        key = (key * kValues[c]) + ((view & kColumns[c]) != 0 ? row[c] : 0);
      groups.insert(key);
    }
    return groups.size();
  }

  [[nodiscard]] u32 scans() const { return scans_; }

 private:
  std::vector<std::array<u32, 4>> rows_;
  u32 scans_ = 0;
};

ViewCardinalities census_of(Facts& facts, u32 threads, const CountingLimits& limits,
                            const StopToken& stop = {}) {
  std::vector<u64> views(16);
  std::iota(views.begin(), views.end(), 0);
  ThreadPool pool(threads);
  return count_view_rows(facts, kColumns, views, pool, stop, {}, limits);
}

TEST(ViewCardinalities, CountsFewFactsExactly) {
  RandomFacts facts(5000);
  const ViewCardinalities counted_views = census_of(facts, 2, {});
  EXPECT_EQ(counted_views.facts, 5000);
  for (u64 view = 0; view < 16; ++view) {
    EXPECT_EQ(counted_views.views[view].rows, facts.true_count(view)) << view;
    EXPECT_TRUE(counted_views.views[view].exact);
  }
}

TEST(ViewCardinalities, EstimatesLargeViewsWithinTwoPercentWhateverTheThreadsAndScans) {
  RandomFacts facts(40'000);
  const ViewCardinalities scanned = census_of(facts, 3, {7001, 6 * DistinctCounter::kSketchBytes});
  EXPECT_EQ(facts.scans(), 3);
  EXPECT_FALSE(scanned.views[15].exact);
  EXPECT_TRUE(scanned.views[3].exact);
  const ViewCardinalities alone = census_of(facts, 1, {7001, 6 * DistinctCounter::kSketchBytes});
  for (u64 view = 0; view < 16; ++view) {
    const auto truth = static_cast<double>(facts.true_count(view));
    EXPECT_NEAR(static_cast<double>(scanned.views[view].rows), truth,
                scanned.views[view].exact ? 0 : 0.02 * truth)
        << view;
    EXPECT_LE(scanned.views[view].rows, scanned.views[view | 1].rows);
    EXPECT_EQ(scanned.views[view].rows, alone.views[view].rows);
  }
}

TEST(ViewCardinalities, GivesNoCountsIfStopped) {
  RandomFacts facts(100);
  EXPECT_THROW(census_of(facts, 1, {}, StopToken(0.0)), Interrupted);
}

}  // namespace
}  // namespace fabevo::warehouse
