#pragma once

#include <filesystem>

#include "fabevo/model.hpp"
#include "fabevo/progress.hpp"
#include "fabevo/result.hpp"

namespace fabevo {

/// One of the problems, with its tables read and checked. It never changes, so copies are cheap,
/// and threads may share one. Bad input throws InputError.
class FABEVO_API Problem {
 public:
  /// `kind` is the program's command, such as "lattice", and `input` is its INPUT. Any option but
  /// `format` may be among the `parameters`: those of a search become the defaults for solve().
  static Problem load(std::string_view kind, const std::filesystem::path& input,
                      const Parameters& parameters = {});

  /// The same with no INPUT: each table is one of the `parameters`.
  static Problem build(std::string_view kind, const Parameters& parameters);

  /// A problem of your own: compiles the struct called `name` in `file`, and sets its members. The
  /// `parameters` are the defaults for solve(), which also takes `target`, and {"exact", false} to
  /// allow the whole math library. Throws BackendError if there is no C++ compiler.
  static Problem compile(const std::filesystem::path& file, std::string_view name,
                         const Encoding& encoding, const MemberValues& members = {},
                         const Parameters& parameters = {});

  /// Takes the options that the program's help lists under Search, and `out`, `report` and
  /// `export-model`. Having no feasible plan is no error: see Result::status().
  [[nodiscard]] Result solve(const Parameters& parameters = {},
                             const Callbacks& callbacks = {}) const;

  /// What was assumed or left out in reading the tables.
  [[nodiscard]] const std::vector<std::string>& warnings() const;

 private:
  friend class PopulationEvaluator;
  friend struct ProblemInternals;
  struct Contents;

  explicit Problem(std::shared_ptr<const Contents> contents) : contents_(std::move(contents)) {}

  std::shared_ptr<const Contents> contents_;
};

}  // namespace fabevo
