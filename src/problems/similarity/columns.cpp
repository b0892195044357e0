#include "src/problems/similarity/columns.hpp"

namespace fabevo::similarity {

std::vector<TableSpec> input_tables() {
  using enum ColumnSpec::Kind;
  return {{"orders",
           {{"order", kText, true, "The order's name."},
            {"lots", kNumber, true, "How many lots it has."},
            {"product", kText, false, "With routes: its product.", true, "with routes"},
            {"release", kHours, false,
             "With routes: when it starts, in hours from now or as a date (default: 0)."},
            {"movable", kYesNo, false,
             "Whether it may give up lots to a rush order: yes (default) or no."}}},
          {"workstations",
           {{"workstation", kText, true, "The workstation's name."},
            {"hours", kHours, false, "Hours that it has in one time bucket, over all its machines.",
             true, "unless there is a load"},
            {"bucket", kPeriod, false, "The bucket that the row is for (default: every one)."},
            {"load", kShare, false,
             "Its load rate, where 1 is full (default: the scheduled hours over its hours)."},
            kYearColumn}},
          {.name = "workload",
           .columns = {{"order", kText, true, "An order. Give this table or routes."},
                       {"workstation", kText, true, "A workstation."},
                       {"bucket", kPeriod, true, "A span of time, such as a day."},
                       {"hours", kHours, true,
                        "Hours of work that the whole order brings there and then."},
                       kYearColumn},
           .required = false,
           .has_amounts = true},
          {"routes",
           {{"product", kText, true, "A product of the orders table."},
            {"step", kNumber, true, "The step's number, which gives the sequence."},
            {"workstation", kText, true, "Where the step is done."},
            {"minutes", kMinutes, true, "Minutes for one lot."}},
           false}};
}

Example template_example() {
  return {{{"orders",
            "order,lots,product,release,movable\n"
            "Rush,10,Sensor,0,yes\n"
            "PO1,25,Sensor,2,yes\n"
            "PO2,12,Driver,0,yes\n"
            "PO3,8,Driver,24,no\n"},
           {"workstations",
            "workstation,hours\n"
            "Litho,48\n"
            "Etch,72\n"},
           {"routes",
            "product,step,workstation,minutes\n"
            "Sensor,1,Litho,40\n"
            "Sensor,2,Etch,55\n"
            "Driver,1,Etch,70\n"
            "Driver,2,Litho,30\n"}},
          "--rush Rush"};
}

}  // namespace fabevo::similarity
