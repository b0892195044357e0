#include "src/io/input.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/error.hpp"
#include "src/io/csv_reader.hpp"
#include "src/io/encoding.hpp"
#include "src/io/files.hpp"
#include "src/io/text.hpp"

namespace fabevo {
namespace {

namespace fs = std::filesystem;

bool is_folder(const fs::path& path) {
  std::error_code ignored;
  return fs::is_directory(path, ignored);
}

/// The file in a folder that holds a table, whatever the case of its name.
std::optional<fs::path> file_in(const fs::path& folder, std::string_view table) {
  std::vector<fs::path> found;
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
    const std::string extension = fold(entry.path().extension().string());
    const std::string stem = entry.path().stem().string();
    if (stem.size() == table.size() && fold(stem) == fold(table) &&
        (extension == "csv" || extension == "tsv")) {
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

Input::Input(fs::path path, std::vector<TableSpec> specs, Files replaced, ReadOptions options)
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
  for (const auto& [name, header] : options_.headers) {
    if (std::ranges::find(columns, name) == columns.end()) {
      throw InputError(fmt::format("--column: this problem has no column {}{}", quote(name),
                                   suggestion(name, columns)));
    }
  }
}

Table Input::table(std::string_view name) {
  std::optional<Table> found = find(name);
  if (!found) {
    const std::string lack = is_folder(path_)
                                 ? fmt::format("{} has no {}.csv", path_.string(), name)
                                 : fmt::format("the {} table is missing", name);
    throw InputError(fmt::format("{}; give it with --{} FILE", lack, name));
  }
  found->require_rows();
  return std::move(*found);
}

std::optional<Table> Input::find(std::string_view name) {
  const auto spec = std::ranges::find(specs_, name, &TableSpec::name);
  std::optional<fs::path> file;
  if (const auto own = replaced_.find(name); own != replaced_.end()) {
    file = own->second;
  } else if (is_folder(path_)) {
    file = file_in(path_, name);
  } else if (spec == specs_.begin() && !path_.empty()) {
    file = path_;
  }
  if (!file) return std::nullopt;
  files_.push_back(*file);
  Table table = read(*file, *spec);
  for (u32 place = 0; place < table.width(); ++place)
    headers_seen_.insert(fold(table.header(place)));
  return table;
}

Table Input::other(const fs::path& path, const TableSpec& spec) const {
  if (!is_folder(path)) return read(path, spec);
  const auto file = file_in(path, spec.name);
  if (!file) throw InputError(fmt::format("{} has no {}.csv", path.string(), spec.name));
  return read(*file, spec);
}

void Input::require_headers_used() const {
  for (const auto& [name, header] : options_.headers) {
    if (!headers_seen_.contains(fold(header))) {
      throw InputError(fmt::format("--column {}: no table has a column {}", name, quote(header)));
    }
  }
}

Table Input::read(const fs::path& file, const TableSpec& spec) const {
  const std::string source = file == "-" ? "standard input" : file.string();
  const std::string text = to_utf8(read_file(file), options_.encoding, source, options_.warn);
  return {read_csv(text, source, options_.delimiter), spec, options_};
}

}  // namespace fabevo
