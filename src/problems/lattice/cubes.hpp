#pragma once

#include "host/problems/lattice/schema.hpp"
#include "src/io/table/name_index.hpp"

namespace fabevo::lattice {

/// The columns of the table `views`, and the cubes that they form. There is one cube, unless the
/// table names several. A *view* here is what View::columns holds.
class Cubes {
 public:
  /// Returns the columns that each row names, as a set for closure().
  std::vector<u64> read_views(const Table& views);

  /// Comes after read_views(). Returns the schema of the views' bits.
  Schema read_hierarchies(const std::optional<Table>& hierarchies);

  [[nodiscard]] std::size_t size() const { return members_.size(); }
  [[nodiscard]] const NameIndex& columns() const { return columns_; }
  [[nodiscard]] const RollUps& roll_ups() const { return roll_ups_; }

  /// The view of a set that read_views() gave.
  [[nodiscard]] u64 closure(u64 named) const;

  /// The columns in a view's name, in ascending order. Throws InputError, with no place.
  [[nodiscard]] std::vector<u32> named_in(std::string_view name) const;

  /// The view of these columns in each cube that has them.
  [[nodiscard]] std::vector<u64> views_of(std::span<const u32> columns) const;

  /// A view's columns to which no other of them rolls up.
  [[nodiscard]] std::vector<u32> finest_in(u64 view) const {
    return schemas_[cube_of(view)].finest_in(view);
  }

 private:
  /// Returns the column's place in the cube.
  u32 add_member(u32 cube, u32 column, const Table& table, u32 row, ColumnId cell);
  u32 add_column(std::string_view name, const Table& table, u32 row, ColumnId cell);
  void read_roll_ups(const Table& table);

  [[nodiscard]] u64 marked(u64 set, u32 cube) const;
  [[nodiscard]] u32 cube_of(u64 set) const;

  NameIndex columns_;
  RollUps roll_ups_;
  std::vector<std::vector<u32>> members_;  // These three are per cube.
  std::vector<u64> marks_;
  std::vector<Schema> schemas_;
};

}  // namespace fabevo::lattice
