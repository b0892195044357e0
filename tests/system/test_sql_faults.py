"""Small inputs, in sql_faults/, on which a careless rewrite gives other rows or builds no views."""

import threading
import time
from pathlib import Path

import cluster
import pytest
from databases import read_table
from program import PATIENCE, run, solve

FAULTS = Path(__file__).parent / "sql_faults"
CLOCK = "may depend on the clock or on settings"


def set_up(warehouse, name):
    warehouse.execute((FAULTS / name / "setup.sql").read_text())
    return FAULTS / name / "queries.sql"


def measure_file(warehouse, name, dimensions, log="queries.sql"):
    facts = FAULTS / name / "sales.csv"
    return warehouse.measure(FAULTS / name / log, "--dimensions", dimensions, facts=facts)


def load_sales(warehouse, name, columns="region text, store_id int, amount int"):
    warehouse.execute(f"CREATE TABLE sales ({columns})")
    cluster.load(warehouse.database, "sales", (FAULTS / name / "sales.csv").read_bytes())


def values(warehouse, queries):
    assert all(query["relation"] for query in queries)
    return [warehouse.execute(query["sql"]).fetchall() for query in queries]


@pytest.mark.parametrize("typed", [True, False])
def test_avg_of_real(warehouse, tmp_path, typed):
    log = set_up(warehouse, "avg-of-real")
    (tmp_path / "sales.csv").write_text("region,amount\nN,0.1\nN,0.1\n")
    warehouse.measure(log, facts=None if typed else tmp_path / "sales.csv")
    assert values(warehouse, warehouse.build()) == [[("N", 0.10000000149011612)]]


@pytest.mark.parametrize("facts", [None, FAULTS / "column-ends-in-space" / "sales.csv"])
def test_column_ends_in_space(warehouse, facts):
    log = set_up(warehouse, "column-ends-in-space")
    warehouse.measure(log, "--dimensions", '"State "', facts=facts)
    assert values(warehouse, warehouse.build()) == [[("N", 12)]]


def test_csv_header_case(warehouse):
    load_sales(warehouse, "csv-header-case", "Region text, Amount int")
    measure_file(warehouse, "csv-header-case", "region")
    assert values(warehouse, warehouse.build()) == [[("N", 12)]]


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
    done = warehouse.measure(set_up(warehouse, name), "--dimensions", dimensions)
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
    warehouse.measure(set_up(warehouse, "session-time-zone"))
    warehouse.execute("SET TimeZone = 'UTC'")
    queries = warehouse.build()
    warehouse.execute("SET TimeZone = 'America/New_York'")
    assert values(warehouse, queries) == [[("N", 1)]]


def test_grants_and_row_security(warehouse):
    log = set_up(warehouse, "grants-and-row-security")
    assert "'sales' has row security" in warehouse.measure(log, "--dimensions", "region").stderr
    warehouse.execute("CREATE VIEW recent AS SELECT * FROM sales WHERE now() IS NOT NULL")
    warnings = warehouse.measure("SELECT count(*) FROM recent", table="recent").stderr
    assert "'sales' has row security" in warnings
    assert "'recent' depends on the clock" in warnings


def test_leading_comment_in_csv(warehouse):
    load_sales(warehouse, "leading-comment-in-csv", "region text, amount int")
    measure_file(warehouse, "leading-comment-in-csv", "region", "queries.csv")
    warehouse.build()
    assert values(warehouse, read_table(warehouse.plan / "queries.csv")) == [[(12,)]]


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
            assert values(warehouse, queries) == [[("N", 3)]]
        finally:
            warehouse.execute("SELECT pg_advisory_unlock(1)")
            refresh.join()


@pytest.mark.parametrize("options", [("--dimensions", "day"), ()])
def test_too_many_measures(warehouse, options):
    warehouse.execute((FAULTS / "too-many-measures" / "setup.sql").read_text())
    query = "SELECT sum(CASE WHEN day > {} THEN amount END) FROM sales;"
    warehouse.measure("".join(query.format(day) for day in range(1700)), *options)
    found = values(warehouse, warehouse.build())
    assert found == [[(13,)], [(1,)], *[[(None,)]] * 1698]


def test_measures_beyond_what_a_view_holds_are_skipped(warehouse):
    warehouse.execute((FAULTS / "too-many-measures" / "setup.sql").read_text())
    warehouse.measure("".join(f"SELECT sum(amount + {n}) FROM sales;" for n in range(1700)))
    assert warehouse.skipped() == ["more than the 200 measures that a view can hold"] * 1501
    assert values(warehouse, warehouse.build()) == [
        [(13 + 3 * n,)] for n in range(199)
    ]  # And count(*).


def test_where_guard_lost(warehouse):
    warehouse.measure(set_up(warehouse, "where-guard-lost"), "--dimensions", "pack")
    assert values(warehouse, warehouse.build()) == [[(9,)], [(4,)]]
