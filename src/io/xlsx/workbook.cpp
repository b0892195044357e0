#include "src/io/xlsx/workbook.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <pugixml.hpp>

#include "fabevo/error.hpp"
#include "src/io/encoding.hpp"
#include "src/io/text.hpp"

namespace fabevo {
namespace {

using Node = pugi::xml_node;

/// Some writers give every name a namespace prefix.
bool is_named(const auto& item, std::string_view name) {
  const std::string_view full = item.name();
  return full.substr(full.find(':') + 1) == name;
}

Node child(Node parent, std::string_view name) {
  return parent.find_child([name](Node node) { return is_named(node, name); });
}

/// One member of the archive, parsed. It has no root if the member is missing.
class Part {
 public:
  Part(const Archive& archive, const std::string& name)
      : text_(archive.extract(name).value_or("")) {
    if (text_.empty()) return;
    const auto result = document_.load_buffer_inplace(
        text_.data(), text_.size(), pugi::parse_default | pugi::parse_ws_pcdata_single);
    if (result.status == pugi::status_out_of_memory) throw std::bad_alloc();
    if (!result)
      archive.fail_as_damaged(fmt::format("{}: {}", printable(name), result.description()));
  }

  [[nodiscard]] Node root() const { return document_.document_element(); }
  [[nodiscard]] std::size_t size() const { return text_.size(); }

 private:
  std::string text_;
  pugi::xml_document document_;
};

/// One link from a part to another.
struct Relationship {
  std::string id;
  std::string type;
  std::string part;
};

/// The links from a part or, if its name is empty, from the package. A target is relative to the
/// folder of that part unless it starts with a slash.
std::vector<Relationship> relationships_of(const Archive& archive,
                                           const std::filesystem::path& from) {
  const auto folder = from.parent_path();
  const Part links(archive, folder / "_rels" / (from.filename().string() + ".rels"));
  std::vector<Relationship> found;
  for (const Node link : links.root()) {
    std::string target = link.attribute("Target").value();
    std::ranges::replace(target, '\\', '/');
    found.push_back({link.attribute("Id").value(), link.attribute("Type").value(),
                     ("/" / folder / target).lexically_normal().relative_path()});
  }
  return found;
}

std::string main_part_of(const Archive& archive) {
  for (const Relationship& link : relationships_of(archive, {})) {
    if (link.type.ends_with("/officeDocument")) return link.part;
  }
  return "xl/workbook.xml";
}

/// Plain or rich text, without its phonetic guides.
std::string text_of(Node item) {
  std::string text;
  for (const Node piece : item) {
    if (is_named(piece, "t")) text += piece.child_value();
    if (is_named(piece, "r")) text += child(piece, "t").child_value();
  }
  return unescaped(std::move(text));
}

struct Address {
  u32 column = 0;  // Both count from one. Zero means not given.
  u32 row = 0;
};

Address parse_address(std::string_view text) {
  constexpr u32 kMaxLetters = 3;
  Address address;
  for (u32 i = 0; i < kMaxLetters && !text.empty() && text[0] >= 'A' && text[0] <= 'Z';
       ++i, text.remove_prefix(1)) {
    address.column = (address.column * 26) + (text[0] - 'A') + 1;
  }
  std::from_chars(text.data(), text.data() + text.size(), address.row);
  return address;
}

}  // namespace

class Workbook::SheetReader {
 public:
  SheetReader(const Workbook& book, std::size_t index)
      : book_(book),
        part_(book.archive_, book.parts_[index]),
        sheet_(fmt::format("{}, sheet {}", book.archive_.source(), quote(book.names_[index])), 0) {
    sheet_.hidden().is_whole_sheet = book.is_hidden_[index];
  }

