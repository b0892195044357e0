#pragma once

#include <string>
#include <vector>

#include "host/problems/lattice/schema.hpp"
#include "kernels/problems/lattice/problem.hpp"

namespace fabevo::lattice {

inline constexpr u32 kMaxViews = 1U << 24;
inline constexpr double kMaxRows = 9e15;  ///< Whole numbers are exact in a double up to here.

/// One view of the cube, which is also a query.
struct View {
  std::string name;
  u64 columns;  ///< Its columns and all that they roll up to, from Schema::closure.
  u64 rows;
  double frequency;
  bool kept = false;
  u32 listed = 0;  ///< Its place in the user's table.
  u64 bytes = 0;   ///< Its size on disk, or zero if that is not known.
};

/// A view-selection problem in the user's terms. A genome has a bit for each of `views`.
struct Model {
  Schema schema;
  std::vector<View> views;  ///< At least one view. Call sort_views() once they are all there.
  u64 base_rows = 0;
  u128 budget = 0;
  double update_frequency = 0;
  bool cover_dimensions = false;
  bool budget_in_bytes = false;  ///< Otherwise it is in rows.

  [[nodiscard]] const char* budget_unit() const { return budget_in_bytes ? "bytes" : "rows"; }

  void sort_views();
  [[nodiscard]] u128 total_rows() const;

  /// The factor that turns frequencies into integer weights. It is the least power of ten that
  /// leaves them all whole; failing that, the greatest power of two that fits, with fractions cut
  /// off.
  [[nodiscard]] double weight_scale() const;

  [[nodiscard]] Views to_integers() const;
};

/// A plan's cost from the user's own frequencies. A long double holds 64 bits exactly.
struct Cost {
  long double queries = 0;
  long double updates = 0;

  [[nodiscard]] long double total() const { return queries + updates; }
};

Cost cost_of(const Model& model, const Genome& plan, const ReferenceResult& reference);

}  // namespace fabevo::lattice
