#pragma once

#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "kernels/common/portable.hpp"
#include "src/io/number.hpp"
#include "src/io/sheet.hpp"

namespace fabevo {

/// One option, as --help lists it.
struct OptionSpec {
  std::string name;
  std::string value;  ///< What help calls the value. Empty for a flag.
  std::string help;
  bool repeatable = false;
};

std::vector<OptionSpec> joined(std::initializer_list<std::vector<OptionSpec>> lists);

/// The options that were given, as text. A getter returns nothing for one that was not, and throws
/// InputError, naming the option, for a value that it cannot take.
class Options {
 public:
  void add(const std::string& name, std::string value) {
    values_[name].push_back(std::move(value));
  }

  /// Gives an option that names a table's file the cells themselves.
  void add(const std::string& name, Sheet sheet);

  /// These options, and those of `defaults` that are not among them.
  [[nodiscard]] Options over(Options defaults) const;

  /// Each option as it would be typed, in the order of `specs`.
  [[nodiscard]] std::vector<std::string> as_typed(std::span<const OptionSpec> specs) const;

  [[nodiscard]] bool has(std::string_view name) const { return values_.contains(name); }
  [[nodiscard]] std::span<const std::string> all(std::string_view name) const;
  [[nodiscard]] std::optional<std::string> text(std::string_view name) const;
  [[nodiscard]] std::optional<double> number(std::string_view name, const Range& range) const;
  [[nodiscard]] std::optional<u32> count(std::string_view name, u32 least, u32 most) const;
  [[nodiscard]] u64 seed() const;
  [[nodiscard]] std::optional<TableSource> table(std::string_view name) const;

  /// The value's place in `choices`. The first is the default.
  [[nodiscard]] std::size_t choice(std::string_view name,
                                   std::span<const std::string> choices) const;

  template <class Enum>
  [[nodiscard]] Enum choice(std::string_view name,
                            std::initializer_list<std::string> choices) const {
    return static_cast<Enum>(choice(name, std::span(choices.begin(), choices.size())));
  }

  [[noreturn]] void fail(std::string_view name, const std::string& expected) const;

 private:
  std::map<std::string, std::vector<std::string>, std::less<>> values_;
  std::map<std::string, std::shared_ptr<const Sheet>, std::less<>> sheets_;
};

}  // namespace fabevo
