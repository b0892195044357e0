#include "src/app/output_folder.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/support/digest.hpp"
#include "src/app/own_files.hpp"
#include "src/report/writers.hpp"

namespace fabevo {
namespace {

namespace fs = std::filesystem;

constexpr const char* kListName = ".fabevo-files";

std::string digest_of_file(const fs::path& file) {
  constexpr std::size_t kPieceBytes = std::size_t{1} << 20;
  std::error_code ignored;
  if (!fs::is_regular_file(file, ignored)) return "none";
  std::ifstream stream(file, std::ios::binary);
  std::string piece(kPieceBytes, '\0');
  u64 hash = 0;
  while (stream.read(piece.data(), std::ssize(piece)).gcount() > 0)
    hash = digest(std::string_view(piece.data(), stream.gcount()), hash);
  return fmt::format("{:016x}", hash);
}

}  // namespace

OutputFolder::OutputFolder(fs::path path, std::string command, bool force,
                           std::vector<fs::path> inputs)
    : path_(std::move(path)),
      command_(std::move(command)),
      force_(force),
      inputs_(std::move(inputs)) {
  std::ifstream list(path_ / kListName);
  Entry entry;
  for (std::string name; list >> name >> entry.command >> entry.digest;) listed_[name] = entry;
}

bool OutputFolder::owns(const fs::path& file) const {
  std::error_code ignored;
  const fs::path inside = path_ / file.filename();
  if (!fs::equivalent(file, inside, ignored)) return false;
  const auto entry = listed_.find(file.filename());
  if (entry == listed_.end()) {
    const bool has_list = std::ranges::any_of(
        listed_, [&](const auto& other) { return other.second.command == command_; });
    return !has_list && looks_like_own_table(inside, command_);
  }
  return entry->second.command == command_ && entry->second.digest == digest_of_file(file);
}

bool OutputFolder::is_input(const fs::path& file) const {
  std::error_code ignored;
  return std::ranges::any_of(
      inputs_, [&](const fs::path& input) { return fs::equivalent(input, file, ignored); });
}

void OutputFolder::require_free(const std::string& name) const {
  make_folder(path_);
  require_writable(path_ / name, inputs_);
  if (!force_ && !owns(path_ / name)) require_no_foreign_file(path_ / name);
}

void OutputFolder::add(const std::string& name, const std::function<void(std::ostream&)>& write) {
  written_[name] = {command_, digest_of_file(files_.add(path_ / name, write))};
}

void OutputFolder::add(const ResultTable& table) {
  add(table.name() + ".csv", [&](std::ostream& file) { write_csv(table, file); });
}

void OutputFolder::commit(const Warn& warn) {
  std::vector<fs::path> stale;
  std::error_code ignored;
  for (const fs::directory_entry& found : fs::directory_iterator(path_, ignored)) {
    const fs::path& file = found.path();
    const std::string name = file.filename();
    if (written_.contains(name)) continue;
    const auto entry = listed_.find(name);
    if (owns(file) && !is_input(file)) {
      stale.push_back(file);
    } else if (entry != listed_.end()) {
      written_.insert(*entry);
      if (warn && entry->second.command == command_ && !is_input(file)) {
        warn(fmt::format("{} is from an earlier run, and was left because it has been edited",
                         file.string()));
      }
    }
  }
  files_.add(path_ / kListName, [&](std::ostream& list) {
    for (const auto& [name, entry] : written_)
      list << name << ' ' << entry.command << ' ' << entry.digest << '\n';
  });
  files_.commit();
  for (const fs::path& file : stale) fs::remove(file, ignored);
}

}  // namespace fabevo
