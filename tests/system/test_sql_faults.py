"""Small inputs, in sql_faults/, on which a careless rewrite gives other rows or builds no views."""

import sqlite3
import threading
import time
from datetime import datetime

import cluster
import duckdb
import pytest
from databases import FAULTS, read_table
from program import PATIENCE, run, solve

CLOCK = "may depend on the clock or on settings"


def measure_file(warehouse, name, dimensions, log="queries.sql"):
    facts = FAULTS / name / "sales.csv"
    return warehouse.measure(FAULTS / name / log, "--dimensions", dimensions, facts=facts)


def load_sales(warehouse, name, columns="region text, store_id int, amount int"):
    warehouse.execute(f"CREATE TABLE sales ({columns})")
    cluster.load(warehouse.database, "sales", (FAULTS / name / "sales.csv").read_bytes())


@pytest.mark.parametrize("typed", [True, False])
def test_avg_of_real(warehouse, tmp_path, typed):
    log = warehouse.set_up("avg-of-real")
    (tmp_path / "sales.csv").write_text("region,amount\nN,0.1\nN,0.1\n")
    warehouse.measure(log, facts=None if typed else tmp_path / "sales.csv")
    assert warehouse.values(warehouse.build()) == [[("N", 0.10000000149011612)]]


@pytest.mark.parametrize("facts", [None, FAULTS / "column-ends-in-space" / "sales.csv"])
def test_column_ends_in_space(warehouse, facts):
    log = warehouse.set_up("column-ends-in-space")
    warehouse.measure(log, "--dimensions", '"State "', facts=facts)
    assert warehouse.values(warehouse.build()) == [[("N", 12)]]


def test_csv_header_case(warehouse):
    load_sales(warehouse, "csv-header-case", "Region text, Amount int")
    measure_file(warehouse, "csv-header-case", "region")
    assert warehouse.values(warehouse.build()) == [[("N", 12)]]


@pytest.mark.parametrize(
    ("name", "log", "dimension", "needs"),
    [
        ("constant-subquery", "queries.sql", "region", ["region"]),
        ("derived-table", "queries.sql", "region", ["region"] * 3),
        ("server-log", "server.log", "region", ["region"] * 2),
        ("star-join", "queries.sql", "store_id", ["store_id"]),
        ("three-part-columns", "queries.sql", "region", ["region"]),
    ],
)
def test_sql_as_tools_write_it(warehouse, name, log, dimension, needs):
    load_sales(warehouse, name)
    warehouse.execute("CREATE TABLE stores (id, country) AS VALUES (1, 'a'), (1, 'b'), (3, 'c')")
    measure_file(warehouse, name, dimension, log)
    assert [row["needs"] for row in read_table(warehouse.cube / "queries.csv")] == needs
    warehouse.check(warehouse.build())


def test_cursor_and_create_as(warehouse):
    load_sales(warehouse, "cursor-and-create-as")
    measure_file(warehouse, "cursor-and-create-as", "region")
    queries = warehouse.build()
    warehouse.execute("ALTER TABLE sales RENAME TO hidden")
    for query, reading in zip(queries, ["FETCH ALL FROM c", "TABLE t"], strict=True):
        warehouse.execute(query["sql"])
        assert sorted(warehouse.execute(reading).fetchall()) == [("N", 12), ("S", 1)]


@pytest.mark.parametrize(
    ("name", "dimensions", "reasons"),
    [
        ("equal-but-distinguishable", "code,rate", ["may tell apart values"] * 2),
        ("frozen-now", "region", [CLOCK]),
        ("session-time-zone", "region", [CLOCK]),
        ("unknown-aggregate", "region,pack", ["cannot be rolled up: multiply"]),
    ],
)
def test_skips_by_the_catalog(warehouse, name, dimensions, reasons):
    done = warehouse.measure(warehouse.set_up(name), "--dimensions", dimensions)
    assert "no query could be used" in done.stderr
    for given, expected in zip(warehouse.skipped(), reasons, strict=True):
        assert expected in given


