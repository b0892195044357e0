"""From facts to running views, on real databases."""

import csv
import io
import signal
import sqlite3
import subprocess
import time
from urllib.parse import quote

import cluster
import duckdb
import pytest
from databases import read_table, rows_of
from program import DATA, PATIENCE, PROGRAM, run, solve, words

EXAMPLE = DATA / "warehouse"
ODD = 'vendor\'s "short" name'
ODD_SQL = '"vendor\'s ""short"" name"'
DIMENSIONS = {
    "maintenance": f"machine,employee,failure,day,{ODD},location",
    "spare_parts": "machine,item,item_vendor,day,store",
}

# Each of these would give other rows, or fail, if it were rewritten carelessly.
AWKWARD = """
SELECT employee, sum(minutes_to_repair) / count(*) FROM maintenance GROUP BY employee;
SELECT count(*), count(failure), sum(cost), avg(cost) FROM maintenance WHERE year = 1900;
SELECT vendor, count(1) FILTER (WHERE year > 2002), avg(cost) FILTER (WHERE failure IS NULL),
  count(*) FILTER (WHERE cost > 300) FROM maintenance GROUP BY vendor;
SELECT DISTINCT vendor, year FROM maintenance;
SELECT min(day), max(maintenance.day), count(DISTINCT vendor) FROM maintenance;
SELECT year, rank() OVER (ORDER BY sum(cost)), sum(count(*)) OVER () FROM maintenance GROUP BY 1;
SELECT year % 2 AS odd, SUM( ALL m.cost /* é */ * 2 ) FROM maintenance m GROUP BY odd ORDER BY odd;
SELECT location, count(*) FROM maintenance WHERE day = (SELECT max(day) FROM maintenance)
  GROUP BY location HAVING count(*) >= (SELECT count(*) / 100000 FROM maintenance);
WITH totals AS (SELECT machine, count(*) AS n FROM maintenance GROUP BY machine)
  SELECT max(n) FROM totals;
SELECT employee, count(*) FROM maintenance GROUP BY employee
  UNION ALL SELECT 'all; -- of them', count(*) FROM maintenance;
SELECT sum(CASE WHEN vendor IS NULL THEN cost ELSE 0 END) AS sum_cost, sum(cost) FROM maintenance;
"""
ONLY_POSTGRESQL = """
SELECT year, vendor, grouping(vendor), count(*), sum(cost)::int FROM public.maintenance
  GROUP BY ROLLUP (year, vendor) ORDER BY count;
SELECT extract(dow FROM day), bool_or(cost > 700), sum(cost::float8),
  avg(minutes_to_repair * interval '1 minute') FROM maintenance GROUP BY 1;
"""


def with_odd_name(text):
    return text.replace("item_vendor", "\0").replace("vendor", ODD_SQL).replace("\0", "item_vendor")


@pytest.fixture(scope="module")
def facts(tmp_path_factory):
    folder = tmp_path_factory.mktemp("facts")
    run("generate", "warehouse", "--out", folder)
    path = folder / "maintenance.csv"
    path.write_text(path.read_text().replace("vendor", ODD_SQL, 1))
    return folder


@pytest.fixture(scope="module")
def url(server, facts):
    with cluster.connect(server) as database:
        database.execute(with_odd_name((EXAMPLE / "schema.sql").read_text()))
        for table in DIMENSIONS:
            cluster.load(database, table, (facts / f"{table}.csv").read_bytes())
    return server


@pytest.fixture
def postgresql(url):
    with cluster.connect(url) as database:
        yield database


def measure(source, table, folder, *options):
    hierarchies = ("--hierarchies", EXAMPLE / "hierarchies.csv")
    cube = ("--table", table, "--dimensions", DIMENSIONS[table], *hierarchies)
    return run("measure", source, *cube, *options, "--out", folder)


def deploy(source, table, folder, dialect, more_queries=""):
    """Measures and plans, and returns the script and the queries."""
    log = folder / "log.sql"
    log.write_text(with_odd_name((EXAMPLE / "queries.sql").read_text() + more_queries))
    measure(source, table, folder, "--queries", log)
    assert {row["reason"] for row in read_table(folder / "skipped.csv")} == {
        "not on the fact table"
    }
    options = ("--sql", folder / "views.sql", "--table", table, "--dialect", dialect)
    plan = solve("lattice", folder, "--budget", "2%", *options)["plan"]
    assert any(relation["built_from"] for relation in plan["relations"])
    return (folder / "views.sql").read_text(), plan["queries"]


