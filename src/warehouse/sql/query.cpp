#include "src/warehouse/sql/query.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "src/io/text.hpp"

namespace fabevo::sql {

std::vector<Measure> Query::measures() const {
  std::vector<Measure> all;
  for (const Call& call : calls) std::ranges::copy(call.measure.parts(), std::back_inserter(all));
  return all;
}

std::string Query::on_view(const TableName& view, const std::map<Measure, std::string>& stored,
                           Dialect dialect) const {
  std::vector<std::pair<Span, std::string>> edits;
  for (const Source& source : sources) {
    edits.emplace_back(
        source.span, view.sql() + (source.alias.empty() ? "" : " AS " + identifier(source.alias)));
  }
  const RollUp roll_up{dialect, view.schema};
  for (const Call& call : calls) {
    std::vector<std::string> parts;
    for (const Measure& part : call.measure.parts()) parts.push_back(stored.at(part));
    edits.emplace_back(call.span, roll_up(call.measure.function, parts, call.filter));
  }
  for (const auto& [span, function] : unnamed) {
    const std::string name =
        dialect == Dialect::kPostgresql ? function : text.substr(span.begin, span.end - span.begin);
    edits.emplace_back(Span{span.end, span.end}, " AS " + identifier(name) + " ");
  }
  std::ranges::sort(edits, {}, [](const auto& edit) { return edit.first.begin; });

  std::string result;
  std::size_t copied = 0;
  for (const auto& [span, replacement] : edits) {
    result += text.substr(copied, span.begin - copied) + replacement;
    copied = span.end;
    if (result.ends_with(' ') && std::string_view(" \n,)").find(text[copied]) != std::string::npos)
      result.pop_back();
  }
  return result + text.substr(copied);
}

std::vector<Measure> parse_measures(const std::string& text) {
  try {
    // The line break ends any comment.
    const Query query = analyze(fmt::format("SELECT {}\nFROM facts", text), {}, {});
    if (query.calls.empty()) throw UnsupportedQuery("no aggregate of the facts");
    return query.measures();
  } catch (const UnsupportedQuery& error) {
    throw InputError(
        fmt::format("--measure {}: {}. Views can carry sum, count, avg, min and max, as in "
                    "'sum(cost)'",
                    quote(text), error.in_full()));
  }
}

}  // namespace fabevo::sql