  Sheet read() {
    if (part_.root().empty()) book_.archive_.fail_as_damaged("a sheet that it lists is missing");
    for (const Node merge : child(part_.root(), "mergeCells")) {
      const std::string_view range = merge.attribute("ref").value();
      const Address first = parse_address(range);
      merged_until_[{first.row, first.column}] =
          parse_address(range.substr(range.find(':') + 1)).row;
    }
    for (const Node run : child(part_.root(), "cols")) {
      if (run.attribute("hidden").as_bool()) {
        sheet_.hidden().columns.emplace_back(run.attribute("min").as_uint(),
                                             run.attribute("max").as_uint());
      }
    }
    for (const Node row : child(part_.root(), "sheetData")) {
      at_ = {0, row.attribute("r").as_uint(at_.row + 1)};
      if (row.attribute("hidden").as_bool()) sheet_.hidden().rows.insert(at_.row);
      for (const Node cell : row) {
        if (is_named(cell, "c")) read_cell(cell);
      }
      std::erase_if(carried_, [&](const auto& entry) { return entry.second.last_row < at_.row; });
      while (!carried_.empty() && at_.column < carried_.rbegin()->first) add({});
      sheet_.end_row(at_.row);
    }
    return std::move(sheet_);
  }

 private:
  struct Value {
    std::string text;
    CellKind kind = CellKind::kText;
    u32 last_row = 0;
  };

  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(
        fmt::format("{}, row {}, column {}: {}", sheet_.source(), at_.row, at_.column + 1, cause));
  }

  void read_cell(Node cell) {
    const u32 column = parse_address(cell.attribute("r").value()).column;
    if (column != 0 && column <= at_.column) fail("the cells are out of order");
    // A cell with only a style may be far to the right of any value.
    if (column != 0 && cell.first_child().empty()) return;
    while (at_.column + 1 < column) add({});
    Value value = value_of(cell);
    if (const auto merge = merged_until_.find({at_.row, at_.column + 1});
        merge != merged_until_.end()) {
      value.last_row = merge->second;
      carried_[at_.column + 1] = value;
    }
    add(value);
  }

  void add(const Value& given) {
    // Gaps and shared strings let a small file stand for an enormous table.
    constexpr std::size_t kMaxGrowth = 50;
    constexpr std::size_t kAlwaysAllowed = std::size_t{1} << 24;
    const auto above = carried_.find(at_.column + 1);
    const Value& value =
        given.text.empty() && above != carried_.end() && above->second.last_row >= at_.row
            ? above->second
            : given;
    grown_ += value.text.size() + 1;
    if (grown_ > kAlwaysAllowed + (kMaxGrowth * part_.size()))
      fail("the sheet unpacks past the limit for a file of its size");
    sheet_.add_cell(value.text, value.kind);
    ++at_.column;
  }

  [[nodiscard]] Value value_of(Node cell) const {
    const std::string_view type = cell.attribute("t").value();
    const std::string_view saved = child(cell, "v").child_value();
    if (type == "inlineStr") return checked(text_of(child(cell, "is")));
    const Node formula = child(cell, "f");
    if (saved.empty() && type != "str" && !formula.empty())
      return {checked(std::string("=") + formula.child_value()).text, CellKind::kUncalculated};
    if (saved == "0" && type != "b" && book_.recalculates_ && !formula.empty())
      return {"0", CellKind::kPlaceholder};
    return saved.empty() ? Value() : saved_value(saved, type, cell.attribute("s").as_uint());
  }

  [[nodiscard]] Value saved_value(std::string_view saved, std::string_view type,
                                  std::size_t style) const {
    if (type == "b") return {saved == "0" ? "FALSE" : "TRUE"};
    if (type == "d") return checked(std::string(saved.substr(0, saved.find("T00:00:00"))));
    if (type == "str" || type == "e") return checked(unescaped(std::string(saved)));
    double number = 0;
    const auto [end, error] = std::from_chars(saved.data(), saved.data() + saved.size(), number);
    if (error != std::errc() || end != saved.data() + saved.size() || !std::isfinite(number))
      fail("the cell is damaged");
    if (type == "s") {
      if (number < 0 || number >= static_cast<double>(book_.strings_.size()))
        fail("the cell's text is missing from the file");
      return checked(book_.strings_[static_cast<std::size_t>(number)]);
    }
    return shown(number, style < book_.formats_.size() ? book_.formats_[style] : NumberFormat());
  }

  [[nodiscard]] Value shown(double number, const NumberFormat& format) const {
    if (format.kind != NumberFormat::kGeneral) {
      const auto text = format.kind == NumberFormat::kDate ? date_text(number, book_.from_1904_)
                                                           : time_text(number);
      if (text) return {*text};
    }
    std::string text = fmt::format("{}", number);
    if (text.size() >= format.digits || !is_digits(text))
      return {std::move(text), CellKind::kNumber};
    return {std::string(format.digits - text.size(), '0') + text, CellKind::kPaddedNumber};
  }

