#include "src/warehouse/sql/parser.hpp"

#if FABEVO_HAS_PG_QUERY
#include <fmt/core.h>
#include <pg_query.h>
#include <pg_query/pg_query.pb-c.h>

#include "src/io/text.hpp"
#include "src/warehouse/sql/parser_thread.hpp"

namespace fabevo::sql {
namespace {

/// libpg_query returns structs that own memory, and takes them back by value.
template <class Result, void (*Free)(Result)>
class Owned {
 public:
  Owned(Result (*call)(const char*), const std::string& text) {
    on_parser_thread([&] { result_ = call(text.c_str()); });
  }
  Owned(const Owned&) = delete;
  Owned& operator=(const Owned&) = delete;
  ~Owned() { Free(result_); }

  const Result* operator->() const { return &result_; }

 private:
  Result result_{};
};

[[noreturn]] void refuse(const PgQueryError& error, std::string_view text) {
  std::size_t line = 1;
  int characters = 0;
  for (const char c : text) {
    characters += (c & 0xC0) != 0x80 ? 1 : 0;
    if (characters >= error.cursorpos) break;
    line += c == '\n' ? 1 : 0;
  }
  // The message goes on to quote what may be all the rest of the text.
  const std::string_view message = error.message;
  const std::size_t near = message.find(" at or near ");
  const std::string place =
      near == std::string_view::npos
          ? ""
          : " at " + quote(message.substr(near + 13, message.size() - near - 14));
  throw UnsupportedQuery(
      "not SQL that PostgreSQL can parse",
      fmt::format("line {}: {}{}", line, printable(message.substr(0, near)), place));
}

}  // namespace

std::vector<Span> scan(const std::string& text) {
  const Owned<PgQueryScanResult, pg_query_free_scan_result> packed(pg_query_scan, text);
  if (packed->error != nullptr) refuse(*packed->error, text);
  const std::unique_ptr<PgQuery__ScanResult, void (*)(PgQuery__ScanResult*)> result(
      pg_query__scan_result__unpack(nullptr, packed->pbuf.len,
                                    reinterpret_cast<const std::uint8_t*>(packed->pbuf.data)),
      [](PgQuery__ScanResult* done) { pg_query__scan_result__free_unpacked(done, nullptr); });
  if (!result) throw std::bad_alloc();
  std::vector<Span> tokens;
  for (std::size_t i = 0; i < result->n_tokens; ++i) {
    const PgQuery__ScanToken& token = *result->tokens[i];
    if (token.token == PG_QUERY__TOKEN__SQL_COMMENT || token.token == PG_QUERY__TOKEN__C_COMMENT)
      continue;
    // The scanner's own ends are wrong for some kinds of string.
    const std::size_t next = i + 1 < result->n_tokens ? result->tokens[i + 1]->start : text.size();
    tokens.push_back(
        {static_cast<std::size_t>(token.start), text.find_last_not_of(" \t\r\n\f", next - 1) + 1});
  }
  return tokens;
}

std::string parse(const std::string& text) {
  const Owned<PgQueryParseResult, pg_query_free_parse_result> result(pg_query_parse, text);
  if (result->error != nullptr) refuse(*result->error, text);
  return result->parse_tree;
}

}  // namespace fabevo::sql
#else
namespace fabevo::sql {
namespace {

constexpr const char* kMissing =
    "this build of fabevo was made without libpg_query, and cannot read queries or measures; "
    "install libpg-query-dev 15 or later and libprotobuf-c-dev, and build again";

}  // namespace

std::vector<Span> scan(const std::string& /*text*/) { throw InputError(kMissing); }
std::string parse(const std::string& /*text*/) { throw InputError(kMissing); }

}  // namespace fabevo::sql
#endif
