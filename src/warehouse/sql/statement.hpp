// SQL as PostgreSQL's own parser sees it.
#pragma once

#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "fabevo/error.hpp"

namespace fabevo::sql {

inline constexpr bool kHasParser = FABEVO_HAS_PG_QUERY;

/// A statement that no view could answer. The reason is one of a few; the detail is its own.
class UnsupportedQuery : public Error {
 public:
  explicit UnsupportedQuery(const std::string& reason, std::string detail = "")
      : Error(reason), detail_(std::make_shared<std::string>(std::move(detail))) {}

  [[nodiscard]] std::string in_full() const {
    return detail_->empty() ? what() : what() + (": " + *detail_);
  }

 private:
  std::shared_ptr<const std::string> detail_;  // Shared, so that copying cannot throw.
};

/// Bytes of a statement's text.
struct Span {
  std::size_t begin;
  std::size_t end;
};

/// One parsed statement. Every function here throws InputError in a build without libpg_query.
class Statement {
 public:
  /// Throws UnsupportedQuery unless the text is one statement.
  explicit Statement(std::string text);
  Statement(const Statement&) = delete;
  Statement& operator=(const Statement&) = delete;
  ~Statement();

  /// The parse tree, in the JSON form of libpg_query.
  [[nodiscard]] const nlohmann::json& tree() const { return *tree_; }

  // Tokens are numbered from zero. Comments are not among them.
  [[nodiscard]] std::size_t tokens() const { return tokens_.size(); }
  /// The token with which a node of the tree starts.
  [[nodiscard]] std::size_t first_token(const nlohmann::json& node) const;
  /// A token's text, in lower case unless it has quotes. Empty past the last token.
  [[nodiscard]] std::string word(std::size_t token) const;
  /// The token that closes the bracket which `open` is.
  [[nodiscard]] std::size_t closing(std::size_t open) const;
  [[nodiscard]] Span span(std::size_t first, std::size_t last) const {
    return {tokens_[first].begin, tokens_[last].end};
  }
  [[nodiscard]] std::string text(Span span) const {
    return text_.substr(span.begin, span.end - span.begin);
  }

 private:
  std::string text_;
  std::vector<Span> tokens_;
  std::unique_ptr<nlohmann::json> tree_;
};

/// The statements between semicolons, without the comments around them or psql's own commands.
/// Throws InputError, naming `source` and the line, if their ends cannot be told.
std::vector<std::string_view> split_script(const std::string& script, const std::string& source);

}  // namespace fabevo::sql