@pytest.mark.parametrize(
    ("name", "dimensions", "reasons"),
    [
        ("duckdb-unknown-aggregate", "region,pack", ["count_star", "kahan_sum", "listagg"]),
        ("sqlite-date-now", "region", [CLOCK]),
    ],
)
def test_skips_by_the_allow_list(warehouse, name, dimensions, reasons):
    measure_file(warehouse, name, dimensions)
    for given, expected in zip(warehouse.skipped(), reasons, strict=True):
        assert expected in given


def test_a_condition_on_the_time_zone_is_left_to_the_query(warehouse):
    warehouse.measure(warehouse.set_up("session-time-zone"))
    warehouse.execute("SET TimeZone = 'UTC'")
    queries = warehouse.build()
    warehouse.execute("SET TimeZone = 'America/New_York'")
    assert warehouse.values(queries) == [[("N", 1)]]


def test_grants_and_row_security(warehouse):
    log = warehouse.set_up("grants-and-row-security")
    assert "'sales' has row security" in warehouse.measure(log, "--dimensions", "region").stderr
    warehouse.execute("CREATE VIEW recent AS SELECT * FROM sales WHERE now() IS NOT NULL")
    warnings = warehouse.measure("SELECT count(*) FROM recent", table="recent").stderr
    assert "'sales' has row security" in warnings
    assert "'recent' depends on the clock" in warnings


def test_leading_comment_in_csv(warehouse):
    load_sales(warehouse, "leading-comment-in-csv", "region text, amount int")
    measure_file(warehouse, "leading-comment-in-csv", "region", "queries.csv")
    warehouse.build()
    assert warehouse.values(read_table(warehouse.plan / "queries.csv")) == [[(12,)]]


@pytest.mark.usefixtures("sql_parser")
@pytest.mark.parametrize("count", [21, 60])
def test_many_dimensions(tmp_path, count):
    names = [f"c{i}" for i in range(count)]
    rows = [names, *([str(row >> (i % 5) & 1) for i in range(count)] for row in range(320))]
    (tmp_path / "sales.csv").write_text("".join(",".join(row) + "\n" for row in rows))
    (tmp_path / "log").write_text(
        "".join(f"SELECT {c}, count(*) FROM f GROUP BY 1;" for c in names)
    )
    options = ("--dimensions", ",".join(names), "--queries", tmp_path / "log")
    run("measure", tmp_path / "sales.csv", *options, "--out", tmp_path / "cube")
    assert solve("lattice", tmp_path / "cube", "--budget", 2 * count)["objective"] == 2 * count


def test_normalized_constants(warehouse):
    load_sales(warehouse, "normalized-constants")
    measure_file(warehouse, "normalized-constants", "region", "queries.csv")
    (reason,) = warehouse.skipped()
    assert "pg_stat_statements hid" in reason
    calls = {view["view"]: view["frequency"] for view in read_table(warehouse.cube / "views.csv")}
    assert calls == {"region": "18", "()": "9"}
    by_region, total = (query["sql"] for query in warehouse.build())
    warehouse.execute(f"PREPARE a (text, int) AS {by_region}; PREPARE b (int) AS {total}")
    assert warehouse.execute("EXECUTE a ('S', 100)").fetchall() == [(201,)]
    assert warehouse.execute("EXECUTE b (5)").fetchall() == [(15,)]


def test_parquet_message(tmp_path):
    facts = FAULTS / "parquet-message" / "sales.parquet"
    done = run("measure", facts, "--dimensions", "region", "--out", tmp_path, code=2)
    assert "is a Parquet file; pipe it in as CSV" in done.stderr


def test_refresh_blocks_readers(warehouse):
    # The refresh waits for a lock of ours, and not for a time.
    setup = (FAULTS / "refresh-blocks-readers" / "setup.sql").read_text()
    warehouse.execute(setup.replace("pg_sleep(1)", "pg_advisory_xact_lock_shared(1)"))
    warehouse.measure(FAULTS / "refresh-blocks-readers" / "queries.sql")
    queries = warehouse.build()
    warehouse.execute("SELECT pg_advisory_lock(1); SET lock_timeout = '2s'")
    with cluster.connect(warehouse.url) as other:
        refresh = threading.Thread(target=other.execute, args=[warehouse.script.read_text()])
        refresh.start()
        try:
            deadline = time.monotonic() + PATIENCE
            while not warehouse.execute("SELECT FROM pg_locks WHERE NOT granted").rowcount:
                assert time.monotonic() < deadline
                time.sleep(0.02)
            assert warehouse.values(queries) == [[("N", 3)]]
        finally:
            warehouse.execute("SELECT pg_advisory_unlock(1)")
            refresh.join()


