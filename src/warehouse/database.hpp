#pragma once

#include <memory>

#include "host/warehouse/cardinalities.hpp"

namespace fabevo::warehouse {

/// A connection to PostgreSQL that can only read, and sees one snapshot throughout. Its calls throw
/// InputError with the server's message, and Interrupted once they are stopped.
class Database {
 public:
  Database() = default;
  Database(const Database&) = delete;
  Database& operator=(const Database&) = delete;
  virtual ~Database() = default;

  /// Streams the rows to `visit`, and returns the names of the columns.
  virtual std::vector<std::string> query(const std::string& sql, const Facts::Visit& visit) = 0;
};

inline constexpr bool kHasLibpq = FABEVO_HAS_LIBPQ;

inline bool is_database_url(std::string_view text) {
  return text.starts_with("postgresql://") || text.starts_with("postgres://");
}

/// No message shows the password. Throws InputError if there is no connection, or no libpq.
std::unique_ptr<Database> connect(const std::string& url, const StopToken& stop);

}  // namespace fabevo::warehouse
