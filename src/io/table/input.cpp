#include "src/io/table/input.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <ranges>

#include "fabevo/error.hpp"
#include "src/io/csv/reader.hpp"
#include "src/io/encoding.hpp"
#include "src/io/files.hpp"
#include "src/io/table/unused_columns.hpp"
#include "src/io/text.hpp"

namespace fabevo {
namespace {

namespace fs = std::filesystem;

bool is_folder(const fs::path& path) {
  std::error_code ignored;
  return fs::is_directory(path, ignored);
}

std::string list_of(const std::vector<std::string>& sheets) {
  std::string text;
  for (const std::string& name : sheets) text += (text.empty() ? "" : ", ") + quote(name);
  return text;
}

/// Many systems export a web page, or Excel's old XML, under the name of a workbook.
void refuse_markup(std::string_view text, const std::string& source) {
  constexpr std::size_t kTellingBytes = 200;
  const std::string start = lower(trim(text.substr(0, kTellingBytes)));
  for (const char* mark : {"<html", "<!doctype", "<?xml", "<table", "<meta ", "<head>", "<style",
                           "<div>", "mime-version:"}) {
    if (start.starts_with(mark)) {
      throw InputError(source +
                       " is a web page or XML, whatever its name; open it in a spreadsheet, and "
                       "save it as .xlsx or CSV");
    }
  }
}

/// The file in a folder that holds a table, whatever the case of its name.
std::optional<fs::path> file_in(const fs::path& folder, std::string_view table) {
  std::vector<fs::path> found;
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
    const std::string extension = fold(entry.path().extension().string());
    const std::string stem = entry.path().stem().string();
    if (stem.size() == table.size() && fold(stem) == fold(table) &&
        (extension == "csv" || extension == "tsv" || extension == "xlsx")) {
      found.push_back(entry.path());
    }
  }
  if (error) throw InputError(fmt::format("cannot read {}: {}", folder.string(), error.message()));
  std::ranges::sort(found);
  if (found.size() > 1) {
    throw InputError(fmt::format("both {} and {} could be the {} table; choose with --{} FILE",
                                 found[0].string(), found[1].string(), table, table));
  }
  return found.empty() ? std::nullopt : std::optional(found.front());
}

}  // namespace

Input::Input(fs::path path, std::vector<TableSpec> specs, Sources replaced, ReadOptions options)
    : path_(std::move(path)),
      specs_(std::move(specs)),
      replaced_(std::move(replaced)),
      options_(std::move(options)) {
  std::error_code ignored;
  if (!path_.empty() && path_ != "-" && !fs::exists(path_, ignored)) {
    throw InputError(fmt::format("there is no file or folder {}", path_.string()));
  }
  std::vector<std::string> columns;
  for (const TableSpec& spec : specs_) {
    for (const ColumnSpec& column : spec.columns) columns.emplace_back(column.name);
  }
  for (const auto& [table, sheet] : options_.sheets) {
    if (std::ranges::find(specs_, table, &TableSpec::name) == specs_.end())
      throw InputError("--sheet: this problem has no table " + quote(table));
  }
  for (const auto& [name, header] : options_.headers) {
    if (std::ranges::find(columns, name) == columns.end()) {
      throw InputError(fmt::format("--column: this problem has no column {}{}", quote(name),
                                   suggestion(name, columns)));
    }
  }
}

Table Input::table(std::string_view name) {
  std::optional<Table> found = find(name);
  if (const auto book = workbooks_.find(path_); !found && book != workbooks_.end()) {
    throw InputError(
        fmt::format("{0} has no sheet {1}, only {2}; give --sheet {1}=SHEET or --{1} FILE",
                    source_of(path_), name, list_of(book->second->sheet_names())));
  }
  if (!found) {
    const std::string lack = is_folder(path_)
                                 ? fmt::format("{} has no {}.csv", path_.string(), name)
                                 : fmt::format("the {} table is missing", name);
    throw InputError(fmt::format("{}; give it with --{} FILE", lack, name));
  }
  found->require_rows();
  return std::move(*found);
}

