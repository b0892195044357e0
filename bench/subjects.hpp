// The generated problems that the benchmarks run on, as `fabevo generate` writes them.
#pragma once

#include <span>

#include "host/ga/test_instance.hpp"

namespace fabevo::bench {

struct Subject {
  std::string name;
  TestInstance instance;
  std::function<double(const Score&)> objective;

  // For a peer, which sees a vector of whole numbers from zero.
  std::vector<double> greatest;
  std::function<void(std::span<const double>, std::span<Word>)> encode;
};

/// With a budget of 5%.
Subject lattice_subject(u32 dimensions);
/// For SSE.
Subject grouping_subject(u32 products);
Subject loading_subject(u32 parts);
Subject capacity_subject(u32 products);

struct Processor {
  std::string name;
  Backend backend;
  u32 threads;
};

/// `cpu1`, `cpu`, and `cuda` if there is a GPU.
std::vector<Processor> processors();

}  // namespace fabevo::bench
