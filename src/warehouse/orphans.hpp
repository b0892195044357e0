// Foreign keys that the rows break, as they may after a load with the checks off.
#pragma once

#include "src/io/table/table_spec.hpp"
#include "src/warehouse/database.hpp"
#include "src/warehouse/sql/star.hpp"

namespace fabevo::warehouse {

/// Looks for facts with no match in each join that a foreign key vouches for, in one scan. Such a
/// join is no longer lossless, and gets a warning. Returns whether there was any.
bool distrust_broken_keys(Database& database, sql::Star& star, const Warn& warn);

}  // namespace fabevo::warehouse
