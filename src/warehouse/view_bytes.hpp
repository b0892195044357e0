// The size of a view on disk, from PostgreSQL's page layout.
#pragma once

#include "host/warehouse/cardinalities.hpp"
#include "src/warehouse/sql/script.hpp"

namespace fabevo::warehouse {

inline constexpr u64 kPageBytes = 8192;
inline constexpr std::size_t kMaxIndexColumns = 32;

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

/// The pages of a view's rows, without its indexes.
u64 heap_pages(const sql::Star& star, const sql::ViewContents& contents, u64 rows);

/// What pg_total_relation_size() would give for a new materialized view with its indexes.
u64 predict_bytes(const sql::Star& star, const sql::ViewContents& contents, u64 rows);

}  // namespace fabevo::warehouse
