#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

struct zip;

namespace fabevo {

/// A ZIP file in memory. Whatever is wrong with it is thrown as an InputError that names `source`.
class Archive {
 public:
  Archive(std::string bytes, std::string source);
  Archive(const Archive&) = delete;
  Archive& operator=(const Archive&) = delete;

  /// A member's contents, or nothing if there is no such member. One that is too large is refused
  /// before it is unpacked.
  [[nodiscard]] std::optional<std::string> extract(const std::string& name) const;

  /// The name of each member.
  [[nodiscard]] std::vector<std::string> names() const;

  [[nodiscard]] const std::string& source() const { return source_; }
  [[noreturn]] void fail_as_damaged(const std::string& cause) const;

 private:
  std::string bytes_;
  std::string source_;
  std::unique_ptr<zip, void (*)(zip*)> zip_;
};

}  // namespace fabevo
