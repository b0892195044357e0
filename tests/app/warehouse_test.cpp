// What needs no database. tests/system has the rest.
#include <fmt/core.h>
#include <pthread.h>

#include <thread>

#include "src/warehouse/sql/parser.hpp"
#include "tests/support/program.hpp"

namespace fabevo::test {
namespace {

using testing::HasSubstr;

TEST(SqlParser, TakesNoThreadKeyForANewThread) {
  if (!sql::kHasParser) GTEST_SKIP() << "built without libpg_query";
  // A new key is the lowest that is free.
  const auto lowest_free_key = [] {
    pthread_key_t key{};
    EXPECT_EQ(pthread_key_create(&key, nullptr), 0);
    EXPECT_EQ(pthread_key_delete(key), 0);
    return key;
  };
  const auto parse_on_a_new_thread = [] {
    std::thread([] { EXPECT_THAT(sql::parse("SELECT 1"), HasSubstr("SelectStmt")); }).join();
  };
  parse_on_a_new_thread();
  const pthread_key_t before = lowest_free_key();
  for (int i = 0; i < 20; ++i) parse_on_a_new_thread();
  EXPECT_EQ(lowest_free_key(), before);
}

class Measure : public testing::Test {
 protected:
  Args job(const std::string& facts, const Args& more = {}) {
    return Args{"measure",  in_.write("facts.csv", facts), "--dimensions", "a,b", "--out",
                out_.path()} +
           more;
  }

  std::string views_of(const std::string& facts, const Args& more = {}) {
    const Outcome outcome = run(job(facts, more));
    EXPECT_EQ(outcome.code, 0) << outcome.err;
    return written("views");
  }

  /// The rows of (), a, b and a+b.
  std::vector<double> counts_of(const std::string& facts, const Args& more = {}) {
    views_of(facts, more);
    std::vector<double> rows;
    for (const char* view : {"()", "a", "b", "a+b"}) {
      const std::string plan = given("plan.csv", std::string("view\n") + view);
      rows.push_back(solve({"lattice", out_.path(), "--evaluate", plan}).number("/metrics/rows"));
    }
    return rows;
  }

  std::string given(const std::string& name, const std::string& text) {
    return in_.write(name, text);
  }
  [[nodiscard]] std::string written(const std::string& table) const {
    return out_.read(table + ".csv");
  }
  [[nodiscard]] std::string cube() const { return out_.path(); }

 private:
  Folder in_;
  Folder out_;
};

TEST_F(Measure, CountsNullAsAValueApartFromEmptyText) {
  EXPECT_THAT(counts_of("a,b\n,x\n\"\",x\n,x\nx,\n\"x\",y\n"), testing::ElementsAre(1, 3, 3, 4));
}

TEST_F(Measure, DoesNotRunColumnsTogether) {
  EXPECT_THAT(counts_of("a,b\nxy,z\nx,yz\nz,xy\n"), testing::ElementsAre(1, 3, 3, 3));
}

TEST_F(Measure, LeavesOutATotalAtTheEndAlone) {
  const std::string facts = "a,b\nx,1\nTotal,2\nx,3\nTotal,\n\n";
  EXPECT_THAT(counts_of(facts), testing::ElementsAre(1, 2, 3, 3));
  EXPECT_THAT(run(job(facts)).err, HasSubstr("row 5 was taken for a total"));
}

TEST_F(Measure, CountsAMonthWithItsYear) {
  const Args by_year{"--hierarchies", given("levels.csv", "level,parent\nb,year\n"), "--column",
                     "rolls_up_to=parent"};
  EXPECT_THAT(counts_of("a,b,year\nx,1,2020\nx,1,2021\ny,1,2021\n", by_year),
              testing::ElementsAre(1, 2, 2, 3));
}

TEST_F(Measure, ReadsRowsThatLieAcrossThePiecesOfTheStream) {
  std::string facts = "Exported today\r\n\r\nB;other;A\r\n";
  for (int row = 0; row < 6000; ++row) {
    facts += "\"two\r\nlines; \"\"" + std::to_string(row % 7) + "\";";
    facts += std::string(row % 997, '.') + ";" + std::to_string(row % 11) + "\r\n";
  }
  ASSERT_EQ(run(job(facts)).code, 0);
  EXPECT_THAT(written("base"), HasSubstr("6000"));
  EXPECT_THAT(written("views"), testing::ContainsRegex("A\\+B,77,"));
}

TEST_F(Measure, NamesTheFaultAndWritesNothing) {
  expect_refusal(job("a,b\n1,2\n3\n"), {"facts.csv, row 3", "cut short"});
  expect_refusal(job("a,b\n1,\"2\n"), {"facts.csv, row 2"});
  expect_refusal(job("a,c\n1,2\n"), {"facts.csv, row 1", "'b'"});
  expect_refusal(job("a,b\n"), {"no rows"});
  EXPECT_TRUE(std::filesystem::is_empty(cube()));
}

TEST_F(Measure, SaysHowToPassOnABinaryFile) {
  using namespace std::string_literals;
  expect_refusal(job("PAR1\x15\0\x15"s), {"Parquet", "| fabevo measure -"});
  expect_refusal(job("12345678DUCK@\0\0\0"s), {"DuckDB database"});
  expect_refusal(job("SQLite format 3\0"s), {"SQLite database"});
}

class Queries : public Measure {
 protected:
  void SetUp() override {
    if (!sql::kHasParser) GTEST_SKIP() << "built without libpg_query";
  }