std::optional<TableSource> Input::locate(std::string_view name) {
  const auto spec = std::ranges::find(specs_, name, &TableSpec::name);
  std::optional<TableSource> source;
  // With the first table replaced, the input may still be a workbook with the others.
  if (spec != specs_.begin() && replaced_.contains(specs_.front().name) && !path_.empty() &&
      !is_folder(path_)) {
    static_cast<void>(open(path_));
  }
  if (const auto own = replaced_.find(name); own != replaced_.end()) {
    source = own->second;
    const auto* folder = std::get_if<fs::path>(&own->second);
    if (folder != nullptr && !spec->in_result.empty() && is_folder(*folder))
      source = file_in(*folder, spec->in_result).value_or(*folder);
  } else if (is_folder(path_)) {
    source = file_in(path_, name);
  } else if (const auto book = workbooks_.find(path_);
             spec == specs_.begin() ? !path_.empty()
                                    : book != workbooks_.end() && sheet_in(*book->second, name)) {
    source = path_;
  }
  return source;
}

bool Input::has(std::string_view name) {
  const auto source = locate(name);
  return source && read(*source, *std::ranges::find(specs_, name, &TableSpec::name)).rows() > 1;
}

std::optional<Table> Input::find(std::string_view name) {
  const auto spec = std::ranges::find(specs_, name, &TableSpec::name);
  const std::optional<TableSource> source = locate(name);
  if (!source && is_folder(path_)) warn_of_near_file(name);
  if (!source) return std::nullopt;
  if (const auto* file = std::get_if<fs::path>(&*source)) files_.push_back(*file);
  Sheet sheet = read(*source, *spec);
  const bool may_be_empty = !spec->required && !spec->is_internal;
  if (may_be_empty && sheet.rows() == 0) return std::nullopt;
  Table table(std::move(sheet), *spec, options_);
  digests_[std::string(name)] = table.digest();
  uses_.push_back(table.use());
  for (u32 place = 0; place < table.width(); ++place)
    headers_seen_.insert(fold(table.header(place)));
  if (may_be_empty && table.rows() == 0) return std::nullopt;
  return table;
}

Table Input::read_plan(const TableSource& source, TableSpec spec) {
  spec.has_other_columns = true;
  const auto* path = std::get_if<fs::path>(&source);
  if (path == nullptr) return {read(source, spec), spec, options_};
  const auto file = is_folder(*path) ? file_in(*path, spec.name) : *path;
  if (!file) throw InputError(fmt::format("{} has no {}.csv", path->string(), spec.name));
  files_.push_back(*file);
  reads_plan_ = true;
  return {read(*file, spec), spec, options_};
}

std::vector<TableUse> Input::uses() const {
  std::vector<TableUse> all;
  for (const auto& use : uses_) all.push_back(*use);
  return all;
}

std::optional<std::string> Input::alias_among(std::string_view table,
                                              std::vector<std::string> names) const {
  std::erase_if(names, [&](const std::string& name) {
    const auto is_named = [&](const TableSpec& spec) {
      return spec.name != table && fold(spec.name) == fold(name);
    };
    return std::ranges::any_of(specs_, is_named) ||
           std::ranges::count(std::views::values(options_.sheets), name) != 0;
  });
  return likely_alias(table, names);
}

void Input::warn_of_near_file(std::string_view table) const {
  constexpr std::array<std::string_view, 8> kTableTypes{"",     "csv", "tsv",  "txt",
                                                        "xlsx", "xls", "xlsm", "ods"};
  std::map<std::string, fs::path> files;
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(path_, ignored)) {
    const fs::path& file = entry.path();
    const auto is_given = [&](const auto& own) {
      const auto* path = std::get_if<fs::path>(&own.second);
      return path != nullptr && fs::equivalent(*path, file, ignored);
    };
    if (!is_folder(file) && std::ranges::count(kTableTypes, fold(file.extension().string())) != 0 &&
        std::ranges::none_of(replaced_, is_given))
      files.emplace(file.stem().string(), file);
  }
  const auto stems = std::views::keys(files);
  if (const auto stem = alias_among(table, {stems.begin(), stems.end()})) {
    options_.warn(fmt::format("{0} was not read; if it is the {1} table, give --{1} \"{0}\"",
                              printable(files[*stem].string()), table));
  }
}