def check_on_views(database, queries, table, describe=lambda column: None):
    """With the facts renamed for the while, so that a rewritten query cannot be reading them."""

    def results(column):
        for query in queries:
            rows, cursor = rows_of(database, query[column])
            yield rows, [describe(column) for column in cursor.description]

    expected = list(results("query"))
    database.execute(f"ALTER TABLE {table} RENAME TO hidden")
    try:
        for query, theirs, ours in zip(queries, expected, results("sql"), strict=True):
            assert ours == theirs, query["sql"]
            assert ours[0], query["query"]
    finally:
        database.execute(f"ALTER TABLE hidden RENAME TO {table}")


@pytest.mark.parametrize(("table", "count"), [("maintenance", 28), ("spare_parts", 5)])
def test_postgresql_views_give_the_rows_of_the_facts(url, postgresql, tmp_path, table, count):
    script, queries = deploy(url, table, tmp_path, "postgresql", AWKWARD + ONLY_POSTGRESQL)
    assert len(queries) == count
    postgresql.execute(script)
    with postgresql.transaction(force_rollback=True):
        postgresql.execute(f"DELETE FROM {table} WHERE machine = 'M7'")
        postgresql.execute(script)  # This time it refreshes.
        check_on_views(postgresql, queries, table, lambda column: (column.name, column.type_code))


@pytest.mark.usefixtures("sql_parser")
@pytest.mark.parametrize("dialect", ["sqlite", "duckdb"])
def test_plain_tables_give_the_rows_of_the_facts(facts, tmp_path, dialect):
    path = facts / "maintenance.csv"
    script, queries = deploy(path, "maintenance", tmp_path, dialect, AWKWARD)
    assert len(queries) == 26
    schema = with_odd_name((EXAMPLE / "schema.sql").read_text())
    if dialect == "sqlite":
        database = sqlite3.connect(":memory:")
        run_script = database.executescript
        run_script(schema)
        rows = ([cell or None for cell in row.values()] for row in read_table(path))
        database.executemany(f"INSERT INTO maintenance VALUES (?{', ?' * 11})", rows)
    else:
        database = duckdb.connect()
        run_script = database.execute
        run_script(f"{schema} COPY maintenance FROM '{path}' (HEADER)")
    run_script(script)
    run_script("DELETE FROM maintenance WHERE machine = 'M7'")
    run_script(script)
    check_on_views(database, queries, "maintenance")


def test_counts_are_the_servers_own(url, postgresql, facts, tmp_path):
    measure(url, "maintenance", tmp_path / "table")
    measure(facts / "maintenance.csv", "maintenance", tmp_path / "file")
    views = read_table(tmp_path / "table" / "views.csv")
    counted = {view["view"]: int(view["rows"]) for view in views}
    in_file = read_table(tmp_path / "file" / "views.csv")
    assert counted == {view["view"]: int(view["rows"]) for view in in_file}
    assert len(counted) == 192
    for view, keys in {
        ODD: ODD_SQL,
        "month": "month, year",
        f"machine+failure+{ODD}": f"machine, failure, {ODD_SQL}",
        "employee+day+location": "employee, day, location",
    }.items():
        groups = f"SELECT count(*) FROM (SELECT FROM maintenance GROUP BY {keys}) AS groups"
        assert counted[view] == postgresql.execute(groups).fetchone()[0]


def test_reads_pg_stat_statements_live_or_exported(url, postgresql, tmp_path):
    postgresql.execute("SELECT pg_stat_statements_reset()")
    for year in (2001, 2002, 2003):
        postgresql.execute(
            f"SELECT extract(dow FROM day), count(1) FROM maintenance WHERE year = {year} "
            "AND day > date '2000-01-01' + interval '1 day' AND employee IN ('E1', 'E2') GROUP BY 1"
        )
    with postgresql.cursor().copy("COPY (TABLE pg_stat_statements) TO STDOUT CSV HEADER") as copy:
        (tmp_path / "export").write_bytes(b"".join(copy))
    for log in ("pg_stat_statements", tmp_path / "export"):
        measure(url, "maintenance", tmp_path, "--queries", log)
        views = read_table(tmp_path / "views.csv")
        asked = {view["view"]: view["frequency"] for view in views if view["frequency"] != "0"}
        assert asked == {"employee+day": "3"}


