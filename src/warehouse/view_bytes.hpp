// The size of a view on disk, from PostgreSQL's page layout.
#pragma once

#include <span>

#include "host/warehouse/cardinalities.hpp"
#include "src/warehouse/sql/measure.hpp"

namespace fabevo::warehouse {

/// Passes on the facts of a star, and meanwhile adds up the lengths of their values.
class WidthMeter final : public Facts {
 public:
  /// `facts` must outlive this.
  explicit WidthMeter(Facts& facts) : facts_(facts) {}

  void scan(const Visit& visit) override;

  /// Sets the bytes of each level, from its type and from the last scan.
  void set_widths(sql::Star& star) const;

 private:
  Facts& facts_;
  u64 rows_ = 0;
  std::vector<u64> characters_;  // These two are per level.
  std::vector<u64> values_;
};

/// What pg_total_relation_size() would give for a new materialized view with its unique index.
/// `levels` are places in Star::levels.
u64 predict_bytes(const sql::Star& star, std::span<const u32> levels, const sql::Measures& measures,
                  u64 rows);

}  // namespace fabevo::warehouse
