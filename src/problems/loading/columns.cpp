#include "src/problems/loading/columns.hpp"

namespace fabevo::loading {

std::vector<TableSpec> input_tables() {
  using enum ColumnSpec::Kind;
  return {{"parts",
           {{"part", kText, true, "The part's name."},
            {"batch", kNumber, true, "How many units of it are ordered. The same in all its rows."},
            {"operation", kText, true, "One of its operations, by name or number."},
            {"machine", kText, true,
             "A machine that can do the operation. Give a row for each, or a list."},
            {"minutes", kMinutes, true, "Minutes for one unit on that machine."},
            {"slots", kNumber, true,
             "How many tool slots the operation takes there, beside those of its tools."},
            {"value", kNumber, false,
             "With --objective throughput: what the whole batch is worth (default: its units)."},
            {"required", kYesNo, false, "Whether the part must be run: yes or no (default)."},
            {"tools", kText, false,
             "The cutters and fixtures that it needs there, as a list. Operations on one machine "
             "share them.",
             false}}},
          {"machines",
           {{"machine", kText, true, "The machine's name."},
            {"minutes", kMinutes, true, "Minutes that it has in the planning period."},
            {"slots", kNumber, true, "How many tool slots it has."}}},
          {"tools",
           {{"tool", kText, true, "A tool of the parts table."},
            {"slots", kNumber, false,
             "The slots that it takes on a machine, which is 0 for a fixture (default: 1)."},
            {"copies", kNumber, false,
             "The most machines that can hold it at once (default: no limit)."}},
           false}};
}

Example template_example() {
  return {{{"parts",
            "part,batch,operation,machine,minutes,slots,value,required,tools\n"
            "Bracket,10,1,Mill,18,0,,no,Drill\n"
            "Bracket,10,2,Lathe,12,1,,no,\n"
            "Housing,8,1,Mill,30,0,,yes,Face;Vise\n"
            "Housing,8,1,Lathe,35,0,,yes,Face;Vise\n"
            "Shaft,12,1,Lathe,25,3,,no,\n"
            "Cover,6,1,Mill,40,0,,no,Face\n"},
           {"machines",
            "machine,minutes,slots\n"
            "Mill,480,5\n"
            "Lathe,480,5\n"},
           {"tools",
            "tool,slots,copies\n"
            "Drill,1,4\n"
            "Face,2,2\n"
            "Vise,0,1\n"}}};
}

}  // namespace fabevo::loading
