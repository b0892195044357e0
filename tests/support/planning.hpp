// What the tests of planning options share: brute force, round trips, and a small demand.
#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <functional>
#include <random>
#include <set>

#include "src/report/writers.hpp"
#include "tests/support/program.hpp"

namespace fabevo::test {

/// Calls `visit` with every vector whose entries are below `ends`.
inline void for_each_vector(const std::vector<int>& ends,
                            const std::function<void(const std::vector<int>&)>& visit) {
  std::vector<int> values(ends.size());
  for (std::size_t place = 0; place < ends.size();) {
    visit(values);
    for (place = 0; place < ends.size() && ++values[place] == ends[place]; ++place)
      values[place] = 0;
  }
}

/// Solves a job into a folder and a workbook, and expects the same again from each way back in.
inline void expect_round_trips(const Args& job, double objective) {
  const Folder out;
  const Args saving{"--checkpoint", out.path("state"), "--report", out.path("page.html")};
  for (const char* plan : {"plan", kHasXlsxWriter ? "plan.xlsx" : "plan"}) {
    for (const Args& more :
         {saving + Args{"--out", out.path(plan)}, Args{"--evaluate", out.path(plan)},
          Args{"--start-from", out.path(plan)}})
      EXPECT_NEAR(solve(job + more).objective(), objective, 1e-9 * objective) << more[0];
  }
}

/// Six products over four periods. Each bit of `options` turns on one of a service level, mixing
/// between families, a largest size, and rules.
struct SmallDemand {
  static constexpr int kProducts = 6;
  static constexpr double kQuantileOfNinety = 1.2815515655446004;

  SmallDemand(std::minstd_rand& random, unsigned given_options) : options(given_options) {
    std::string demand = "product,W1,W2,W3,W4\n";
    std::string products = "product,yield_family,setup_family\n";
    for (int i = 0; i < kProducts; ++i) {
      for (double& amount : units[i]) amount = static_cast<double>(random() % 30'000);
      demand += fmt::format("P{},{}\n", i, fmt::join(units[i], ","));
      products += fmt::format("P{},Y{},S{}\n", i, i % 3, i % 2);
    }
    folder.write("demand.csv", demand);
    folder.write("products.csv", products);
    if (has(3))
      folder.write("rules.csv", "product,other,rule\nP0,P5,together\nP3,P0,apart\nP1,P4,apart\n");
  }

  [[nodiscard]] bool has(int option) const { return ((options >> option) & 1U) != 0; }

  [[nodiscard]] Args job() const {
    return Args{"grouping", folder.path()} + (has(0) ? Args{"--service-level", "0.9"} : Args{}) +
           (has(1) ? Args{"--mixing-between", "families"} : Args{}) +
           (has(2) ? Args{"--max-group-size", "2"} : Args{});
  }

  /// The tools and the SSE of a group, from the formulas in docs/grouping.md.
  [[nodiscard]] std::array<double, 2> costs(const std::vector<int>& members) const {
    if (has(2) && members.size() > 2) return {HUGE_VAL, HUGE_VAL};
    std::array<double, 4> load{};
    std::array<std::set<int>, 2> families;
    for (const int i : members) {
      std::ranges::transform(load, units[i], load.begin(), std::plus());
      families[0].insert(i % 3);
      families[1].insert(i % 2);
    }
    const double mean = (load[0] + load[1] + load[2] + load[3]) / 4;
    const bool mixed = (has(1) ? families[0].size() : members.size()) > 1;
    const double minutes = 10'080 * 0.7 * (0.9 - (0.1 * std::pow(0.36788, members.size() - 1))) *
                           (mixed ? 0.95 : 1) * std::pow(0.98, families[0].size() - 1) * mean /
                           (mean + (500 * static_cast<double>(families[1].size() - 1)));
    double variance = 0;
    for (const double amount : load) variance += std::pow(amount - mean, 2) / 3;
    const double tools =
        std::ceil((mean + (has(0) ? kQuantileOfNinety * std::sqrt(variance) : 0)) / minutes);
    double sse = 0;
    for (const double amount : load) sse += std::pow((amount / minutes) - tools, 2);
    return {tools, sse};
  }

  [[nodiscard]] double least(int objective) const {
    double best = HUGE_VAL;
    for_each_vector({1, 2, 3, 4, 5, 6}, [&](const std::vector<int>& label) {
      if (has(3) && (label[0] != label[5] || label[0] == label[3] || label[1] == label[4])) return;
      std::map<int, std::vector<int>> groups;
      for (int i = 0; i < kProducts; ++i) groups[label[i]].push_back(i);
      double total = 0;
      for (const auto& group : groups) total += costs(group.second)[objective];
      best = std::min(best, total);
    });
    return best;
  }

  unsigned options;
  std::array<std::array<double, 4>, kProducts> units{};
  Folder folder;
};

}  // namespace fabevo::test
