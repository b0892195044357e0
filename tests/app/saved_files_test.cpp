// Each problem's sample tables, saved again as people save them; workbooks; and damaged files.

#include <fstream>
#include <random>

#include "src/io/text.hpp"
#include "tests/fuzz/exercise.hpp"
#include "tests/support/program.hpp"
#include "tests/support/workbooks.hpp"

namespace fabevo::test {
namespace {

using testing::ElementsAre;
using Rows = std::vector<Args>;

bool is_number(const std::string& cell) {
  return !cell.empty() && cell.find_first_not_of("0123456789.") == std::string::npos;
}

std::string joined(const Rows& rows, const std::string& between, const std::string& end) {
  std::string text;
  for (const Args& row : rows) {
    for (const std::string& cell : row) text += (&cell == row.data() ? "" : between) + cell;
    text += end;
  }
  return text;
}

std::string as_worksheet(const Rows& rows) {
  std::string xml;
  for (const Args& row : rows) {
    xml += "<row>";
    for (const std::string& cell : row) {
      xml += is_number(cell) ? "<c><v>" + cell + "</v></c>"
                             : R"(<c t="inlineStr"><is><t>)" + cell + "</t></is></c>";
    }
    xml += "</row>";
  }
  return "<sheetData>" + xml + "</sheetData>";
}

Rows each_cell(Rows rows, std::string (*change)(std::string, bool is_header)) {
  for (Args& row : rows) {
    for (std::string& cell : row) cell = change(cell, &row == rows.data());
  }
  return rows;
}

const std::map<std::string, std::string (*)(const Rows&)> kWaysToSave{
    {"a mark and Windows line ends",
     [](const Rows& rows) { return "\xEF\xBB\xBF" + joined(rows, ",", "\r\n"); }},
    {"UTF-16 with tabs",
     [](const Rows& rows) {
       std::string bytes = "\xFF\xFE";
       for (const char c : joined(rows, "\t", "\r")) bytes += {c, '\0'};
       return bytes;
     }},
    {"decimal commas and thousands",
     [](const Rows& rows) {
       return joined(each_cell(rows,
                               [](std::string cell, bool /*is_header*/) {
                                 if (!is_number(cell)) return cell;
                                 std::ranges::replace(cell, '.', ',');
                                 for (auto end = std::min(cell.find(','), cell.size()); end > 3;
                                      end -= 3)
                                   cell.insert(end - 3, " ");
                                 return cell;
                               }),
                     ";", "\n");
     }},
    {"quotes and loud headers",
     [](const Rows& rows) {
       return joined(each_cell(rows,
                               [](std::string cell, bool is_header) {
                                 if (is_header) {
                                   std::ranges::transform(cell, cell.begin(), [](char c) {
                                     return c == '_' ? ' ' : std::toupper(c);
                                   });
                                 }
                                 return "\" " + cell + "\"";
                               }),
                     ",", "\n");
     }},
    {"titles, empty rows and notes in Windows-1252",
     [](const Rows& given) {
       Rows rows = given;
       for (Args& row : rows) row.emplace_back(&row == rows.data() ? "Comment" : "v\xE9rifi\xE9");
       return "Export of today\n\n" + joined(rows, ",", "\n,,\n");
     }},
    {"a workbook of its own", [](const Rows& rows) {
       return zipped(workbook_of({{"Sheet1", as_worksheet(rows)}, {"Sheet2", "<sheetData/>"}}));
     }}};

class SavedAgain : public testing::TestWithParam<Args> {};

TEST_P(SavedAgain, GivesTheCleanResult) {
  const auto plan_from = [](const std::string& input) {
    const Outcome outcome =
        solve(Args{GetParam()[0], input} + Args(GetParam().begin() + 2, GetParam().end()));
    return outcome.json("/objective") + outcome.json("/plan");
  };
  std::map<std::string, Rows> tables;
  for (const auto& file : std::filesystem::directory_iterator(bundled(GetParam()[1]))) {
    std::ifstream lines(file.path());
    for (std::string line; std::getline(lines, line);) {
      const auto cells = split(trim(line), ",");
      tables[file.path().stem()].emplace_back(cells.begin(), cells.end());
    }
  }
  const std::string clean = plan_from(bundled(GetParam()[1]));
  Folder folder;
  for (const auto& [way, save] : kWaysToSave) {
    for (const auto& [name, rows] : tables) folder.write(name + ".csv", save(rows));
    EXPECT_EQ(plan_from(folder.path()), clean) << way;
  }
  std::vector<std::pair<std::string, std::string>> sheets{{"Read me", as_worksheet({{"hello"}})}};
  for (const auto& [name, rows] : tables) {
    sheets.emplace_back(static_cast<char>(std::toupper(name[0])) + name.substr(1),
                        as_worksheet(rows));
  }
  EXPECT_EQ(plan_from(folder.write("all.xlsx", zipped(workbook_of(sheets), ZIP_CM_DEFLATE))),
            clean);
}

INSTANTIATE_TEST_SUITE_P(Bundled, SavedAgain,
                         testing::Values(Args{"lattice", "lattice-ems96", "--budget", "5%",
                                              "--method", "greedy"},
                                         Args{"loading", "loading-fms1", "--method", "ccga"},
                                         Args{"capacity", "capacity-backend"},
                                         Args{"grouping", "grouping-14", "--method", "greedy"},
                                         Args{"similarity", "similarity-24"}),
                         [](const auto& test) { return test.param[0]; });

TEST(Workbooks, ReadEveryKindOfCell) {
  const Table table(Workbook(zipped(sample_workbook()), "t.xlsx").sheet(0),
                    {"t",
                     {{"name", ColumnSpec::kText},
                      {"cost", ColumnSpec::kNumber},
                      {"share", ColumnSpec::kNumber}}},
                    {});
  Args names;
  for (u32 row = 0; row < table.rows(); ++row) names.emplace_back(table.name(row, "name"));
  EXPECT_THAT(names, ElementsAre("a&\té", "2024-01-31", "2024-01-31 18:00:00", "7"));
  EXPECT_THAT(table.numbers("cost", {}), ElementsAre(1.234, 1.5, 0, 1e6));
  EXPECT_THAT(table.numbers("share", {}, 1), ElementsAre(0.25, 0.25, 1, 1));
  EXPECT_EQ(table.row_number(0), 4);
}

TEST(Workbooks, RefusalsNameThePlaceAndTheRemedy) {
  Folder folder;
  const auto job = [&](const std::string& bytes) {
    return Args{"lattice", folder.write("in.xlsx", bytes), "--budget", "9"};
  };
  const std::string views = as_worksheet({{"view", "rows"}, {"a", "5"}});
  const std::string two = zipped(workbook_of({{"Old", views}, {"New", views}}));
  expect_refusal(job(two), {"no sheet views, only 'Old', 'New'", "--sheet views=SHEET"});
  EXPECT_EQ(solve(job(two) + Args{"--sheet", "views=New"}).objective(), 5);
  expect_refusal(job(two.substr(0, two.size() / 2)), {"in.xlsx is damaged"});
  expect_refusal(
      job(zipped(workbook_of({{"views", as_worksheet({{"view", "rows"}, {"a", "x"}})}}))),
      {"in.xlsx, sheet 'views', row 2, column 'rows'"});
  expect_refusal(
      job(zipped(workbook_of(
          {{"views", std::string(views).replace(views.find("<v>5</v>"), 8, "<f>1+1</f>")}}))),
      {"row 2, column 'rows'", "without its value"});
  expect_refusal(job(zipped({{"content.xml", "<a/>"}})), {"no .xlsx workbook"});
  expect_refusal(job("\xD0\xCF\x11\xE0 and so on"), {"save it as .xlsx"});
  expect_refusal(
      {"loading",
       folder.write("parts.xlsx",
                    zipped(workbook_of({{"parts", as_worksheet({{"part", "batch", "operation",
                                                                 "machine", "minutes", "slots"},
                                                                Args(6, "1")})}})))},
      {"no sheet machines", "--machines FILE"});
}

TEST(Workbooks, WhatUnpacksPastTheLimitIsRefused) {
  Folder folder;
  const auto refuse = [&](const std::string& bytes, const std::string& phrase) {
    expect_refusal({"lattice", folder.write("in.xlsx", bytes), "--budget", "9"}, {phrase});
  };
  const auto declaring = [](std::string_view size) {
    constexpr std::size_t kSizeField = 24;
    std::string bytes = zipped({{"xl/workbook.xml", std::string(100'000, ' ')}}, ZIP_CM_DEFLATE);
    return bytes.replace(bytes.rfind("PK\1\2") + kSizeField, size.size(), size);
  };
  refuse(declaring("\1\1\1\xF0"), "unpacks to more than the limit of 2 GiB");
  refuse(declaring({"\1\0\0\0", 4}), "more than it declares");
  std::string cells;
  for (int i = 0; i < 1000; ++i) cells += R"(<c t="s"><v>0</v></c>)";
  refuse(zipped(workbook_of({{"views", "<sheetData><row>" + cells + "</row></sheetData>"}},
                            "<si><t>" + std::string(30'000, 'x') + "</t></si>")),
         "unpacks past the limit");
}

TEST(Readers, AcceptOrRefuseWhateverIsChanged) {
  std::minstd_rand random(1);
  const auto damage = [&](std::string& text) {
    const std::string letters("\"\r\n,;\t%.-0e9 <>/=A\xC3\xFF\0", 21);
    for (auto changes = 1 + (random() % 3); changes > 0; --changes) {
      text.replace(random() % text.size(), random() % 3, random() % 3,
                   letters[random() % letters.size()]);
    }
  };
  std::array<int, 2> accepted{};
  constexpr int kTries = 600;
  for (int i = 0; i < kTries; ++i) {
    std::string csv =
        "Costs\r\nname;cost;share\r\n\"a;\"\"é\";1.234,5;25%\r\nb;7;\r\nTotal;1.241,5\r\n";
    damage(csv);
    accepted[0] += static_cast<int>(exercise_csv(csv));
    Members members = sample_workbook();
    if (i % 4 != 0) damage(std::next(members.begin(), random() % members.size())->second);
    std::string bytes = zipped(members);
    if (i % 4 == 0) damage(bytes);
    accepted[1] += static_cast<int>(exercise_workbook(bytes));
  }
  EXPECT_THAT(accepted,
              testing::Each(testing::AllOf(testing::Gt(kTries / 20), testing::Lt(kTries))));
}

TEST(Readers, GiveBackWhatWasQuoted) {
  std::minstd_rand random(2);
  for (int i = 0; i < 200; ++i) {
    Rows rows(1 + (random() % 4), Args(2 + (random() % 3)));
    for (Args& row : rows) {
      for (std::string& cell : row)
        cell = std::string("a") + "\",;\t\n\r ="[random() % 8] + "\",;|\n"[random() % 5] + "z";
    }
    const Rows quoted = each_cell(rows, [](std::string cell, bool /*is_header*/) {
      for (std::size_t at = 0; (at = cell.find('"', at)) != std::string::npos; at += 2)
        cell.insert(at, "\"");
      return '"' + cell + '"';
    });
    const Sheet sheet =
        read_csv(joined(quoted, Args{",", ";", "\t"}[i % 3], i % 2 == 0 ? "\n" : "\r\n"), "t");
    Rows read(sheet.rows());
    for (u32 row = 0; row < sheet.rows(); ++row) {
      for (u32 column = 0; column < sheet.width(row); ++column)
        read[row].emplace_back(sheet.cell(row, column));
    }
    EXPECT_EQ(read, rows);
  }
}

}  // namespace
}  // namespace fabevo::test
