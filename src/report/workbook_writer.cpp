#include <fmt/format.h>
#include <unistd.h>
#if FABEVO_HAS_XLSX_WRITER
#include <xlsxwriter.h>
#endif

#include <algorithm>
#include <array>
#include <clocale>
#include <cmath>
#include <cstring>
#include <memory>

#include "src/io/files.hpp"
#include "src/io/unicode.hpp"
#include "src/io/xlsx/workbook.hpp"
#include "src/report/format.hpp"
#include "src/report/writers.hpp"

namespace fabevo {

#if FABEVO_HAS_XLSX_WRITER
namespace {

constexpr std::size_t kRowsPerSheet = LXW_ROW_MAX - 1;
constexpr std::size_t kLongestText = 32'767;
constexpr std::size_t kNarrowest = 8;
constexpr std::size_t kWidest = 80;
constexpr std::size_t kFilterButton = 2;  // The letters of a header that it covers.

void check(lxw_error status) {
  if (status != LXW_NO_ERROR)
    throw OutputError(fmt::format("cannot write the workbook: {}", lxw_strerror(status)));
}

/// The text as the library must be given it. It takes text in <r> tags for markup, and readers take
/// _x0041_ for a letter. XML has no U+FFFE, no U+FFFF and no stray bytes, as a file's name may. A
/// cell holds only so much, which only a list of names exceeds.
std::string cell_text(std::string_view given) {
  std::string text = without_stray_bytes(given);
  for (std::size_t at = 0; (at = text.find("_x", at)) != std::string::npos; at += 2) {
    if (at + 6 >= text.size() || text[at + 6] != '_') continue;
    text.insert(at + 1, "x005F_");
    at += 6;
  }
  for (const auto& [character, escape] :
       {std::pair("\xEF\xBF\xBE", "_xFFFE_"), std::pair("\xEF\xBF\xBF", "_xFFFF_")}) {
    for (std::size_t at = 0; (at = text.find(character, at)) != std::string::npos;)
      text.replace(at, std::strlen(character), escape);
  }
  if (text.starts_with("<r>")) text.replace(0, 1, "_x003C_");
  if (text.size() < kLongestText) return text;
  std::size_t end = kLongestText - 3;
  while ((text[end] & 0xC0) == 0x80) --end;
  return text.substr(0, end) + "...";
}

/// A file in the folder for temporary files. The library can write only to one that has a name.
class ScratchFile {
 public:
  ScratchFile() {
    std::error_code error;
    path_ = std::filesystem::temp_directory_path(error) / "fabevo-XXXXXX";
    if (error) throw OutputError("cannot use the folder for temporary files: " + error.message());
    const int descriptor = mkstemp(path_.data());
    if (descriptor < 0)
      throw OutputError(fmt::format("cannot write {}: {}", path_, last_system_error()));
    close(descriptor);
  }
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;
  ~ScratchFile() { unlink(path_.c_str()); }

  [[nodiscard]] const char* path() const { return path_.c_str(); }

 private:
  std::string path_;
};

/// Makes this thread print numbers with a decimal point, which the library takes for granted.
class PlainLocale {
 public:
  PlainLocale() : plain_(newlocale(LC_ALL_MASK, "C", nullptr)), before_(uselocale(plain_)) {}
  PlainLocale(const PlainLocale&) = delete;
  PlainLocale& operator=(const PlainLocale&) = delete;
  ~PlainLocale() {
    uselocale(before_);
    freelocale(plain_);
  }

 private:
  locale_t plain_;
  locale_t before_;
};

class BookWriter {
 public:
  explicit BookWriter(const char* path) : book_(workbook_new(path), lxw_workbook_free) {
    if (!book_) throw std::bad_alloc();
    // With a fixed date the same plan gives the same file, and any later save shows.
    constexpr time_t kYear2000 = 946'684'800;
    std::string author = kWorkbookAuthor;
    lxw_doc_properties properties{};
    properties.author = author.data();
    properties.created = kYear2000;
    check(workbook_set_properties(book_.get(), &properties));
    for (lxw_format** format : {&header_, &right_header_, &text_}) *format = new_format();
    for (lxw_format* format : {header_, right_header_}) {
      format_set_bold(format);
      format_set_bottom(format, LXW_BORDER_THIN);
    }
    format_set_align(right_header_, LXW_ALIGN_RIGHT);
    format_set_num_format(text_, "@");
    format_set_text_wrap(text_);
  }

  void add(const ResultTable& table) {
    constexpr std::size_t kColumnsOnScreen = 10;
    const bool names_stay_in_view = table.columns().size() > kColumnsOnScreen;
    for (std::size_t first = 0; first == 0 || first < table.rows(); first += kRowsPerSheet) {
      const std::string name =
          first == 0 ? table.name()
                     : fmt::format("{} ({})", table.name(), (first / kRowsPerSheet) + 1);
      lxw_worksheet* sheet = workbook_add_worksheet(book_.get(), name.c_str());
      if (sheet == nullptr) throw std::bad_alloc();
      worksheet_freeze_panes(sheet, 1, names_stay_in_view ? 1 : 0);
      check(worksheet_autofilter(
          sheet, 0, 0, static_cast<lxw_row_t>(std::min(table.rows() - first, kRowsPerSheet)),
          static_cast<lxw_col_t>(table.columns().size() - 1)));
      for (std::size_t column = 0; column < table.columns().size(); ++column)
        add_column(sheet, table, column, first);
    }
  }

  /// Returns the count of the cells that it was given.
  std::size_t finish() {
    check(workbook_close(book_.release()));
    return cells_;
  }