def test_names_stay_names(url, postgresql, tmp_path):
    columns = ["-Lead; DROP TABLE x", "line\nbreak --", "count_all"]
    table = 'odd "schema"."fact.table"'
    postgresql.execute(
        'CREATE SCHEMA "odd ""schema"""; CREATE VIEW "odd ""schema"""."fact.table" '
        f'("{columns[0]}", "{columns[1]}", {columns[2]}) '
        "AS VALUES ('a', 1, 1), ('', 1, 2), (NULL, 2, 3), (NULL, NULL, 3)"
    )
    dimensions = io.StringIO()
    csv.writer(dimensions).writerow(columns)
    cube = (f"--dimensions={dimensions.getvalue().strip()}", "--table", table)
    run("measure", url, *cube, "--out", tmp_path)
    options = ("--sql", tmp_path / "v.sql", "--table", table, "--measure", "avg(count_all)")
    plan = solve("lattice", tmp_path, "--evaluate", tmp_path / "views.csv", *options)["plan"]
    postgresql.execute((tmp_path / "v.sql").read_text())
    rows = {view["view"]: view["rows"] for view in plan["views"]}
    assert (len(rows), rows[columns[0]]) == (8, 3)
    for relation in plan["relations"]:
        count = f'SELECT count(*) FROM "odd ""schema"""."{relation["relation"]}"'
        assert postgresql.execute(count).fetchone()[0] == rows[relation["view"]]


def test_cannot_write_to_the_database(url, postgresql, tmp_path):
    postgresql.execute("CREATE SEQUENCE n; CREATE VIEW greedy AS SELECT nextval('n') AS a")
    done = run("measure", url, "--table", "greedy", "--dimensions", "a", "--out", tmp_path, code=2)
    assert "read-only transaction" in done.stderr


def test_never_shows_the_password(url, tmp_path):
    encoded = quote(cluster.PASSWORD, safe="")
    options = ("--dimensions", "day", "--out", tmp_path)
    for arguments, cause in [
        ((url, "--table", "nothing"), 'relation "nothing" does not exist'),
        ((url.replace(encoded, "s3cret-not"), "--table", "t"), "authentication failed"),
        ((url.replace(encoded, cluster.PASSWORD), "--table", "t"), "%2F"),
        ((url.replace(encoded, "x@s3cret"), "--table", "t"), "%40"),
        ((url.replace(encoded, "s3cret%zz"), "--table", "t"), "cannot read the URL"),
        ((url + "&password=s3cret&nonsense", "--table", "t"), "cannot read the URL"),
        ((url.replace("postgresql", "postgress"), "--table", "t"), "No such file"),
        (("facts.csv", url), "did not expect"),
        (("dbname=x password=s3cret",), "No such file"),
    ]:
        done = run("measure", *arguments, *options, code=2)
        assert cause in done.stderr
        assert "s3cret" not in done.stdout + done.stderr
    done = run("measure", url, "--table", "maintenance", *options)
    written = "".join(path.read_text() for path in tmp_path.iterdir())
    assert "s3cret" not in done.stdout + done.stderr + written


def test_an_interrupt_ends_the_servers_work_too(url, postgresql, tmp_path):
    def wait_for_sleepers(count):
        deadline = time.monotonic() + PATIENCE
        sleepers = "SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep'"
        while postgresql.execute(sleepers).fetchone()[0] != count:
            assert time.monotonic() < deadline
            time.sleep(0.02)

    postgresql.execute("CREATE VIEW slow AS SELECT pg_sleep(1000)::text AS a")
    command = words(PROGRAM, "measure", url, "--table", "slow", "--dimensions", "a")
    with subprocess.Popen([*command, "--out", tmp_path]) as process:
        wait_for_sleepers(1)
        process.send_signal(signal.SIGINT)
        assert process.wait(PATIENCE) == 130
    wait_for_sleepers(0)
    assert not list(tmp_path.iterdir())