@pytest.mark.parametrize("options", [("--dimensions", "day"), ()])
def test_too_many_measures(warehouse, options):
    warehouse.execute((FAULTS / "too-many-measures" / "setup.sql").read_text())
    query = "SELECT sum(CASE WHEN day > {} THEN amount END) FROM sales;"
    warehouse.measure("".join(query.format(day) for day in range(1700)), *options)
    found = warehouse.values(warehouse.build())
    assert found == [[(13,)], [(1,)], *[[(None,)]] * 1698]


def test_measures_beyond_what_a_view_holds_are_skipped(warehouse):
    warehouse.execute((FAULTS / "too-many-measures" / "setup.sql").read_text())
    warehouse.measure("".join(f"SELECT sum(amount + {n}) FROM sales;" for n in range(1700)))
    assert warehouse.skipped() == ["more than the 200 measures that a view can hold"] * 1501
    assert warehouse.values(warehouse.build()) == [
        [(13 + 3 * n,)] for n in range(199)
    ]  # And count(*).


def test_where_guard_lost(warehouse):
    warehouse.measure(warehouse.set_up("where-guard-lost"), "--dimensions", "pack")
    assert warehouse.values(warehouse.build()) == [[(9,)], [(4,)]]


@pytest.mark.parametrize(
    ("name", "rows", "reason"),
    [
        (
            "constant-in-rollup",
            [("web", "N", 150), ("web", "S", 150), ("web", None, 300), (None, None, 300)],
            None,
        ),
        (
            "same-join-twice",
            [
                *((year, again, 100) for year in (2023, 2024) for again in (year, None)),
                (None, None, 200),
            ],
            None,
        ),
        ("partition-join", [(200,)], None),
        ("named-argument", [(datetime(2024, 1, day), 100) for day in range(8, 13)], None),
        ("with-read-twice", [(4,)], None),
        ("misleading-reason", None, "may tell apart values which GROUP BY merges: 'props'"),
        ("order-before-distinct-on", None, "an ORDER BY of single facts"),
        ("range-bound-time-zone", None, CLOCK),
        ("ungrouped-in-subquery", None, "a computed key of GROUP BY"),
    ],
)
def test_the_first_query_has_its_rows_or_its_true_reason(warehouse, name, rows, reason):
    queries = warehouse.deploy(warehouse.set_up(name))
    warehouse.execute("SET TimeZone = 'America/New_York'")
    if reason:
        (given,) = warehouse.skipped()
        assert reason in given
    else:
        assert set(warehouse.values(queries)[0]) == set(rows)
    assert len(queries) == (1 if reason else 2)
    warehouse.check(queries)


def test_a_with_query_that_is_read_twice_reads_its_view_once(warehouse):
    query = warehouse.deploy(warehouse.set_up("with-read-twice"))[0]
    assert query["sql"].count(query["relation"]) == 1
    assert warehouse.values([query] * 6) == [[(4,)]] * 6


def test_orphans_under_foreign_key(warehouse):
    done = warehouse.measure(warehouse.set_up("orphans-under-foreign-key"))
    assert "the foreign key from 'customer_id' to 'customers'" in done.stderr
    assert sorted(warehouse.values(warehouse.build())[0]) == [("base", 100), ("gold", 100)]


def test_a_product_that_overflows_on_a_fact_left_out_does_not_stop_the_refresh(warehouse):
    queries = warehouse.deploy(warehouse.set_up("overflow-stops-refresh"))
    warehouse.execute((FAULTS / "overflow-stops-refresh" / "later.sql").read_text())
    warehouse.execute(warehouse.script.read_text())
    assert [sorted(rows) for rows in warehouse.values(queries)] == [
        [("N", 29000), ("S", 20000)],
        [("N", 40), ("S", 30)],
    ]
    warehouse.check(queries)


