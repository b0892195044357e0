// The tables of lattice: those that are read (read.cpp), and those of the result (report.cpp).
#pragma once

#include "host/problems/lattice/model.hpp"
#include "host/problems/lattice/solve.hpp"
#include "src/app/options.hpp"
#include "src/io/table/input.hpp"
#include "src/problems/common/plan_reader.hpp"
#include "src/problems/lattice/cubes.hpp"
#include "src/report/report.hpp"

namespace fabevo::lattice {

/// The model that the user's tables and options describe, and its views by name.
class LatticeInput {
 public:
  LatticeInput(Input& input, const Options& options);

  [[nodiscard]] const Model& model() const { return model_; }

  [[nodiscard]] const Cubes& cubes() const { return cubes_; }

  /// The views that a plan table lists.
  [[nodiscard]] Genome read_plan(PlanReader plan) const;

 private:
  Model read_model(Input& input, bool budget_in_bytes);

  /// The listed view with these columns, in any order. Throws InputError, with no place, if none.
  [[nodiscard]] u32 find_view(std::string_view name) const;

  Cubes cubes_;
  Model model_;
};

/// Sets the line of the summary that says what the views take on disk.
void show_size(Report& report, double bytes);

Report make_report(const Model& model, const Solution& solution);

}  // namespace fabevo::lattice