  [[nodiscard]] Value checked(std::string text) const {
    if (!is_utf8(text)) fail("the cell's text is damaged");
    return {std::move(text)};
  }

  const Workbook& book_;
  Part part_;
  Sheet sheet_;
  Address at_;  // The address of the last cell added.
  std::size_t grown_ = 0;
  std::map<std::pair<u32, u32>, u32> merged_until_;
  std::map<u32, Value> carried_;  // The values of merged cells, by column.
};

bool Workbook::recognizes(std::string_view bytes, const std::string& source) {
  if (bytes.starts_with("\xD0\xCF\x11\xE0")) {
    throw InputError(
        source +
        " is an old .xls workbook, or has a password; save it as .xlsx without one, or as CSV");
  }
  return bytes.starts_with("PK\3\4");
}

Workbook::Workbook(std::string bytes, std::string source)
    : archive_(std::move(bytes), std::move(source)) {
  const std::string main_part = main_part_of(archive_);
  if (main_part.ends_with(".bin"))
    throw InputError(archive_.source() + " is a binary .xlsb workbook; save it as .xlsx or CSV");
  const Part book(archive_, main_part);
  if (!is_named(book.root(), "workbook")) {
    throw InputError(
        archive_.source() +
        " is a ZIP file, but no .xlsx workbook; unpack it, or save it as .xlsx or CSV");
  }
  from_1904_ = child(book.root(), "workbookPr").attribute("date1904").as_bool();
  recalculates_ = child(book.root(), "calcPr").attribute("fullCalcOnLoad").as_bool();
  std::map<std::string, std::string> worksheets;
  for (const auto& [id, type, part] : relationships_of(archive_, main_part)) {
    if (type.ends_with("/worksheet")) worksheets[id] = part;
    if (type.ends_with("/sharedStrings") && strings_.empty()) read_strings(part);
    if (type.ends_with("/styles") && formats_.empty()) read_styles(part);
  }
  for (const Node sheet : child(book.root(), "sheets")) {
    const auto found = worksheets.find(
        sheet.find_attribute([](pugi::xml_attribute id) { return is_named(id, "id"); }).value());
    if (found == worksheets.end()) continue;
    names_.emplace_back(sheet.attribute("name").value());
    parts_.push_back(found->second);
    is_hidden_.push_back(std::string_view(sheet.attribute("state").as_string("visible")) !=
                         "visible");
  }
  if (names_.empty()) archive_.fail_as_damaged("it has no sheet of cells");
}

void Workbook::read_strings(const std::string& part) {
  const Part strings(archive_, part);
  for (const Node item : strings.root()) strings_.push_back(text_of(item));
}

void Workbook::read_styles(const std::string& part) {
  const Part styles(archive_, part);
  std::map<unsigned, std::string_view> codes;
  for (const Node format : child(styles.root(), "numFmts"))
    codes[format.attribute("numFmtId").as_uint()] = format.attribute("formatCode").value();
  for (const Node style : child(styles.root(), "cellXfs")) {
    const unsigned id = style.attribute("numFmtId").as_uint();
    formats_.push_back(NumberFormat::of(id, codes[id]));
  }
}

std::string Workbook::sole_author() const {
  // LibreOffice can save a file and keep its dates, but not the version that libxlsxwriter claims.
  const Part program(archive_, "docProps/app.xml");
  if (std::string_view(child(program.root(), "AppVersion").child_value()) != "12.0000") return "";
  const Part properties(archive_, "docProps/core.xml");
  const auto property = [&](const char* name) {
    return std::string(child(properties.root(), name).child_value());
  };
  return property("created") == property("modified") &&
                 property("creator") == property("lastModifiedBy")
             ? property("creator")
             : "";
}

std::size_t Workbook::count_cells_of_whole_parts() const {
  std::size_t cells = 0;
  for (const std::string& name : archive_.names()) {
    const Part part(archive_, name);
    if (part.root().empty()) archive_.fail_as_damaged(printable(name) + " is empty");
    for (const Node row : child(part.root(), "sheetData"))
      cells += static_cast<std::size_t>(std::distance(row.begin(), row.end()));
  }
  return cells;
}

Sheet Workbook::sheet(std::size_t index) const { return SheetReader(*this, index).read(); }

}  // namespace fabevo
