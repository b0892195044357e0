// The statements that create, refresh and drop a set of views.
#pragma once

#include <span>

#include "src/warehouse/sql/measure.hpp"

namespace fabevo::sql {

/// The levels of an index, in its order.
using Index = std::vector<u32>;

/// What one view holds.
struct ViewContents {
  std::vector<u32> levels;  ///< Places in Star::levels, in ascending order.
  Measures measures;
  /// The rows are stored in the order of the first, which leads the unique index of all the levels.
  std::vector<Index> indexes{};
};

/// The names of a view in the database.
struct ViewNames {
  TableName stored;  ///< What holds its rows.
  TableName read;    ///< What a query reads.
  /// What a query reads if it has a level that depends on the time zone.
  TableName read_in_any_zone;
};

/// SQL scripts, built one view at a time.
class Script {
 public:
  /// `facts` is the table as the user named it. The views go in `schema`, which is created unless
  /// it is that of the facts. `star` must outlive this.
  Script(const Star& star, TableName facts, std::string schema, Dialect dialect)
      : star_(star), facts_(std::move(facts)), schema_(std::move(schema)), dialect_(dialect) {}

  /// Adds a view that is built from an earlier one, or from the star if `source` is null. Its name
  /// is made of `title` and a digest of its definition and indexes, so no name ever has two
  /// meanings.
  ViewNames add_view(std::span<const std::string> title, const ViewContents& contents,
                     const TableName* source);

  /// Creates the views that are missing, and refreshes all. It also defines kTypedSum, if that is
  /// needed.
  [[nodiscard]] std::string text(bool needs_typed_sum) const;

  /// Drops the views, each before the one that it is built from.
  [[nodiscard]] std::string drop_text() const;

 private:
  [[nodiscard]] std::string select(const ViewContents& contents, const TableName* source) const;
  [[nodiscard]] std::string names_of(std::span<const u32> levels) const;
  [[nodiscard]] std::string create_schema() const;
  void add_table(const TableName& view, const std::string& definition);
  void add_view_with_collations(const ViewNames& names, const ViewContents& contents);
  void add_materialized_view(const TableName& view, const ViewContents& contents,
                             const std::string& definition);
  void add_view_for_any_zone(const ViewNames& names, const ViewContents& contents);

  const Star& star_;
  TableName facts_;
  std::string schema_;
  Dialect dialect_;
  std::string creations_;
  std::string refreshes_;
  std::string drops_;
};

/// The text as a comment, whatever it holds, with a line end.
std::string comment(std::string_view text);

}  // namespace fabevo::sql
