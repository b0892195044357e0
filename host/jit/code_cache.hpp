#pragma once

#include <span>

#include "host/jit/system.hpp"
#include "kernels/common/portable.hpp"

namespace fabevo::jit {

/// A digest of a source, its flags and the embedded headers.
u64 digest_of_build(std::string_view source, std::span<const std::string> flags);

/// Compiled code that is kept from run to run, in $XDG_CACHE_HOME/fabevo or ~/.cache/fabevo. What
/// is found there gets run, so the folder must be the user's alone. Processes may share it.
class CodeCache {
 public:
  /// If that folder cannot be used, this takes a temporary one, and has a warning.
  CodeCache();

  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }
  [[nodiscard]] const std::optional<std::string>& warning() const { return warning_; }

  /// The file that a compiler made of a build, if it is there and whole. With no `compiler`, any
  /// will do.
  [[nodiscard]] std::optional<std::filesystem::path> find(u64 build,
                                                          std::optional<u64> compiler) const;

  /// The code in a file that find() gave.
  [[nodiscard]] static std::string read(const std::filesystem::path& file);

  /// Stores code, with a digest after it, which a loader passes over. Returns its file.
  [[nodiscard]] std::filesystem::path store(u64 build, u64 compiler, std::string_view code) const;

 private:
  std::optional<ScratchFolder> temporary_;
  std::filesystem::path folder_;
  std::optional<std::string> warning_;
};

}  // namespace fabevo::jit
