// From a resolved query back to SQL, with every name in quotes.
#pragma once

#include "src/warehouse/sql/select.hpp"

namespace fabevo::sql {

/// `view` is the name, as SQL, of any Source::kView.
std::string to_sql(const Expression& expression, std::string_view view = "");
std::string to_sql(const Select& select, std::string_view view);

}  // namespace fabevo::sql
