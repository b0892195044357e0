#pragma once

#include <map>

#include "src/io/files.hpp"
#include "src/report/report.hpp"

namespace fabevo {

/// A folder that a command writes its tables to. A hidden file there lists the digest of each, so
/// that a later run of the command knows which files it may replace or remove.
class OutputFolder {
 public:
  /// `inputs` are never replaced or removed.
  OutputFolder(std::filesystem::path path, std::string command, bool force,
               std::vector<std::filesystem::path> inputs = {});

  /// Whether the file is as an earlier run of this command left it.
  [[nodiscard]] bool owns(const std::filesystem::path& file) const;

  /// Makes the folder. Throws InputError unless a file of this name may be written there.
  void require_free(const std::string& name) const;

  void add(const std::string& name, const std::function<void(std::ostream&)>& write);
  void add(const ResultTable& table);

  /// Moves all of the files into place, along with those that the caller added to files(). Then
  /// removes what an earlier run wrote and this one did not. Throws OutputError.
  void commit(const Warn& warn = {});

  [[nodiscard]] OutputFiles& files() { return files_; }

 private:
  /// One line of the list.
  struct Entry {
    std::string command;
    std::string digest;
  };

  [[nodiscard]] bool is_input(const std::filesystem::path& file) const;

  std::filesystem::path path_;
  std::string command_;
  bool force_;
  std::vector<std::filesystem::path> inputs_;
  std::map<std::string, Entry> listed_;  // These two are by the file's name.
  std::map<std::string, Entry> written_;
  OutputFiles files_;
};

}  // namespace fabevo