def test_no_kind_of_arithmetic_fails_on_a_fact_left_out(warehouse):
    warehouse.execute("""
        CREATE TABLE sales (paid bool, a int2, b int4, c int8, day date, note text);
        INSERT INTO sales SELECT true, n, -n * 7, n * 11, date '2024-01-01' + n, 'ab'
          FROM generate_series(1, 20) n""")
    values = ["a * a", "a + a", "-b", "abs(b)", "b - 1", "c * c", "b * b / 3", "b * b % 5"]
    values += ["c + 3000000000", "b * b * 1.5", "(b * b)::float8", "(b * b)::int8"]
    values += ["CASE WHEN b * b > 99 THEN a END", "coalesce(b * 2, a)", "nullif(a * a, b)"]
    values += ["length(note) * b", "day - date '2000-01-01'", "b * b / length(note)"]
    calls = [f"{call}({value})" for value in values for call in ("sum", "avg", "max", "count")]
    calls += ["bit_or(a * a)", "max(day + b)", "count(*) FILTER (WHERE b * b > 99)"]
    queries = warehouse.deploy("".join(f"SELECT {call} FROM sales WHERE paid;" for call in calls))
    assert len(queries) == len(calls)
    warehouse.execute("""
        INSERT INTO sales VALUES (false, 32767, -2147483648, 9223372036854775807, 'infinity', 'ab'),
          (false, 1, -2147483648, 1, '2024-01-01', 'ab')""")
    warehouse.execute(warehouse.script.read_text())
    warehouse.check(queries)


def test_a_date_does_not_meet_a_hidden_time_zone_in_a_view(warehouse):
    warehouse.execute("""
        CREATE FUNCTION noon(int) RETURNS timestamptz IMMUTABLE LANGUAGE sql
          AS $$SELECT to_timestamp($1 * 86400 + 7200)$$;
        CREATE FUNCTION seconds(timestamptz) RETURNS int IMMUTABLE LANGUAGE sql
          AS $$SELECT extract(epoch FROM $1)::int$$;
        CREATE TABLE sales AS SELECT 1 AS n, date '1970-01-02' AS due,
          ARRAY[timestamptz '1970-01-02 00:00+00'] AS times FROM generate_series(1, 9);
        SET TimeZone = 'UTC'""")
    values = ["(noon(n) > due)::int", "seconds(due)", "(due = ANY (times))::int", "1"]
    queries = warehouse.deploy("".join(f"SELECT sum({value}) FROM sales;" for value in values))
    warehouse.execute("SET TimeZone = 'America/New_York'")
    assert queries
    warehouse.check(queries)


@pytest.mark.usefixtures("sql_parser")
@pytest.mark.parametrize("dialect", ["sqlite", "duckdb"])
def test_plain_tables_keep_the_collations_of_the_facts(tmp_path, dialect):
    fault = FAULTS / "sqlite-nocase"
    log = (fault / "queries.sql").read_text() + "SELECT max(name), count(*) FROM sales"
    (tmp_path / "log.sql").write_text(log)
    (tmp_path / "sales.csv").write_text("region,amount,name\n" + "North,1,a\nSouth,4,B\n" * 2)
    table = ("--table", "sales")
    log = ("--queries", tmp_path / "log.sql")
    run("measure", tmp_path / "sales.csv", *table, *log, "--out", tmp_path / "cube")
    files = ("--sql", tmp_path / "views.sql", "--drop-sql", tmp_path / "drop.sql")
    options = ("--budget", "100x", "--dialect", dialect, *table, *files)
    queries = solve("lattice", tmp_path / "cube", *options)["plan"]["queries"]

    database = sqlite3.connect(":memory:") if dialect == "sqlite" else duckdb.connect()
    run_script = database.executescript if dialect == "sqlite" else database.execute
    run_script("""
        CREATE TABLE sales (region text COLLATE NOCASE, amount int, name text COLLATE NOCASE);
        INSERT INTO sales VALUES
          ('North', 1, 'a'), ('North', 2, 'a'), ('South', 4, 'B'), ('South', 8, 'B')""")
    run_script((tmp_path / "views.sql").read_text())
    run_script("DELETE FROM sales")
    assert [database.execute(query["sql"]).fetchall() for query in queries] == [[(3,)], [("B", 4)]]
    run_script((tmp_path / "drop.sql").read_text())
    assert database.execute("SELECT name FROM sqlite_master").fetchall() == [("sales",)]
