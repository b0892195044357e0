// Whole files in and out.
#pragma once

#include <filesystem>
#include <fstream>
#include <functional>
#include <span>

#include "fabevo/error.hpp"

namespace fabevo {

/// What `errno` means.
std::string last_system_error();

/// What messages call a file.
std::string source_of(const std::filesystem::path& file);

/// The path "-" is standard input. Throws InputError if the file cannot be read, or is too large.
std::string read_file(const std::filesystem::path& path);

/// The first bytes of a regular file, or nothing if there is none.
std::string start_of_file(const std::filesystem::path& path, std::size_t bytes);

/// Files that appear whole or not at all: each is written beside its place, and only commit()
/// moves them there. Drafts that a killed process left there are removed. Throws OutputError.
class OutputFiles {
 public:
  OutputFiles() = default;
  OutputFiles(const OutputFiles&) = delete;
  OutputFiles& operator=(const OutputFiles&) = delete;
  ~OutputFiles();

  /// Returns where the contents are until commit().
  std::filesystem::path add(const std::filesystem::path& path,
                            const std::function<void(std::ostream&)>& write);
  void commit();

 private:
  /// A draft, and the path that commit() moves it to.
  struct Pending {
    std::filesystem::path draft;
    std::filesystem::path path;
  };

  std::vector<Pending> pending_;
};

/// Throws InputError unless a file could be written at `path` without replacing one of `inputs`.
void require_writable(const std::filesystem::path& path,
                      std::span<const std::filesystem::path> inputs = {});

/// Makes the folder and those above it. Throws InputError if that fails.
void make_folder(const std::filesystem::path& path);

}  // namespace fabevo
