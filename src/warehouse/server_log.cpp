#include "src/warehouse/server_log.hpp"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <map>
#include <span>

#include "src/io/csv/scanner.hpp"
#include "src/warehouse/sql/functions.hpp"
#include "src/warehouse/sql/parser.hpp"
#include "src/warehouse/sql/tree.hpp"

namespace fabevo::warehouse {
namespace {

/// One entry of the log.
struct LogEntry {
  std::string severity;
  std::string message;
  std::string detail{};
};

bool is_severity(std::string_view word) {
  return sql::is_among(
      word,
      "CONTEXT DETAIL ERROR FATAL HINT INFO LOCATION LOG NOTICE PANIC QUERY STATEMENT WARNING");
}

std::vector<std::string_view> lines_of(std::string_view text) {
  std::vector<std::string_view> lines;
  while (!text.empty()) {
    std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    if (line.ends_with('\r')) line.remove_suffix(1);
    if (!line.empty()) lines.push_back(line);
  }
  return lines;
}

/// A line of the stderr format: any prefix, a severity, a colon and two blanks.
std::optional<LogEntry> entry_in(std::string_view line) {
  for (std::size_t colon = line.find(":  "); colon != std::string_view::npos;
       colon = line.find(":  ", colon + 1)) {
    const std::string_view before = line.substr(0, colon);
    const std::string_view word =
        before.substr(before.find_last_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ") + 1);
    if (is_severity(word)) return LogEntry{std::string(word), std::string(line.substr(colon + 3))};
  }
  return std::nullopt;
}

/// A line that starts with a tab goes on from the one before.
std::vector<LogEntry> read_stderr(std::span<const std::string_view> lines) {
  std::vector<LogEntry> entries;
  std::string* open = nullptr;
  for (const std::string_view line : lines) {
    if (line.starts_with('\t')) {
      if (open != nullptr) (*open += '\n') += line.substr(1);
    } else if (auto entry = entry_in(line); !entry) {
      open = nullptr;
    } else if (entry->severity == "DETAIL" && !entries.empty()) {
      open = &(entries.back().detail = std::move(entry->message));
    } else {
      open = &entries.emplace_back(std::move(*entry)).message;
    }
  }
  return entries;
}

/// No entries unless the first row is one of csvlog.
std::vector<LogEntry> read_csvlog(std::string_view text) {
  constexpr std::size_t kSeverity = 11;
  constexpr std::size_t kMessage = 13;
  constexpr std::size_t kDetail = 14;
  std::vector<LogEntry> entries;
  for (CsvScanner scanner(text, ','); !scanner.at_end() && scanner.fault() == nullptr;) {
    std::vector<std::string> cells;
    scanner.read_row([&](std::string_view cell, bool /*quoted*/) { cells.emplace_back(cell); });
    if (cells.size() > kDetail && is_severity(cells[kSeverity]))
      entries.push_back({cells[kSeverity], cells[kMessage], cells[kDetail]});
    if (entries.empty()) break;
  }
  return entries;
}

std::vector<LogEntry> read_jsonlog(std::span<const std::string_view> lines) {
  std::vector<LogEntry> entries;
  for (const std::string_view line : lines) {
    const auto entry = nlohmann::json::parse(line, nullptr, false);
    if (entry.contains("error_severity")) {
      entries.push_back({sql::text_of(entry, "error_severity"), sql::text_of(entry, "message"),
                         sql::text_of(entry, "detail")});
    }
  }
  return entries;
}

/// The SQL of a message such as "duration: 2 ms  execute S_1: SELECT 1". The messages for parsing,
/// binding and fetching are about a statement that is logged besides.
std::optional<std::string> statement_in(std::string_view message) {
  if (message.starts_with("00000: ")) message.remove_prefix(message.find(' ') + 1);
  if (const std::size_t end = message.find(" ms  ");
      message.starts_with("duration: ") && end != std::string_view::npos)
    message.remove_prefix(end + std::string_view(" ms  ").size());
  const bool executes =
      message.starts_with("execute ") && !message.starts_with("execute fetch from ");
  const std::size_t colon = message.find(": ");
  if ((!executes && !message.starts_with("statement: ")) || colon == std::string_view::npos)
    return std::nullopt;
  return std::string(message.substr(colon + 2));
}

/// Writes in the values of a detail such as "parameters: $1 = 'N', $2 = NULL".
std::string with_parameters(const std::string& statement, const std::string& detail) {
  const auto text_of = [](const std::string& text, sql::Span token) {
    return text.substr(token.begin, token.end - token.begin);
  };
  if (!lower(detail).starts_with("parameters: ")) return statement;
  try {
    std::map<std::string, std::string> values;
    const std::vector<sql::Span> tokens = sql::scan(detail);
    for (std::size_t i = 0; i + 2 < tokens.size(); ++i) {
      if (detail[tokens[i].begin] == '$')
        values[text_of(detail, tokens[i])] = text_of(detail, tokens[i + 2]);
    }
    std::string result;
    std::size_t copied = 0;
    for (const sql::Span token : sql::scan(statement)) {
      const auto value = values.find(text_of(statement, token));
      if (value == values.end()) continue;
      result += statement.substr(copied, token.begin - copied) + value->second;
      copied = token.end;
    }
    return result + statement.substr(copied);
  } catch (const sql::UnsupportedQuery&) {
    return statement;  // The analysis will say what is wrong with it.
  }
}

}  // namespace

std::optional<std::vector<std::string>> statements_in_server_log(std::string_view text) {
  const std::vector<std::string_view> lines = lines_of(text);
  const auto first =
      std::ranges::find_if(lines, [](std::string_view line) { return !line.starts_with('\t'); });
  if (first == lines.end()) return std::nullopt;
  std::vector<LogEntry> entries = first->starts_with('{') ? read_jsonlog(lines) : read_csvlog(text);
  if (entries.empty() && !first->starts_with("--") && entry_in(*first))
    entries = read_stderr(lines);
  if (entries.empty()) return std::nullopt;
  std::vector<std::string> statements;
  for (const LogEntry& entry : entries) {
    if (const auto statement = statement_in(entry.message); statement && entry.severity == "LOG")
      statements.push_back(with_parameters(*statement, entry.detail));
  }
  return statements;
}

}  // namespace fabevo::warehouse
