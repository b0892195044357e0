// The tables of similarity: those that are read (read.cpp), and those of the result (report.cpp).
#pragma once

#include "host/problems/similarity/model.hpp"
#include "host/problems/similarity/solve.hpp"
#include "src/app/options.hpp"
#include "src/io/table/input.hpp"
#include "src/problems/partition/plan.hpp"
#include "src/report/report.hpp"

namespace fabevo::similarity {

inline constexpr u32 kMaxBuckets = 100'000;

/// Reads the orders, their workload or routes, and the load rates.
Model read_model(Input& input, const Options& options);

Report pairs_report(const Model& model, const Matrix& matrix);
Report rush_report(const Model& model, u32 rush, std::span<const double> similarity);
Report batches_report(const Model& model, const Matrix& matrix, u32 size,
                      const BoundedPlan<Genome>& batches, const partition::GroupNames& names = {});

}  // namespace fabevo::similarity
