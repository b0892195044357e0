#pragma once

#include <map>

#include "fabevo/problem.hpp"

namespace fabevo {

/// What the Python package needs of a Problem, beyond the public interface.
struct ProblemInternals {
  /// Problem::compile for a source that is already read. `file` is what messages call it.
  static Problem compile(std::string file, std::string text, std::string_view name,
                         const Encoding& encoding, const MemberValues& members,
                         Parameters parameters);

  /// A digest of each table, or of each part of a model.
  static const std::map<std::string, std::uint64_t>& digests(const Problem& problem);
};

}  // namespace fabevo
