#pragma once

#include "src/io/table/name_index.hpp"

namespace fabevo {

/// A table with a row for each machine that can do each operation of each job, whether the jobs
/// are parts or products. Jobs, and the operations of each, keep the order in which they turn up.
struct Routes {
  /// One machine that can do an operation, and the row that says so.
  struct Alternative {
    u32 machine;
    u32 row;
  };
  /// An operation with its alternatives.
  struct Operation {
    std::string name;
    std::vector<Alternative> alternatives;
  };

  NameIndex jobs;
  std::vector<std::vector<Operation>> operations;  ///< Per job.
};

/// Marks, with a warning, the rows whose `rate` is empty or, if `zero_too`, zero: that is how a
/// sheet says that a machine cannot do an operation. Throws InputError if no other row can.
std::vector<bool> find_unable(const Table& table, const char* job_column, const char* rate,
                              bool zero_too);

/// A machine cell may be a list, such as `1,4`. A row that repeats another is passed over with a
/// warning, and one that contradicts it is refused. If `keeps_repeats`, that is left to the caller.
Routes read_routes(const Table& table, const char* job_column, const NameIndex& machines,
                   bool keeps_repeats = false);

/// The machines that a cell names: one, or a list.
std::vector<u32> machines_in(const Table& table, u32 row, u32 index, const NameIndex& machines);

}  // namespace fabevo
