// The smallest jobs that have a wide search.
#pragma once

#include "tests/support/program.hpp"

namespace fabevo::test {

struct WideJob {
  std::string name;
  Args generate;
  Args options;
  std::string phase;

  /// Generates the input, and returns the job, with a short memetic search.
  [[nodiscard]] Args in(const Folder& folder) const {
    EXPECT_EQ(run(Args{"generate"} + generate + Args{"--out", folder.path()}).code, 0);
    return Args{generate[0],    folder.path(), "--method",      "ga",
                "--population", "2",           "--generations", "0"} +
           options;
  }
};

inline std::vector<WideJob> wide_jobs() {
  return {{"Loading",
           {"loading", "--parts", "90", "--machines", "8"},
           {"--tune", "first_sweeps=0"},
           "belief propagation"},
          {"Dive",
           {"grouping", "--products", "151", "--periods", "9"},
           {"--objective", "sse", "--max-group-size", "6", "--tune", "max_sweeps=1"},
           "price and dive"},
          {"Annealing",
           {"similarity", "--orders", "500", "--products", "30", "--steps", "5"},
           {"--batch-size", "6", "--tune", "max_sweeps=1"},
           "shared annealing"},
          {"Lattice",
           {"lattice", "--dimensions", "11"},
           {"--budget", "5%", "--tune", "sweeps=0", "--tune", "rounds_max=2"},
           "shared annealing"}};
}

}  // namespace fabevo::test
