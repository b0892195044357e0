#include "src/warehouse/database.hpp"

#include "fabevo/error.hpp"

#if FABEVO_HAS_LIBPQ
#include <fmt/core.h>
#include <libpq-fe.h>
#include <poll.h>

#include <array>

#include "src/io/text.hpp"
#include "src/warehouse/passwords.hpp"

namespace fabevo::warehouse {
namespace {

template <class T>
using Owned = std::unique_ptr<T, void (*)(T*)>;

/// libpq quotes a URL that it cannot parse, and reads part of a password with a bare @ or / as the
/// host or the port, which it then names. So such a URL never gets that far.
std::string checked_password(const std::string& url) {
  const std::string_view rest = std::string_view(url).substr(url.find("://") + 3);
  const std::size_t at = rest.rfind('@');
  const std::string_view login = rest.substr(0, at == std::string_view::npos ? 0 : at);
  const bool ambiguous = login.find(':') != std::string_view::npos &&
                         login.find_first_of("@/") != std::string_view::npos;
  const Owned<PQconninfoOption> options(PQconninfoParse(url.c_str(), nullptr), PQconninfoFree);
  if (ambiguous || !options) {
    throw InputError(fmt::format(
        "cannot read the URL {}; the form is postgresql://user:password@host:port/database, with "
        "@ / % & and blanks in a value written as %40 %2F %25 %26 %20",
        quote(without_password(url))));
  }
  for (const PQconninfoOption* option = options.get(); option->keyword != nullptr; ++option) {
    if (option->keyword == std::string_view("password") && option->val != nullptr)
      return option->val;
  }
  return {};
}

PGconn* open_connection(const std::string& url) {
  // The URL may override what stands before it.
  const std::array<const char*, 5> keywords{"connect_timeout", "fallback_application_name",
                                            "dbname", "client_encoding", nullptr};
  const std::array<const char*, 5> values{"15", "fabevo", url.c_str(), "UTF8", nullptr};
  return PQconnectdbParams(keywords.data(), values.data(), 1);
}

class Postgres final : public Database {
 public:
  Postgres(const std::string& url, StopToken stop, std::string_view comment)
      : password_(checked_password(url)),
        comment_(comment),
        stop_(std::move(stop)),
        connection_(open_connection(url), PQfinish) {
    if (PQstatus(connection_.get()) != CONNECTION_OK) fail();
    PQsetNoticeProcessor(
        connection_.get(), [](void* /*context*/, const char* /*notice*/) {}, nullptr);
    query("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY", {});
    query("SET standard_conforming_strings = on", {});  // As sql::literal() needs.
  }

  /// A server goes on with a query until it has something to send, unless it is told to stop.
  ~Postgres() override {
    if (PQtransactionStatus(connection_.get()) != PQTRANS_ACTIVE) return;
    const Owned<PGcancel> request(PQgetCancel(connection_.get()), PQfreeCancel);
    std::array<char, 256> ignored{};
    PQcancel(request.get(), ignored.data(), ignored.size());
  }

  std::vector<Field> query(const std::string& sql, const Facts::Visit& visit) override {
    PGconn* connection = connection_.get();
    const std::string all = sql + comment_;
    if (PQsendQueryParams(connection, all.c_str(), 0, nullptr, nullptr, nullptr, nullptr, 0) == 0 ||
        PQsetSingleRowMode(connection) == 0) {
      fail();
    }
    std::vector<Field> columns;
    std::vector<FactValue> row;
    while (const Owned<PGresult> result = next_result()) {
      const ExecStatusType status = PQresultStatus(result.get());
      if (status == PGRES_FATAL_ERROR || status == PGRES_BAD_RESPONSE) {
        while (next_result()) {
        }  // The next query can be sent only once there is no result left.
        fail(result.get());
      }
      row.clear();
      for (int i = 0; i < PQnfields(result.get()); ++i) {
        if (status == PGRES_SINGLE_TUPLE) {
          row.push_back(value_in(result.get(), i));
        } else {
          columns.push_back({PQfname(result.get(), i), PQftype(result.get(), i)});
        }
      }
      if (status == PGRES_SINGLE_TUPLE) visit(row);
    }
    return columns;
  }

 private:
  static FactValue value_in(const PGresult* result, int column) {
    if (PQgetisnull(result, 0, column) != 0) return std::nullopt;
    return std::string_view(PQgetvalue(result, 0, column), PQgetlength(result, 0, column));
  }

  Owned<PGresult> next_result() {
    constexpr int kMillisecondsPerLook = 100;
    while (PQisBusy(connection_.get()) != 0) {
      if (stop_.requested()) throw Interrupted("interrupted; nothing was written");
      pollfd socket{PQsocket(connection_.get()), POLLIN, 0};
      poll(&socket, 1, kMillisecondsPerLook);
      if (PQconsumeInput(connection_.get()) == 0) fail();
    }
    return {PQgetResult(connection_.get()), PQclear};
  }

  [[noreturn]] void fail(const PGresult* result = nullptr) const {
    const char* primary = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
    const std::string message = primary != nullptr ? primary : PQerrorMessage(connection_.get());
    throw InputError("PostgreSQL: " +
                     printable(split(replace_all(message, password_, "***"), "\n").front()));
  }

  std::string password_;
  std::string comment_;
  StopToken stop_;
  Owned<PGconn> connection_;
};

}  // namespace

std::unique_ptr<Database> connect(const std::string& url, const StopToken& stop,
                                  std::string_view comment) {
  return std::make_unique<Postgres>(url, stop, comment);
}

}  // namespace fabevo::warehouse
#else
namespace fabevo::warehouse {

std::unique_ptr<Database> connect(const std::string& /*url*/, const StopToken& /*stop*/,
                                  std::string_view /*comment*/) {
  throw InputError(
      "this build of fabevo was made without libpq, and cannot reach PostgreSQL; install "
      "libpq-dev and build again, or export the facts as CSV");
}

}  // namespace fabevo::warehouse
#endif

namespace fabevo::warehouse {

Database::Rows Database::rows(const std::string& sql, std::vector<Field>* fields) {
  Rows all;
  std::vector<Field> columns =
      query(sql, [&](std::span<const FactValue> row) { all.emplace_back(row.begin(), row.end()); });
  if (fields != nullptr) *fields = std::move(columns);
  return all;
}

std::optional<std::string> Database::attempt(const std::function<void()>& work) {
  std::optional<std::string> failure;
  query("SAVEPOINT attempt", {});
  try {
    work();
  } catch (const InputError& error) {
    failure = error.what();
  }
  query("ROLLBACK TO attempt", {});
  query("RELEASE attempt", {});
  return failure;
}

}  // namespace fabevo::warehouse
