#pragma once

#include "src/io/calendar/moment.hpp"
#include "src/io/table/table.hpp"

namespace fabevo::similarity {

/// When the orders start. Dates count from the midnight before the earliest.
class Releases {
 public:
  /// Throws InputError unless the column has hours in every row, or dates in every row.
  explicit Releases(const Table& orders);

  [[nodiscard]] double hours_of(u32 row) const { return hours_[row]; }

  /// The hour at which a date falls. Nothing for other text, or if the releases are not dates.
  [[nodiscard]] std::optional<double> hours_at(std::string_view date) const;

 private:
  void read_dates(const Table& orders);

  std::vector<double> hours_;
  std::optional<Convention> convention_;
  double zero_ = 0;  // In hours since 1970.
};

}  // namespace fabevo::similarity
