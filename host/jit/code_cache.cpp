#include "host/jit/code_cache.hpp"

#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include "fabevo/error.hpp"
#include "host/jit/embedded_headers.hpp"
#include "host/support/digest.hpp"

namespace fabevo::jit {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kDigestDigits = 16;

std::string hexadecimal(u64 number) { return fmt::format("{:0{}x}", number, kDigestDigits); }

std::optional<fs::path> usual_folder() {
  if (const auto home = environment_variable("XDG_CACHE_HOME")) return fs::path(*home) / "fabevo";
  if (const auto home = environment_variable("HOME")) return fs::path(*home) / ".cache" / "fabevo";
  return std::nullopt;
}

/// Makes the folder if need be, and says whether the user and nobody else can write in it.
bool make_private(const fs::path& folder) {
  std::error_code ignored;
  fs::create_directories(folder.parent_path(), ignored);
  mkdir(folder.c_str(), S_IRWXU);
  struct stat status{};
  return stat(folder.c_str(), &status) == 0 && S_ISDIR(status.st_mode) &&
         status.st_uid == geteuid() && (status.st_mode & (S_IWGRP | S_IWOTH)) == 0 &&
         access(folder.c_str(), W_OK | X_OK) == 0;
}

bool is_whole_entry(const fs::path& file) {
  const std::string contents = contents_of(file).value_or("");
  return contents.size() >= kDigestDigits &&
         contents.ends_with(hexadecimal(
             digest(std::string_view(contents).substr(0, contents.size() - kDigestDigits))));
}

}  // namespace

u64 digest_of_build(std::string_view source, std::span<const std::string> flags) {
  u64 all = digest(source);
  for (const std::string& flag : flags) all = digest(flag, all);
  for (const EmbeddedHeader& header : embedded_headers()) all = digest(header.text, all);
  return all;
}

CodeCache::CodeCache() {
  const auto usual = usual_folder();
  std::error_code ignored;
  if (usual && make_private(*usual)) folder_ = fs::canonical(*usual, ignored);
  if (!folder_.empty()) return;
  folder_ = temporary_.emplace(environment_variable("TMPDIR").value_or("/tmp")).path();
  warning_ = fmt::format(
      "compiled models are not kept, since {} is not a folder that you alone can write in; "
      "XDG_CACHE_HOME can name another place",
      usual.value_or("~/.cache/fabevo").string());
}

std::optional<fs::path> CodeCache::find(u64 build, std::optional<u64> compiler) const {
  std::error_code ignored;
  for (const fs::path& file : fs::directory_iterator(folder_ / hexadecimal(build), ignored)) {
    if ((!compiler || file.filename() == hexadecimal(*compiler)) && is_whole_entry(file))
      return file;
  }
  return std::nullopt;
}

std::string CodeCache::read(const fs::path& file) {
  const std::string contents = contents_of(file).value_or("");
  if (contents.size() < kDigestDigits) throw BackendError("cannot read " + file.string());
  return contents.substr(0, contents.size() - kDigestDigits);
}

fs::path CodeCache::store(u64 build, u64 compiler, std::string_view code) const {
  const fs::path folder = folder_ / hexadecimal(build);
  fs::path file = folder / hexadecimal(compiler);
  const ScratchFolder scratch(folder_);
  const fs::path draft = scratch.path() / "code";
  write_contents(draft, std::string(code) + hexadecimal(digest(code)));
  std::error_code error;
  fs::permissions(draft, fs::perms::owner_all, error);
  mkdir(folder.c_str(), S_IRWXU);
  if (!error) fs::rename(draft, file, error);
  if (error) throw BackendError(fmt::format("cannot write {}: {}", file.string(), error.message()));
  return file;
}

}  // namespace fabevo::jit
