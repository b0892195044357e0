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

  /// A column of a result.
  struct Field {
    std::string name;
    u32 type;  ///< Its number in pg_type.

    friend bool operator==(const Field&, const Field&) = default;
  };

  /// The rows of a result.
  using Rows = std::vector<std::vector<std::optional<std::string>>>;

  /// Streams the rows to `visit`, and returns the columns.
  virtual std::vector<Field> query(const std::string& sql, const Facts::Visit& visit) = 0;

  /// All the rows of a result. Its columns go to `fields`, unless that is null.
  Rows rows(const std::string& sql, std::vector<Field>* fields = nullptr);

  /// Runs `work`, and returns the server's message if one of its queries fails. The connection can
  /// then go on.
  std::optional<std::string> attempt(const std::function<void()>& work);
};

/// The comment after each statement of `fabevo measure`, by which a later run leaves it out of the
/// log. Those of `fabevo verify` have none: they are the user's, and pg_stat_statements would count
/// all later calls under the first text that it saw.
inline constexpr std::string_view kMeasureComment = " /* fabevo measure */";

inline constexpr bool kHasLibpq = FABEVO_HAS_LIBPQ;

inline bool is_database_url(std::string_view text) {
  return text.starts_with("postgresql://") || text.starts_with("postgres://");
}

/// Each statement is sent with `comment` after it. No message shows the password. Throws InputError
/// if there is no connection, or no libpq.
std::unique_ptr<Database> connect(const std::string& url, const StopToken& stop,
                                  std::string_view comment = {});

}  // namespace fabevo::warehouse