  Outcome with_log(const std::string& log) {
    return run(job("a,b,v\n1,1,5\n1,2,5\n", {"--table", "f", "--queries", given("log.sql", log)}));
  }
};

TEST_F(Queries, CountForTheColumnsThatTheyGroupAndFilterBy) {
  const Outcome outcome = with_log(
      "SELECT a, sum(v) FROM f GROUP BY 1; SELECT a, sum(v) FROM f GROUP BY 1;"
      "SELECT max(v) FROM f WHERE a = ';'; SELECT b, avg(v) FROM f WHERE a > 0 GROUP BY b; DELETE "
      "FROM f");
  EXPECT_THAT(outcome.out, HasSubstr("3 used, and 1 skipped"));
  EXPECT_THAT(written("views"), testing::AllOf(HasSubstr("\na,1,3,"), HasSubstr("\na+b,2,1,"),
                                               HasSubstr("\nb,2,0,")));
}

TEST_F(Queries, ThatNoViewCouldAnswerAreSkippedWithTheReason) {
  std::string deep = "SELECT sum(v) FROM f WHERE a = 1";
  for (int i = 0; i < 50'000; ++i) deep += "+1";
  std::string doubling = "WITH t0 AS (SELECT v FROM f)";
  for (int i = 0; i < 40; ++i)
    doubling += fmt::format(", t{} AS (SELECT v + v AS v FROM t{})", i + 1, i);
  for (const auto& [query, reason] : std::vector<std::pair<std::string, std::string>>{
           {"SELEC 1", "not SQL"},
           {"UPDATE f SET v = 1", "not a plain SELECT"},
           {"SELECT count(*) FROM g", "not on the fact table"},
           {"SELECT count(*) FROM f RIGHT JOIN g USING (a)", "an outer join"},
           {"SELECT sum(g.v) FROM f JOIN g USING (a)", "an aggregate of a subquery, or of a table"},
           {"SELECT a, b, count(*) FROM f GROUP BY a", "outside GROUP BY"},
           {"SELECT my_own(a) FROM f GROUP BY a", "a function that is not known"},
           {"SELECT count(*) FROM f, LATERAL (SELECT a) AS l",
            "syntax that fabevo does not rewrite"},
           {doubling + " SELECT sum(v) FROM t40", "too long"},
           {"SELECT a FROM f", "no aggregate"},
           {"SELECT sum(v) FROM f WHERE v > 1", "no dimension"},
           {"SELECT count(DISTINCT v) FROM f", "cannot be rolled up"},
           {"SELECT count(*) FROM f WHERE random() < 0.5", "differs from row to row"},
           {deep, "too long"}}) {
    EXPECT_THAT(with_log(query).out, HasSubstr(reason)) << query.substr(0, 50);
    EXPECT_THAT(written("skipped"), HasSubstr(reason));
  }
}

TEST_F(Queries, AnAggregateThatCannotBeRolledUpIsRefusedByName) {
  views_of("a,b\n1,2\n");
  const Args deploy{"lattice", cube(), "--budget", "50%",
                    "--table", "f",    "--sql",    cube() + "/views.sql"};
  expect_refusal(deploy + Args{"--measure", "count(DISTINCT v)"}, {"--measure", "count(DISTINCT"});
  expect_refusal(deploy + Args{"--measure", "stddev(v)"}, {"--measure", "stddev"});
  expect_refusal(deploy + Args{"--measure", "sum(v); DROP TABLE f"}, {"--measure"});
  expect_refusal(deploy, {"needs a --measure"});
}

}  // namespace
}  // namespace fabevo::test
