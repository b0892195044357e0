// Name resolution, by PostgreSQL's rules.
#pragma once

#include "src/warehouse/sql/select.hpp"

namespace fabevo::sql {

/// What a name in FROM stands for.
struct Relation {
  std::string name;  ///< Empty if it has none, as the result of a join does not.
  std::vector<Output> columns{};

  /// A table that may have more columns than are listed.
  struct Unlisted {
    u32 relation;
    std::string alias;
    bool has_header;  ///< Whether a file's header listed its columns, so that others are unlikely.
    bool is_facts;
  };
  std::vector<Unlisted> unlisted{};

  void append(const Relation& other);
};

/// The names that a FROM clause, or a part of one, brings in.
struct Scope {
  const Scope* outer = nullptr;
  bool ignores_case = false;      ///< DuckDB and SQLite do, even in quotes.
  Relation all{};                 ///< What `*` and bare names see.
  std::vector<Relation> named{};  ///< What qualified names see.

  void append(const Scope& other);

  /// The listed column of this level that has the bare name, if there is one. Throws
  /// UnsupportedQuery if there are two.
  [[nodiscard]] const Output* listed(const std::string& name) const { return find(all, name); }

  /// The column that PostgreSQL would take for a name, whose `table` may be empty. Throws
  /// UnsupportedQuery if there is none, or if it cannot be told.
  [[nodiscard]] Expression resolve(const std::string& table, const std::string& name) const;

  /// What `table.*`, or `*` if `table` is empty, stands for. Throws UnsupportedQuery.
  [[nodiscard]] const Relation& relation(const std::string& table) const;

 private:
  [[nodiscard]] const Output* find(const Relation& among, const std::string& name) const;
  [[nodiscard]] bool is_listed_further_out(const std::string& name) const;
};

}  // namespace fabevo::sql
