#include "src/problems/grouping/columns.hpp"

namespace fabevo::grouping {

std::vector<TableSpec> input_tables() {
  using enum ColumnSpec::Kind;
  return {{"demand",
           {{"product", kText, false,
             "The product's name. Each further column is a period, with the demand in units. A "
             "period is taken for a week unless --period-length or --tool-minutes is given.",
             true, "yes"},
            {"period", kPeriod, false,
             "In place of a column for each period: the period's label, in a row for each product "
             "and period."},
            {"demand", kNumber, false, "With product and period: the demand in units."},
            kYearColumn}},
          {"products",
           {{"product", kText, true, "A product of the demand table."},
            {"minutes", kMinutes, false, "Minutes of tool time for one unit (default: 1)."},
            {"yield_family", kText, false,
             "Products of different yield families lower the yield when they share tools."},
            {"setup_family", kText, false,
             "Products of different setup families need changeovers when they share tools."}},
           false},
          {"rules",
           {{"product", kText, true, "A product of the demand table."},
            {"other", kText, true, "Another."},
            {"rule", kFreeText, true,
             "together, if the two must share a group, or apart, if they must not."}},
           false},
          {.name = "current",
           .columns = {{"product", kText, true,
                        "A product of the demand table. One with no row here is new."},
                       {"group", kText, true, "The name of the group that it is in today."}},
           .required = false,
           .in_result = "products"}};
}

Example template_example() {
  return {{{"demand",
            "product,W1,W2,W3,W4\n"
            "Sensor,900,1500,800,1400\n"
            "Driver,1300,700,1500,600\n"
            "Memory,4200,4000,4400,4100\n"
            "Logic,500,650,450,700\n"},
           {"products",
            "product,minutes,yield_family,setup_family\n"
            "Sensor,2,Analog,Small\n"
            "Driver,2,Analog,Small\n"
            "Memory,1.5,Digital,Large\n"
            "Logic,3,Digital,Large\n"},
           {"rules",
            "product,other,rule\n"
            "Sensor,Memory,apart\n"}}};
}

}  // namespace fabevo::grouping
