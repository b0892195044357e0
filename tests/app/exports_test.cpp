// Files shaped like real exports. Each kind has a sample in tests/fixtures/exports, and others
// here.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "tests/support/readings.hpp"

namespace fabevo::test {
namespace {

using testing::HasSubstr;

// A tool alone gives 0.7 * 0.8 * 10080 = 5,645 minutes a week. So a product with a mean of 5,000
// needs one tool, and two such products need two, apart or together.
constexpr double kTwoTools = 2;

TEST(Exports, AnUnusedColumnOrFileIsNamed) {
  sample("capacity", "optional-columns-ignored", {12'000, "yield=Yield rate"});
  sample("capacity", "optional-columns-ignored", {27'000},
         {"--column", "teep=TEEP (avg)", "--column", "yield=Yield rate", "--column",
          "value=Unit value"});
  sample("lattice", "optional-frequency-ignored", {2040, "frequency=freq"}, {"--budget", "300"});
  sample("lattice", "optional-frequency-ignored", {6000},
         {"--budget", "300", "--column", "frequency=freq"});
  sample("grouping", "optional-minutes-ignored", {6, "minutes=Minutes per unit"});
  sample("grouping", "optional-minutes-ignored", {26}, {"--column", "minutes=Minutes per unit"});
  sample("grouping", "optional-file-near-name", {6, "product.csv was not read"});
  plant("machines", "machine,count,hours,Nutzung\nPress,1,100,50%\n",
        {1000, "'Nutzung', while teep"});
  views("view,rows,owner\na,5,Sales\n", {5});
  views("view,rows,hits\na,5,3\n", {5, "'hits', while frequency"});
  const Folder cube{{"views.csv", "view,rows\nday,5\n"},
                    {"Hierarchy (1).csv", "level,rolls_up_to\n"}};
  expect({"lattice", cube.path(), "--budget", "5"}, {5, "Hierarchy (1).csv was not read"});
}

TEST(Exports, JsonSaysWhatWasRead) {
  const Outcome read =
      plant("machines", "\nVendor,MACHINE,count,hours\nAcme,Press,1,100\nAcme,Press,1,100\n",
            {1000, "row 4 repeats row 3"});
  EXPECT_EQ(read.json("/inputs/machines/used"), R"(["MACHINE","count","hours"])");
  EXPECT_EQ(read.json("/inputs/machines/ignored"), R"(["Vendor"])");
  EXPECT_EQ(read.json("/inputs/machines/defaulted"), R"(["teep","period","price","max_count"])");
  EXPECT_EQ(read.number("/inputs/machines/rows"), 2);
  EXPECT_THAT(read.text("/inputs/machines/file"), testing::EndsWith("machines.csv"));
  EXPECT_THAT(read.json("/warnings"), HasSubstr("row 4 repeats row 3"));
}

TEST(Exports, RepeatsAndLookalikesAreNamed) {
  sample("capacity", "repeated-machine-row", {12'000, "row 3 repeats row 2"});
  sample("capacity", "reentrant-operation", {12'000, "row 4 repeats row 2"});
  sample("grouping", "names-differ-in-case", {5, "'AB-1' and 'ab-1' differ only in case"});
  plant("demand", "customer,product,min,max\nx,P,0,400\ny,P,0,400\n",
        {400, "unused column 'customer'"});
  plant("routes", "product,operation,machine,uph\nP,1,Press,10\nP,1,Press,10\n",
        {1000, "row 3 repeats row 2"});
  demand("product,W1\ncaf\u00E9,5000\nCAFE\u0301,5000\n", {kTwoTools, "differ only in case"});
  demand("product,W1\nBolt,5000\nBolt.,5000\n", {kTwoTools, "in a last full stop"});
  views("view,rows\nDay+shop,9\nday,5\n", {14, "'Day' and 'day' differ"});
}

TEST(Exports, AnOptionGivenTwiceIsNotPassedOver) {
  sample("capacity", "option-given-twice", {kRefused, "--scenario was given twice"},
         {"--scenario", "low", "--scenario", "high"});
  plant("other", "", {kRefused, "--evaluate was given twice"},
        {"--evaluate", "a", "--evaluate", "b"});
  plant("other", "", {kRefused, "--routes was given twice"}, {"--routes", "a", "--routes", "b"});
  expect({"similarity", bundled("similarity-24"), "--rush", "PO1", "--rush", "PO2"},
         {kRefused, "--rush was given twice"});
  plant("other", "", {1000, "--seed was given twice"}, {"--seed", "1", "--seed", "2"});
  sample("loading", "column-for-two-tables", {1 + (200.0 / 480)},
         {"--column", "minutes=Run time", "--column", "minutes=Available"});
  const Folder two{{"routes.csv", "Item,operation,machine,uph\nP,1,M,10\n"},
                   {"machines.csv", "machine,count,hours\nM,1,3\n"},
                   {"demand.csv", "SKU,min,max\nP,0,99\n"}};
  expect({"capacity", two.path(), "--column", "product=Item", "--column", "product=SKU"}, {30});
}

TEST(Exports, LabelsTellTheLengthOfAPeriodAndWhichAreMissing) {
  sample("grouping", "monthly-periods",
         {23, "months, but a tool is given the minutes of one week"});
  sample("grouping", "monthly-periods", {6}, {"--tool-minutes", "43680"});
  demand("product,29.02.2024,01.03.2024\nA,5000,5000\n", {1, "--tool-minutes 1440"});
  demand("product,2024-01-01,2024-01-15\nA,5000,5000\n", {1, "--tool-minutes 20160"});
  demand("product,2024-01-01,2024-01-08\nA,5000,5000\n", {1});
  sample("grouping", "weeks-without-orders",
         {7, "weeks are missing between the first and the last: 7"});
  sample("grouping", "weeks-without-orders", {3}, {"--missing-periods", "zero"});
  const std::string gaps = "product,W51,W52,W2\nA,7000,7000,6000\n";
  demand(gaps, {2, "the last: 1;"});
  demand(gaps, {2}, {"--missing-periods", "skip"});
  demand(gaps, {1}, {"--missing-periods", "zero"});
  sample("grouping", "period-spelled-twice", {6, "taken for one period"});
  demand("product,period,demand\nA,W1,5000\nB,w01,5000\n", {kTwoTools, "taken for one period"});
}

TEST(Exports, TimesAndDatesAreReadInTheColumnsUnit) {
  sample("capacity", "xlsx-duration-hours/plant.xlsx", {12'000});
  plant("machines", "machine,count,hours\nPress,1,37:30\n", {375});
  plant("machines", book({"machine|count|hours", R"(Press|1|<c s="4"><v>0.25</v></c>)"}), {60});
  plant("machines", book({"machine|count|hours", R"(Press|<c s="4"><v>1</v></c>|8)"}),
        {kRefused, "the time '24:00:00'"});
  const auto pairs = [](const std::string& orders) {
    const Folder folder{{"orders.csv", "order,lots,product,release\n" + orders}};
    return run({"similarity", fixture("exports/release-as-date"), "--orders",
                folder.path("orders.csv"), "--format", "csv"})
        .out;
  };
  const std::string apart = pairs("O1,5,P,0\nO2,5,Q,24\n");
  EXPECT_EQ(apart, "a,b,similarity\nO1,O2,0\n");
  EXPECT_EQ(run({"similarity", fixture("exports/release-as-date"), "--format", "csv"}).out, apart);
  EXPECT_EQ(pairs("O1,5,P,31.12.2024 23:30\nO2,5,Q,01.01.2025 02:00\n"),
            pairs("O1,5,P,23.5\nO2,5,Q,26\n"));
}

TEST(Exports, TotalsAreLeftOutOrNamed) {
  sample("grouping", "subtotal-rows", {7, "'Logic Total', 'Memory Total', 'Grand Total'"});
  sample("grouping", "total-row-other-label", {6, "taken for a total"});
  sample("grouping", "hint-keeps-all-row", {6, "'All'"});
  sample("grouping", "hint-keeps-all-row", {6, "'All'"}, {"--periods", "W1:W2"});
  sample("grouping", "hint-keeps-quarter", {6, "'Q1', 'Q2'"});
  sample("grouping", "hint-keeps-quarter", {6, "left out: 'Q1'"}, {"--periods", "Jan:Jun"});
  const std::string two = "product,W1,W2\nA,4000,6000\nB,5500,4500\n";
  for (const char* label : {"All", "Overall Result", "Gesamtergebnis", "Total général", "総計",
                            "Total demand", "ИТОГО", ""})
    demand(two + label + ",9500,10500\n", {kTwoTools, "taken for a total"});
  demand(two + "Fab 2,9500,10500\n", {4, "'Fab 2', is the sum of rows 2 to 3"});
  demand("product,W1\nA,4000\nB,5000\nPlant,9000\n", {4, "is the sum of rows 2 to 3"});
  demand(book({"product|W1|Total", "A|5000|<c><f>B2</f></c>",
               "Total|<c><f>B2</f></c>|<c><f>C2</f></c>"}),
         {1, "taken for a total"});
  demand(two + "Total Care,100,100\n", {kTwoTools});
  demand("product,W1,W2\nAll,9500,10500\nA,4000,6000\nB,5500,4500\n",
         {kTwoTools, "row 2 was taken for a total"});
  demand("week,A,B,All\n1,4000,5500,9500\n2,6000,4500,10500\n", {kTwoTools, "left out: 'All'"});
  demand("product,W1,W2,H1,W3,W4\nA,4000,6000,10000,5000,5000\n", {1, "left out: 'H1'"});
  demand("product,period,demand\nA,W1,5000\nA Total,,5000\nB,W1,5000\nB Total,,5000\n",
         {kTwoTools, "taken for totals"});
  demand(
      "product,period,demand\nA,W1,4000\nB,W1,5500\nAll,W1,9500\nA,W2,6000\nB,W2,4500\nAll,W2,"
      "10500\n",
      {kTwoTools, "left out: 'All'"});
  views("view,rows\na,5\nb,7\nGesamt,12\n", {12, "taken for a total"});
  views("view,rows\nday,5\norder total,5\n", {10, "was read like"});
  views("view,rows\nday,5\nday Total,5\n", {5, "taken for a total"});
}

TEST(Exports, TheHeaderAndTheNamesAreFound) {
  const auto names = [](const Outcome& outcome) { return outcome.texts("products", "product"); };
  const Args both{"A", "B"};
  EXPECT_EQ(names(sample("grouping", "pandas-index-transposes", {6})), both);
  EXPECT_EQ(
      names(sample("grouping", "hint-names-wrong-column", {6, "not taken for demand: 'Family'"})),
      both);
  EXPECT_EQ(
      names(demand("\"\",\"Name\",\"W1\"\n\"1\",\"A\",5000\n\"2\",\"B\",5000\n", {kTwoTools})),
      both);
  EXPECT_EQ(names(demand("Name\tW1\n1\tA\t5000\n2\tB\t5000\n", {kTwoTools, "R's row name"})), both);
  EXPECT_EQ(names(demand("Site,Code,W1\nN,A,5000\nN,B,5000\n", {kTwoTools, "'Site'"})), both);
  EXPECT_EQ(names(demand(",demand,demand\nweek,W1,W2\nproduct,,\nA,5000,5000\nB,5000,5000\n",
                         {kTwoTools})),
            both);
  EXPECT_EQ(names(demand("ID,SKU,W1\n1,A,5000\n2,B,5000\n", {kTwoTools, "'ID'"})), both);
  EXPECT_EQ(names(demand(",Code,W1\n0,17,5000\n1,18,5000\n", {kTwoTools})), (Args{"17", "18"}));
  demand(",SKU,Week,Qty\n0,A,W1,9\n1,A,W2,8\n2,B,W1,7\n", {kRefused, "--column product=HEADER"});
  demand("Product A,90,11\nProduct B,20,18\n", {kRefused, "no header"});
  demand("A,W1,90\nA,W2,11\n", {kRefused, "no header"});
  sample("grouping", "hint-drops-december", {6, "months"});
  EXPECT_EQ(demand("Article;janv.;févr.;mars;avr.\nA;1;1;1;1\n", {1, "months"})
                .number("/metrics/periods"),
            4);
  demand("product,W1,W2,Price\nA,5000,5000,99999\n", {kRefused, "give --periods \"W1:W2\""});
  demand("product,W1,Price,W2\nA,5000,99999,5000\n", {kRefused, "to leave them out, delete them"});
  sample("grouping", "no-header", {kRefused, "no header"});
  demand("W1,90,11\nW2,20,18\n", {kRefused, "no header"});
  plant("machines", "Press,1,100\n", {kRefused, "no header"});
  sample("lattice", "title-rows-50", {5}, {"--budget", "5"});
  demand(fmt::format("{}\nproduct,W1,W2\nA,5000,5000\n", fmt::join(Args(50, "title"), "\n")), {1});
}

TEST(Exports, AHeaderMayHaveTwoRows) {
  sample("capacity", "xlsx-merged-header/plant.xlsx", {12'000});
  EXPECT_EQ(sample("grouping", "xlsx-years-over-weeks/demand.xlsx", {6}).number("/metrics/periods"),
            6);
  demand("SKU,W1,,W2,\n,Plan,Actual,Plan,Actual\nA,1,1,1,1\n", {kRefused, "headed 'Actual'"});
  plant("demand", "product,Units,\n,min,max\nP,0,700\n", {700});
  plant("machines", "machine,count,hours\n,pcs,h per week\nPress,1,100\n", {1000, "'h per week'"});
  EXPECT_EQ(demand("SKU,2024,,2025,\n,W51,W52,W1,W2\nA,1,1,1,1\n", {1}).number("/metrics/periods"),
            4);
}

TEST(Exports, NotesAndRuledLinesAreNotData) {
  sample("grouping", "sap-list-export/demand.txt", {6});
  EXPECT_EQ(sample("grouping", "xlsx-stray-cell-drops-rows/demand.xlsx", {1, "row 3, column 9"})
                .number("/metrics/products"),
            4);
  plant("machines",
        " machine | count | hours\n---------+-------+------\n Press | 1 | 100\n(1 row)\n",
        {1000, "taken for notes"});
  plant("machines",
        "| machine | count | hours |\n|---|---|---|\n| Press | 1 | 100 |\n| machine | count | "
        "hours |\n",
        {1000});
  demand("product,W1,W2\nA,5000,5000\nNote: units, not lots, per week\n", {1, "taken for notes"});
  plant("machines", "machine,count,hours,,\nPress,1,100,,leased\n", {1000, "'leased'"});
  EXPECT_EQ(demand("product,W1,W2\nA,5000,5000\n\nSource: order book\n", {1, "taken for notes"})
                .number("/metrics/products"),
            1);
}

TEST(Exports, NumbersAreReadAsAccountsWriteThem) {
  sample("grouping", "returns-in-order-lines", {6, "taken for returns"});
  for (const char* line : {"(1000)", "1000,0-", "-1000"}) {
    demand(fmt::format("product;period;demand\nA;W1;6000\nA;W1;{}\n", line),
           {1, "taken for returns"});
  }
  sample("grouping", "tab-thousands-points", {kRefused, "could be 9 or 9000"});
  sample("grouping", "tab-thousands-points", {4}, {"--decimal", "comma"});
  demand(book({"product|W1|W2", "A|9.500|500"}), {kRefused, "could be 9.5 or 9500"});
  demand("product\tW1\nA\t9.125\n", {1, "if it means 9125"});
  sample("capacity", "blank-uph", {12'000, "cannot do the operation"});
  plant("routes", "product,operation,machine,uph\nP,1,Press,0\n", {kRefused, "delete the row"});
  sample("lattice", "view-columns-with-commas", {100'385, "as in day+shop+item"},
         {"--budget", "400"});
  views("view,rows\nday shop,9\nday,5\nshop,2\n", {16, "as in day+shop"});
}

TEST(Exports, CellsOfAWorkbookAreWhatTheSheetShows) {
  sample("grouping", "xlsx-error-as-name/demand.xlsx", {kRefused, "row 3, column 'product'"});
  plant("routes", "product,operation,machine,uph\nP,#REF!,Press,10\n", {kRefused, "error #REF!"});
  sample("capacity", "xlsx-formula-in-unused-column/plant.xlsx", {12'000, "'check'"});
  plant("machines", book({"machine|count|hours|note", "Press|1|100|<c><f>NOW()</f></c>"}),
        {1000, "'note'"});
  sample("capacity", "xlsx-uncalculated-formula/plant.xlsx", {0, "may never have been calculated"});
  const Args zero{"product|min|max", "P|0|<c><f>2*400</f><v>0</v></c>"};
  plant("demand", book(zero, "", R"(<calcPr fullCalcOnLoad="1"/>)"),
        {0, "may never have been calculated"});
  plant("demand", book(zero), {0});
  EXPECT_EQ(
      sample("grouping", "xlsx-zero-padded-codes/demand.xlsx", {6}).texts("products", "product"),
      (Args{"000123", "000045"}));
  Folder folder{{"plan.csv", "product,group\n7,1\n"}};
  EXPECT_EQ(demand(book({"product|W1", R"(<c s="5"><v>7</v></c>|5000)"}),
                   {1, "without their leading zeros"}, {"--evaluate", folder.path("plan.csv")})
                .texts("products", "product"),
            Args{"0007"});
}

TEST(Exports, PartsAreFoundAndEncodingsFinished) {
  sample("grouping", "xlsx-minimal-package/demand.xlsx", {6});
  const Args all{"--budget", "100%"};
  sample("lattice", "xlsx-parts/wb2.xlsx", {110}, all);
  sample("lattice", "xlsx-parts/dotdot.xlsx", {110}, all);
  EXPECT_THAT(
      sample("lattice", "xlsx-parts/esc.xlsx", {25}, all + Args{"--keep", "café", "--keep", "晶圓"})
          .texts("views", "view"),
      testing::Contains("a_x0041_"));
  Members moved{
      {"_rels/.rels", R"(<R><R Type="r/officeDocument" Target="/a/b.xml"/></R>)"},
      {"a/b.xml", R"(<workbook><sheets><sheet name="s" r:id="1"/></sheets></workbook>)"},
      {"a/_rels/b.xml.rels", R"(<R><R Id="1" Type="r/worksheet" Target="./../c.xml"/></R>)"},
      {"c.xml",
       R"(<w><sheetData><row><c t="str"><v>view</v></c><c t="str"><v>rows</v></c></row>)"
       R"(<row><c t="str"><v>_xD83D__xDE00_</v></c><c><v>3</v></c></row></sheetData></w>)"}};
  views(zipped(moved), {3}, {"--keep", "\U0001F600"});
  sample("lattice", "iconv-flush", {15}, all + Args{"--encoding", "CP1258", "--keep", "beta"});
  views("rows,view\n3,\xE0\xE1", {3}, {"--encoding", "CP1255", "--keep", "\u05D0\u05D1"});
  sample("lattice", "iconv-shift-jis", {15}, all + Args{"--encoding", "Shift-JIS"});
  views("view,rows\n\x87\x8A,3\n", {3}, {"--encoding", "sjis", "--keep", "\u3231"});
}

}  // namespace
}  // namespace fabevo::test
