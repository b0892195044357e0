#include "src/warehouse/sql/statement.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "src/io/text.hpp"
#include "src/warehouse/sql/parser.hpp"

namespace fabevo::sql {

Statement::Statement(std::string text) : text_(std::move(text)), tokens_(scan(text_)) {
  // Each operator can make the parse tree one deeper, and the tree is walked on the stack.
  constexpr std::ptrdiff_t kMaxOperators = 2000;
  const auto may_nest = [&](const Span& token) {
    const char first = text_[token.begin];
    return first != ',' && first != '\'' && first != '$' && (first < '0' || first > '9');
  };
  if (std::ranges::count_if(tokens_, may_nest) > kMaxOperators)
    throw UnsupportedQuery("too long to follow");
  auto parsed = nlohmann::json::parse(parse(text_), nullptr, false);
  if (!parsed.is_object() || parsed["stmts"].size() != 1)
    throw UnsupportedQuery("not one statement");
  tree_ = std::make_unique<nlohmann::json>(std::move(parsed["stmts"][0]["stmt"]));
}

Statement::~Statement() = default;

std::size_t Statement::first_token(const nlohmann::json& node) const {
  const auto location = static_cast<std::size_t>(std::max(node.value("location", 0), 0));
  return std::ranges::lower_bound(tokens_, location, {}, &Span::begin) - tokens_.begin();
}

std::string Statement::word(std::size_t token) const {
  if (token >= tokens_.size()) return {};
  const std::string spelled = text(tokens_[token]);
  return spelled.find_first_of("'\"$") == std::string::npos ? lower(spelled) : spelled;
}

std::size_t Statement::closing(std::size_t open) const {
  int depth = 0;
  for (std::size_t token = open; token < tokens_.size(); ++token) {
    const char first = text_[tokens_[token].begin];
    depth += (first == '(' ? 1 : 0) - (first == ')' ? 1 : 0);
    if (depth == 0) return token;
  }
  throw UnsupportedQuery("not SQL that PostgreSQL can parse");
}

std::vector<std::string_view> split_script(const std::string& script, const std::string& source) {
  std::vector<Span> tokens;
  try {
    tokens = scan(script);
  } catch (const UnsupportedQuery& error) {
    throw InputError(source + ": " + error.in_full());
  }
  std::vector<std::string_view> statements;
  std::optional<Span> open;
  const auto close = [&] {
    if (open)
      statements.push_back(std::string_view(script).substr(open->begin, open->end - open->begin));
    open.reset();
  };
  std::size_t command_end = 0;
  for (const Span& token : tokens) {
    const char first = script[token.begin];
    if (token.begin < command_end) continue;
    if (first == '\\') command_end = script.find_first_of("\r\n", token.begin);
    if (first == ';' || first == '\\') {
      close();
    } else {
      open = Span{open.value_or(token).begin, token.end};
    }
  }
  close();
  return statements;
}

}  // namespace fabevo::sql
