#include "host/problems/lattice/model.hpp"

#include <algorithm>
#include <cmath>

namespace fabevo::lattice {
namespace {

/// Whether a product is whole but for the error of writing a decimal fraction in binary.
bool is_whole(double product) {
  return std::abs(product - std::round(product)) <= product * 0x1p-51;
}

u64 weight_of(double frequency, double scale) {
  const double product = frequency * scale;
  return static_cast<u64>(is_whole(product) ? std::round(product) : product);
}

}  // namespace

void Model::sort_views() { std::ranges::stable_sort(views, {}, &View::columns); }

u128 Model::total_rows() const {
  u128 rows = 0;
  for (const View& view : views) rows += view.rows;
  return rows;
}

double Model::weight_scale() const {
  constexpr int kWeightBits = 60;
  constexpr int kMaxDecimals = 9;
  constexpr int kLargestExponent = 1000;
  double total = update_frequency * static_cast<double>(views.size());
  for (const View& view : views) total += view.frequency;
  if (total == 0) return 1;
  const double most =
      std::ldexp(1.0, std::min(kWeightBits - 1 - std::ilogb(total), kLargestExponent));
  double scale = 1;
  for (int decimals = 0; decimals <= kMaxDecimals && scale <= most; ++decimals) {
    const auto scales_whole = [scale](double frequency) { return is_whole(frequency * scale); };
    if (scales_whole(update_frequency) &&
        std::ranges::all_of(views, scales_whole, &View::frequency)) {
      return scale;
    }
    scale *= 10;
  }
  return most;
}

Views Model::to_integers() const {
  const double scale = weight_scale();
  Views integers;
  for (const View& view : views) {
    if (view.kept) integers.kept.push_back(static_cast<u32>(integers.rows.size()));
    integers.columns.push_back(view.columns);
    integers.rows.push_back(view.rows);
    if (budget_in_bytes) integers.bytes.push_back(view.bytes);
    integers.weight.push_back(weight_of(view.frequency, scale));
  }
  integers.dimension_columns = schema.dimension_columns();
  integers.base_rows = base_rows;
  integers.update_weight = weight_of(update_frequency, scale);
  integers.budget = budget;
  integers.cover_dimensions = cover_dimensions;
  return integers;
}

Cost cost_of(const Model& model, const Genome& plan, const ReferenceResult& reference) {
  const auto rows_of = [&](u32 source) -> long double {
    return source == kNone ? model.base_rows : model.views[source].rows;
  };
  Cost cost;
  for (u32 view = 0; view < model.views.size(); ++view) {
    cost.queries += model.views[view].frequency * rows_of(reference.query_source[view]);
    if (test_bit(plan.data(), view)) {
      cost.updates += model.update_frequency * rows_of(reference.update_source[view]);
    }
  }
  return cost;
}

}  // namespace fabevo::lattice
