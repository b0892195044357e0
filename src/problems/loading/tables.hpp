// The tables of loading: those that are read (read.cpp), and those of the result (report.cpp).
#pragma once

#include "host/problems/loading/solve.hpp"
#include "kernels/problems/loading/problem.hpp"
#include "src/app/options.hpp"
#include "src/io/table/input.hpp"
#include "src/problems/common/plan_reader.hpp"
#include "src/report/report.hpp"

namespace fabevo::loading {

/// A plant with the user's names.
struct Model {
  Plant plant;
  NameIndex parts;
  NameIndex machines;
  NameIndex tools;
  std::vector<std::string> operations;
};

Model read_model(Input& input, const Options& options);

/// Fills in the model's tools and their lists. Returns the list of each row of `parts`.
std::vector<u32> read_tools(const Table& parts, const std::optional<Table>& tools, Model& model);

/// A part that the plan names must have all its operations there. In a start, one that is not takes
/// its first machine.
Genome read_plan(const Model& model, PlanReader plan);

Report make_report(const Model& model, const Solution& solution);

}  // namespace fabevo::loading