void Input::finish() const {
  warn_of_misplaced_columns(specs_, uses(), options_);
  for (const std::string& label : options_.totals.value_or(std::vector<std::string>())) {
    const auto has_it = [&](const auto& use) {
      return std::ranges::count(use->totals, label) != 0;
    };
    if (std::ranges::none_of(uses_, has_it))
      throw InputError("--totals: no table has a row or a column labelled " + quote(label));
  }
  for (const auto& [name, header] : options_.headers) {
    if (!headers_seen_.contains(fold(header))) {
      throw InputError(fmt::format("--column {}: no table has a column {}", name, quote(header)));
    }
  }
}

const Workbook* Input::open(const fs::path& file) {
  if (const auto known = workbooks_.find(file); known != workbooks_.end())
    return known->second.get();
  text_ = read_file(file);
  if (!Workbook::recognizes(text_, source_of(file))) return nullptr;
  return workbooks_.emplace(file, std::make_unique<Workbook>(std::move(text_), source_of(file)))
      .first->second.get();
}

std::optional<std::size_t> Input::sheet_in(const Workbook& book, std::string_view table) const {
  const std::vector<std::string>& names = book.sheet_names();
  const auto given = options_.sheets.find(table);
  if (given != options_.sheets.end()) {
    const auto found = std::ranges::find(names, given->second);
    if (found != names.end()) return found - names.begin();
    // A plan's table may share its name with an input table, for which --sheet is meant.
    if (!reads_plan_) {
      throw InputError(fmt::format("--sheet {}: there is no sheet {}, only {}", table,
                                   quote(given->second), list_of(names)));
    }
  }
  std::optional<std::size_t> found;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (fold(names[i]) != fold(table)) continue;
    if (found) {
      throw InputError(
          fmt::format("both {0} and {1} could be the {2} sheet; choose with --sheet {2}=SHEET",
                      quote(names[*found]), quote(names[i]), table));
    }
    found = i;
  }
  if (const std::string next = fmt::format("{} (2)", table);
      found && std::ranges::count(names, next) != 0) {
    options_.warn(
        fmt::format("the sheet {} was read, and {} was not", quote(names[*found]), quote(next)));
  }
  if (const auto near = alias_among(table, names); near && !found) {
    options_.warn(
        fmt::format("the workbook has no sheet {0}; if {1} is meant, give --sheet \"{0}={2}\"",
                    table, quote(*near), printable(*near)));
  }
  return found;
}

Sheet Input::read(const TableSource& from, const TableSpec& spec) {
  if (const auto* given = std::get_if<std::shared_ptr<const Sheet>>(&from)) return **given;
  const auto& file = std::get<fs::path>(from);
  const std::string source = source_of(file);
  const Workbook* book = open(file);
  if (book == nullptr) {
    const std::string text = to_utf8(std::move(text_), options_.encoding, source, options_.warn);
    refuse_markup(text, source);
    return read_csv(text, source, options_.delimiter);
  }
  if (const auto index = sheet_in(*book, spec.name)) return book->sheet(*index);
  if (const auto own = std::ranges::find(book->sheet_names(), spec.in_result);
      own != book->sheet_names().end())
    return book->sheet(own - book->sheet_names().begin());
  std::optional<Sheet> only;
  for (std::size_t i = 0; i < book->sheet_names().size(); ++i) {
    Sheet sheet = book->sheet(i);
    if (sheet.rows() == 0) continue;
    if (only) {
      throw InputError(
          fmt::format("{0} has no sheet {1}, only {2}; say which it is with --sheet {1}=SHEET",
                      source, spec.name, list_of(book->sheet_names())));
    }
    only = std::move(sheet);
  }
  return std::move(only).value_or(Sheet(source, 0));
}

}  // namespace fabevo