 private:
  lxw_format* new_format() {
    lxw_format* format = workbook_add_format(book_.get());
    if (format == nullptr) throw std::bad_alloc();
    format_set_align(format, LXW_ALIGN_VERTICAL_TOP);
    return format;
  }

  /// The colours are those of the HTML report.
  lxw_format* number_format(ResultTable::Format shape, ResultTable::Mark mark) {
    constexpr std::array<lxw_color_t, 4> kFills{0, 0xC9DEF1, 0xFBE3B8, 0xB3261E};
    lxw_format*& format = number_formats_[{shape, mark}];
    if (format != nullptr) return format;
    format = new_format();
    if (shape != ResultTable::kPlain)
      format_set_num_format(format, shape == ResultTable::kWhole ? "#,##0" : "0%");
    if (mark != ResultTable::kUnmarked) format_set_bg_color(format, kFills.at(mark));
    if (mark == ResultTable::kOverload) format_set_font_color(format, LXW_COLOR_WHITE);
    return format;
  }

  /// Takes the status of writing one cell.
  void count(lxw_error status) {
    check(status);
    ++cells_;
  }

  void add_column(lxw_worksheet* sheet, const ResultTable& table, std::size_t column,
                  std::size_t first) {
    const auto place = static_cast<lxw_col_t>(column);
    const ResultTable::Format shape = table.format(column);
    std::size_t width =
        std::max(kNarrowest, display_width(table.columns()[column]) + kFilterButton);
    bool has_text = false;
    for (lxw_row_t row = 1; row <= std::min(table.rows() - first, kRowsPerSheet); ++row) {
      const Cell& cell = table.at(first + row - 1, column);
      if (const auto* text = cell.text()) {
        count(worksheet_write_string(sheet, row, place, cell_text(*text).c_str(), text_));
        has_text = true;
      } else if (const auto* yes = std::get_if<bool>(&cell.value())) {
        count(worksheet_write_boolean(sheet, row, place, static_cast<int>(*yes),
                                      number_format(ResultTable::kPlain, ResultTable::kUnmarked)));
      } else if (const auto number = cell.number(); number && std::isfinite(*number)) {
        const bool is_count = shape == ResultTable::kPlain && *number == std::floor(*number);
        count(worksheet_write_number(sheet, row, place, *number,
                                     number_format(is_count ? ResultTable::kWhole : shape,
                                                   table.mark(first + row - 1, column))));
      }
      constexpr std::size_t kRealWidth = 13;
      width = std::max({width, display_width(readable(cell)),
                        std::holds_alternative<double>(cell.value()) && shape == ResultTable::kPlain
                            ? kRealWidth
                            : 0});
    }
    count(worksheet_write_string(sheet, 0, place, cell_text(table.columns()[column]).c_str(),
                                 has_text ? header_ : right_header_));
    // A column of names is formatted as text, so that a code typed into it keeps its zeros.
    check(worksheet_set_column(sheet, place, place,
                               static_cast<double>(std::min(width, kWidest) + 2),
                               has_text ? text_ : nullptr));
  }

  std::unique_ptr<lxw_workbook, void (*)(lxw_workbook*)> book_;
  lxw_format* header_ = nullptr;
  lxw_format* right_header_ = nullptr;
  lxw_format* text_ = nullptr;
  std::map<std::pair<ResultTable::Format, ResultTable::Mark>, lxw_format*> number_formats_;
  std::size_t cells_ = 0;
};

/// The library keeps each part in a temporary file, takes no notice if writing that fails, and
/// packs what is there. So the workbook is read back.
std::string read_back(const char* path, std::size_t cells) {
  try {
    std::string bytes = read_file(path);
    if (Workbook(bytes, "the draft").count_cells_of_whole_parts() == cells) return bytes;
    throw InputError("the draft lacks some cells");
  } catch (const InputError& error) {
    throw OutputError(fmt::format(
        "cannot write the workbook; is the folder for temporary files full? ({})", error.what()));
  }
}

}  // namespace

void write_workbook(std::span<const ResultTable* const> tables, std::ostream& out) {
  const PlainLocale locale;
  const ScratchFile file;
  BookWriter book(file.path());
  for (const ResultTable* table : tables) book.add(*table);
  const std::size_t cells = book.finish();
  out << read_back(file.path(), cells);
}
#else
void write_workbook(std::span<const ResultTable* const> /*tables*/, std::ostream& /*out*/) {
  throw OutputError("this build of fabevo was made without libxlsxwriter");
}
#endif

void write_workbook(const Report& report, std::ostream& out) {
  ResultTable summary("summary", {"name", "value"});
  summary.add({"decision", without_isolates(decision_of(report))});
  for (const auto& [label, sentence] : report.summary)
    summary.add({"answer", without_isolates(fmt::format("{}: {}", label, sentence))});
  const ResultTable facts = summary_table(report);
  for (std::size_t row = 0; row < facts.rows(); ++row)
    summary.add({facts.at(row, 0), facts.at(row, 1)});
  for (const TableUse& input : report.inputs)
    summary.add({"input", without_isolates(describe_input(input))});
  for (const std::string& option : report.options) summary.add({"option", option});
  for (const std::string& warning : report.warnings) summary.add({"warning", warning});
  std::vector<const ResultTable*> tables{&summary};
  const auto add_tables = [&](bool leading) {
    for (const ResultTable& table : report.tables) {
      if (table.leads() == leading) tables.push_back(&table);
    }
  };
  add_tables(true);
  for (const Grid& grid : report.grids) tables.push_back(&grid.table);
  add_tables(false);
  write_workbook(tables, out);
}

}  // namespace fabevo
