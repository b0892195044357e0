// A scenario's findings in words.
#pragma once

#include "src/problems/capacity/findings.hpp"

namespace fabevo::capacity {

/// The first few of some phrases, and how many more there are.
std::string first_few(std::span<const std::string> phrases, std::size_t most,
                      const char* separator = ", ");

/// "2,000 of 5,000 units (40%)", or "all 5,000 units".
std::string describe_shipped(const Findings& found);

/// What to ship, which products are short, and what limits them.
std::string decision_for(const Findings& found);

/// The lines of the summary that follow the objective.
std::vector<std::pair<std::string, std::string>> summary_of(const Findings& found);

/// The first few bottlenecks by name.
std::string name_bottlenecks(const Findings& found, std::size_t most);

/// Every limit that the schedule breaks. `lack` says why shipments are under the demand, if that is
/// known.
std::vector<std::string> describe_violations(const Findings& found, const std::string& lack);

}  // namespace fabevo::capacity
