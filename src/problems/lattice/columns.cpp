#include "src/problems/lattice/columns.hpp"

#include <algorithm>

#include "src/warehouse/cube.hpp"
#include "src/warehouse/query_log.hpp"
#include "src/warehouse/star_tables.hpp"

namespace fabevo::lattice {

std::vector<TableSpec> input_tables() {
  using enum ColumnSpec::Kind;
  std::vector<TableSpec> tables{
      {.name = "views",
       .columns = {{"view", kText, true, "The view's columns, joined by +. The grand total is ()."},
                   {"rows", kNumber, true, "How many rows the view has."},
                   {"frequency", kNumber, false,
                    "How often it is queried, in queries per any one span of time (default: 1)."},
                   {"bytes", kNumber, false, "Its size on disk, for a budget such as 500MB.",
                    false},
                   {"cube", kText, false,
                    "Beyond 64 columns: its cube. A view answers only those of its own.", false}},
       .advice_on_totals = "; the view of the grand total is written ()"},
      warehouse::hierarchies_table(),
      {"base",
       {{"rows", kNumber, true, "How many rows the fact table has (default: the largest view's)."}},
       false},
      warehouse::queries_table()};
  std::ranges::move(warehouse::star_table_specs(), std::back_inserter(tables));
  return tables;
}

Example template_example() {
  return {{{"views",
            "view,rows,frequency\n"
            "day+store,36500,1\n"
            "month+store,1200,20\n"
            "store,100,10\n"
            "day,365,15\n"
            "month,12,30\n"
            "(),1,5\n"},
           {"hierarchies",
            "level,rolls_up_to\n"
            "day,month\n"},
           {"base",
            "rows\n"
            "2000000\n"}},
          "--budget 2000"};
}

}  // namespace fabevo::lattice
