#include "src/warehouse/orphans.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "src/io/text.hpp"

namespace fabevo::warehouse {

bool distrust_broken_keys(Database& database, sql::Star& star, const Warn& warn) {
  std::set<u32> vouched;
  std::vector<std::string> tests;
  for (u32 number = 1; number < star.joins.size(); ++number) {
    const sql::Join& join = star.joins[number];
    if (!join.lossless) continue;
    vouched.insert(number);
    tests.push_back(fmt::format("bool_or({} IS NOT NULL AND NOT {})",
                                star.sql({join.parent, join.columns.begin()->second}),
                                star.sql({number, ""})));
  }
  if (vouched.empty()) return false;
  const auto has_orphans =
      database.rows(fmt::format("SELECT {} FROM {}", fmt::join(tests, ", "), star.from(vouched)))
          .at(0);
  bool found = false;
  for (std::size_t place = 0; const u32 number : vouched) {
    if (has_orphans[place++] != "t") continue;
    sql::Join& join = star.joins[number];
    join.lossless = false;
    found = true;
    warn(fmt::format(
        "the foreign key from {} to {} is marked as valid, but some rows have no match, so it was "
        "not relied on",
        quote(join.columns.begin()->second), quote(join.table.name)));
  }
  return found;
}

}  // namespace fabevo::warehouse
