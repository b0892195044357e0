#pragma once

#include "host/problems/similarity/model.hpp"
#include "host/problems/similarity/solve.hpp"
#include "src/report/report.hpp"

namespace fabevo::similarity {

Report pairs_report(const Model& model, const Matrix& matrix);
Report rush_report(const Model& model, u32 rush, std::span<const double> similarity);
Report batches_report(const Model& model, const Matrix& matrix, u32 size, const Batches& batches);

}  // namespace fabevo::similarity
