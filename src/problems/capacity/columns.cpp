#include "src/problems/capacity/columns.hpp"

namespace fabevo::capacity {

std::vector<TableSpec> input_tables() {
  using enum ColumnSpec::Kind;
  constexpr ColumnSpec kScenario{
      "scenario", kText, false,
      "The scenario that the row is for. A row without one holds for all the others.", false};
  return {
      {"routes",
       {{"product", kText, true, "The product's name."},
        {"operation", kText, true,
         "One of its operations. One that is done twice needs two names."},
        {"machine", kText, true,
         "A machine type that can do the operation. Give a row for each, or a list."},
        {"uph", kNumber, true, "Units per hour on one such machine."},
        {"teep", kShare, false,
         "Total effective equipment performance (TEEP): the share of this operation's time that is "
         "productive, from 0 to 1 (default: 1)."},
        {"yield", kShare, false,
         "The share of units that get through this operation, up to 1 (default: 1)."},
        {"with", kText, false,
         "Further machine types that are all held while this row runs, such as a handler and a "
         "kit.",
         false},
        kScenario,
        {"period", kPeriod, false,
         "The period that the row is for. A row without one holds for all the others.", false},
        kYearColumn}},
      {"machines",
       {{"machine", kText, true, "The machine type's name."},
        {"count", kNumber, true, "How many machines of this type there are."},
        {"hours", kHours, true, "Hours that each has in one period."},
        {"teep", kShare, false,
         "Total effective equipment performance (TEEP): the share of those hours that is "
         "productive, from 0 to 1 (default: 1)."},
        {"period", kPeriod, false,
         "The period that the row is for. A row without one holds for all the others."},
        {"price", kNumber, false, "With --buy: what one more machine costs (default: 1)."},
        {"max_count", kNumber, false,
         "With --buy: the most machines that there is room for (default: no limit)."},
        {"arrives", kPeriod, false,
         "The first period in which a new machine works (default: the first of all).", false},
        kScenario,
        kYearColumn}},
      {"demand",
       {{"scenario", kText, false,
         "A name for one case, which is solved on its own. A row without one holds for all."},
        {"product", kText, true, "A product of the routes table."},
        {"min", kNumber, true, "Units that must be shipped in one period."},
        {"max", kNumber, true, "Units that can be sold in one period."},
        {"yield", kShare, false, "The share of started units that are good, up to 1 (default: 1)."},
        {"value", kNumber, false, "What one unit is worth, in any one currency (default: 1)."},
        {"period", kPeriod, false,
         "A date or a number, such as W1. Stock is carried from one period to the next."},
        {"holding", kNumber, false,
         "What it costs to have one unit in stock at the end of the period (default: 0)."},
        {"stock", kNumber, false, "Units in stock before the first period (default: 0)."},
        {"late", kNumber, false,
         "What it costs to owe one unit of the min at the end of the period (default: nothing may "
         "be late).",
         false},
        {"min_stock", kNumber, false,
         "The fewest units in stock at the end of the period (default: 0).", false},
        {"max_stock", kNumber, false,
         "The most units in stock at the end of the period (default: no limit).", false},
        kYearColumn}}};
}

Example template_example() {
  return {{{"routes",
            "product,operation,machine,uph,teep\n"
            "Sensor,Saw,Saw,400,1\n"
            "Sensor,Test,Tester A,250,1\n"
            "Sensor,Test,Tester B,200,0.9\n"
            "Driver,Saw,Saw,300,1\n"
            "Driver,Test,Tester B,150,1\n"},
           {"machines",
            "machine,period,count,hours,teep,price,max_count\n"
            "Saw,,2,120,0.8,90000,4\n"
            "Tester A,,1,120,0.75,250000,3\n"
            "Tester B,,2,120,0.75,180000,5\n"
            "Tester B,W2,2,60,0.75,180000,5\n"},
           {"demand",
            "period,product,min,max,yield,value,holding,stock\n"
            "W1,Sensor,5000,15000,0.98,2,0.05,1000\n"
            "W1,Driver,5000,12000,0.95,3,0.05,0\n"
            "W2,Sensor,10000,40000,0.98,2,0.05,\n"
            "W2,Driver,5000,30000,0.95,3,0.05,\n"}}};
}

}  // namespace fabevo::capacity
