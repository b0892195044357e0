// PostgreSQL's own log, as log_statement or log_min_duration_statement fills it.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace fabevo::warehouse {

/// The statements in a server's log, with the values of their parameters if it has those. The
/// format may be stderr with any log_line_prefix, csvlog or jsonlog. Nothing if the text is no such
/// log.
std::optional<std::vector<std::string>> statements_in_server_log(std::string_view text);

}  // namespace fabevo::warehouse
