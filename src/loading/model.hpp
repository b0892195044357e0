#pragma once

#include "kernels/loading/problem.hpp"
#include "src/io/input.hpp"
#include "src/io/names.hpp"
#include "src/options.hpp"

namespace fabevo::loading {

/// A plant with the user's names.
struct Model {
  Plant plant;
  Names parts;
  Names machines;
  std::vector<std::string> operations;
};

Model read_model(Input& input, const Options& options);

/// A part that the plan names must have all its operations there.
Genome read_plan(const Model& model, const Table& plan);

}  // namespace fabevo::loading
