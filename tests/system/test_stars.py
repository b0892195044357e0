"""Stars and snowflakes, from a log with no --dimensions to verified views."""

import csv
import json
import os
import random
from pathlib import Path

import cluster
import pytest
from databases import read_table
from program import DATA, run
from random_star import RandomQuery, add_facts, create_star

EXAMPLE = DATA / "warehouse"
SEEDS = int(os.environ.get("FABEVO_STAR_SEEDS", "12"))


@pytest.mark.parametrize("seed", range(SEEDS))
def test_no_rewrite_on_a_random_star_has_other_rows(warehouse, tmp_path, seed):
    generator = random.Random(seed)
    create_star(warehouse.database, generator)
    # That every fact has a match while it is measured must not be taken for a promise.
    add_facts(warehouse.database, generator, 150, all_match=seed % 2 == 0)
    warehouse.measure(";".join(RandomQuery(generator).sql() for _ in range(60)))

    # The view of all columns has every join, and answers what the few others do not.
    views = read_table(warehouse.cube / "views.csv")
    levels = [row["level"].strip('"') for row in read_table(warehouse.cube / "star_levels.csv")]
    top = "+".join(levels)
    with (warehouse.cube / "views.csv").open("a") as file:
        file.write(f"{top},150,0,yes,0\n")
    chosen = [top, "()", *(view["view"] for view in generator.sample(views, 8))]
    (tmp_path / "chosen.csv").write_text("view\n" + "\n".join(chosen))
    queries = warehouse.build("--evaluate", tmp_path / "chosen.csv")
    assert len(queries) >= 30, warehouse.skipped()
    warehouse.check(queries)

    add_facts(warehouse.database, generator, 50)
    warehouse.execute(warehouse.script.read_text())
    warehouse.check(queries)
    warehouse.execute("SET TimeZone = 'America/New_York'")
    warehouse.check(queries)
    warehouse.execute("DELETE FROM sales")
    warehouse.execute(warehouse.script.read_text())
    warehouse.check(queries)


@pytest.fixture
def plant(warehouse, tmp_path):
    run("generate", "warehouse", "--records", 30000, "--out", tmp_path / "facts")
    warehouse.execute((EXAMPLE / "schema.sql").read_text())
    cluster.load(
        warehouse.database, "maintenance", (tmp_path / "facts/maintenance.csv").read_bytes()
    )
    warehouse.execute((EXAMPLE / "star.sql").read_text())
    warehouse.measure(EXAMPLE / "star-queries.sql", table="repairs")
    return warehouse


def test_the_example_star_goes_from_its_log_to_verified_views(plant):
    assert plant.skipped() == []
    joins = {row["join"]: row["lossless"] for row in read_table(plant.cube / "star_joins.csv")}
    assert {name for name, lossless in joins.items() if lossless != "true"} == {'"vendors"'}
    steps = {tuple(row.values()) for row in read_table(plant.cube / "hierarchies.csv")}
    assert {("machine", "machine_type"), ("day", "month"), ("day", "year")} <= steps

    queries = plant.build("--budget", "100%", "--drop-sql", plant.folder / "drop.sql")
    plant.check([query for query in queries if not query["query"].startswith("DECLARE")])
    assert f"{len(queries)} the same, 0 different" in run("verify", plant.url, plant.plan).stdout
    plant.execute((plant.folder / "drop.sql").read_text())
    assert plant.execute("SELECT count(*) FROM pg_matviews").fetchone() == (0,)


def sizes_on_disk(warehouse):
    size = "SELECT pg_total_relation_size(%s)"
    for row in read_table(warehouse.plan / "relations.csv"):
        yield int(row["bytes"]), warehouse.execute(size, [row["relation"]]).fetchone()[0]


def test_predicted_bytes_are_near_the_real_ones(plant):
    plant.build()
    sizes = list(sizes_on_disk(plant))
    assert len(sizes) > 20
    for predicted, real in sizes:
        assert predicted == pytest.approx(real, rel=0.25)


def test_a_budget_in_bytes_binds(plant):
    unbound = plant.choose("--budget", "1GB")
    result = plant.choose("--budget", "0.5 MB")
    assert result["warnings"] == []
    assert result["metrics"]["budget"] == 512 * 1024
    assert result["metrics"]["bytes"] <= 512 * 1024 < unbound["metrics"]["bytes"]
    plant.execute(plant.script.read_text())
    assert sum(real for _, real in sizes_on_disk(plant)) <= 1.25 * 512 * 1024
    staying = sum(not query["relation"] for query in result["plan"]["queries"])
    done = run("verify", plant.url, plant.plan)
    assert (done.stderr, staying > 0) == ("", True)
    assert f"{staying} stay on the facts" in done.stdout


@pytest.fixture
def shop(warehouse):
    warehouse.execute("""
        CREATE TABLE stores (id int PRIMARY KEY, name text);
        INSERT INTO stores VALUES (1, 'a'), (2, 'b');
        CREATE TABLE sales (store int NOT NULL REFERENCES stores, region text, amount int,
          weight real, at timestamptz, day date, note text, extra json);
        INSERT INTO sales SELECT 1 + n % 2, chr(65 + n % 3), n * 1000, n, now(),
          date '2024-01-01' + n % 5, n, '{}' FROM generate_series(1, 60) AS n""")
    return warehouse


def test_a_view_has_only_the_measures_of_its_queries(shop):
    shop.measure(
        "SELECT region, sum(amount) FROM sales GROUP BY 1;"
        "SELECT store, max(amount) FROM sales GROUP BY 1"
    )
    columns = [
        [column.name for column in shop.execute(f"TABLE {query['relation']}").description]
        for query in shop.build("--budget", "5")
    ]
    assert columns == [["region", "count_all", "sum_amount"], ["store", "count_all", "max_amount"]]


def test_queries_that_no_view_can_serve_leave_the_others_alone(shop):
    shop.execute("""
        CREATE FUNCTION lower(int) RETURNS int VOLATILE LANGUAGE sql AS 'SELECT $1';
        CREATE FUNCTION days(text, date) RETURNS int IMMUTABLE LANGUAGE sql AS 'SELECT 1';
        CREATE SCHEMA other; CREATE TABLE other.sales (amount int)""")
    reasons = {
        "sum(weight) FROM sales": "a sum of real",
        "sum(abs(weight)) FROM sales": "a sum of real",
        "sum(1 / (amount - 1000)) FROM sales": "division by zero",
        "sum(amount) FROM sales WHERE (ARRAY[1])[store] = 1": "a subscript",
        "sum(note) FROM sales": "fails on the facts",
        "sum(note::int) FROM sales WHERE at < now()": "may fail on facts",
        "max(lower(amount)) FROM sales": "differs from row to row",
        "sum(amount * extract(dow FROM at)) FROM sales": "clock or on settings",
        "sum((day < '02/01/2024')::int) FROM sales": "clock or on settings",
        "sum(((day, 1) < ('today', 1))::int) FROM sales": "clock or on settings",
        "sum(days(note, 'now')) FROM sales": "clock or on settings",
        "count(*) FROM sales WHERE extra ->> 'a' = 'b'": "cannot be grouped by",
        "count(*) FROM other.sales": "not on the fact table",
        'count("Amount") FROM sales': "a name that no table has",
        "count(*) FROM stores LEFT JOIN sales ON id = store": "keeps rows with no fact",
        "count(*) FROM sales a JOIN sales b USING (day)": "with themselves",
        "count(*) FROM sales TABLESAMPLE SYSTEM (50)": "a sample",
    }
    shop.measure("".join(f"SELECT {query};" for query in [*reasons, "count(*) FROM sales"]))
    for given, expected in zip(shop.skipped(), reasons.values(), strict=True):
        assert expected in given
    shop.check(shop.build())


def test_a_view_whose_keys_are_too_long_for_an_index_is_still_built(shop):
    shop.execute("""
        ALTER TABLE sales RENAME note TO "$$ $_$";
        UPDATE sales SET "$$ $_$" =
          (SELECT string_agg(md5(n::text), '') FROM generate_series(1, 200) n)""")
    shop.measure('SELECT "$$ $_$", count(*) FROM sales GROUP BY 1')
    queries = shop.build()
    shop.execute(shop.script.read_text())
    shop.check(queries)


def test_its_own_statements_are_not_taken_for_the_log(shop):
    shop.execute("CREATE EXTENSION pg_stat_statements")
    shop.execute("SELECT region, sum(amount) FROM sales GROUP BY 1")
    for _ in range(2):
        shop.measure(Path("pg_stat_statements"))
        assert [row["needs"] for row in read_table(shop.cube / "queries.csv")] == ["region"]
        assert "fabevo measure" not in (shop.cube / "skipped.csv").read_text()


def test_names_are_resolved_as_the_server_does(shop):
    log = """
        SELECT upper(region) AS region, count(*) FROM sales GROUP BY region, store;
        SELECT -store AS store, count(*) FROM sales GROUP BY 1 ORDER BY store LIMIT 1;
        SELECT stores.id, name, sum(amount) FROM sales JOIN stores ON id = store GROUP BY id;
        WITH sales AS (SELECT 'k' AS k, day AS d FROM sales) SELECT k, max(d) FROM sales GROUP BY k;
        SELECT n FROM (SELECT region, count(*), count(*) FROM sales GROUP BY 1) AS t (r, n, m);
        SELECT count(*)::text, (SELECT 1), CASE WHEN true THEN sum(amount) END, -3, 1::int2,
          nullif(1, 2), 'it''s', current_date - min(day) > 0, trim(BOTH 'A' FROM min(region))
          FROM sales;
        SELECT region, sum(sum(amount)) OVER (w ROWS BETWEEN 1 PRECEDING AND CURRENT ROW),
          rank() OVER w FROM sales GROUP BY 1 WINDOW w AS (ORDER BY region DESC);
        SELECT DISTINCT ON (region) region, day, sum(amount) FROM sales GROUP BY 1, 2
          ORDER BY region, sum(amount) DESC;
        (SELECT region FROM sales GROUP BY 1 ORDER BY 1 LIMIT 1) UNION SELECT name FROM stores
          EXCEPT VALUES ('a') ORDER BY 1 OFFSET 1;
        SELECT d::date, t.n
          FROM generate_series(date '2024-01-01', '2024-01-09', interval '2' day) d
          LEFT JOIN (SELECT day, count(*) AS n FROM sales GROUP BY 1) t ON t.day = d;
        SELECT name, (SELECT count(*) FROM sales WHERE store = id AND region LIKE '!A' ESCAPE '!')
          FROM stores"""
    shop.measure(log)
    assert shop.skipped() == []
    shop.check(shop.build())


def test_a_key_that_does_not_always_hold_is_not_relied_on(shop):
    shop.execute("""
        CREATE TABLE partly (id int, name text);
        CREATE UNIQUE INDEX ON partly (id) WHERE name = 'a';
        CREATE TABLE parent (id int PRIMARY KEY, name text);
        CREATE TABLE child () INHERITS (parent);
        CREATE TABLE scaled (id numeric, name text, UNIQUE (id, name));
        INSERT INTO partly VALUES (1, 'a'), (1, 'b'); INSERT INTO child TABLE partly;
        INSERT INTO scaled TABLE partly""")
    query = "SELECT name, count(*) FROM sales JOIN {} ON id = store GROUP BY 1;"
    shop.measure("".join(map(query.format, ["partly", "parent", "scaled"])))
    assert not (shop.cube / "star_joins.csv").exists()
    shop.check(shop.build())


def test_verify_finds_stale_missing_and_slow_views_and_writes_nothing(shop, tmp_path):
    shop.measure("CREATE TABLE made AS SELECT region, sum(amount) FROM sales GROUP BY 1")
    (query,) = shop.build("--budget", "3")
    assert "1 the same" in run("verify", shop.url, shop.plan).stdout
    assert shop.execute("SELECT to_regclass('made')").fetchone() == (None,)

    shop.execute("UPDATE sales SET amount = amount + 1 WHERE note = '3'")
    run("verify", shop.url, shop.plan, "--out", tmp_path / "checked", code=5)
    (row,) = read_table(tmp_path / "checked" / "verified.csv")
    assert row["verdict"] == "different"
    assert row["detail"] == "'A, 630001' on the facts, and 'A, 630000' on the view"
    shop.execute(f"DROP MATERIALIZED VIEW {query['relation']} CASCADE; CREATE SEQUENCE n")
    assert "1 failed" in run("verify", shop.url, shop.plan, code=5).stdout

    rewrites = {
        "SELECT 1::int8 AS a": "other names or types",
        "SELECT 1 AS a FROM stores": "1 row on the facts, and 2 on the view",
        "SELECT pg_sleep(1000)": "statement timeout",
        "COMMIT": "not a plain SELECT",
        "SELECT nextval('n')": "read-only",
        "SELECT $1": "parameters",
    }
    with (tmp_path / "edited.csv").open("w") as file:
        rows = [("SELECT 1 AS a", "v", sql) for sql in rewrites]
        csv.writer(file).writerows([("query", "relation", "sql"), *rows])
    options = ("--timeout", "1", "--out", tmp_path / "checked")
    done = run("verify", shop.url, tmp_path / "edited.csv", *options, code=5)
    assert "s3cret" not in done.stdout + done.stderr
    rows = read_table(tmp_path / "checked" / "verified.csv")
    for row, expected in zip(rows, rewrites.values(), strict=True):
        assert expected in row["detail"]


@pytest.mark.parametrize("kind", ["stderr", "csvlog", "jsonlog"])
def test_reads_each_format_of_the_servers_log(shop, tmp_path, kind):
    entries = [
        ("connection received: host=[local]", ""),
        ("duration: 0.1 ms  parse S_1: SELECT count(*) FROM sales", ""),
        (
            "duration: 2.0 ms  execute S_1: SELECT count(*)\n"
            "FROM sales WHERE region IN ($1, $2, '$1')",
            "parameters: $1 = 'it''s', $2 = NULL",
        ),
        *[("statement: BEGIN; /* tool */ SELECT sum(amount) FROM sales;", "")] * 2,
    ]
    with (tmp_path / "log").open("w") as file:
        for message, detail in entries:
            if kind == "csvlog":
                csv.writer(file).writerow([*["2024"] * 11, "LOG", "00000", message, detail, ""])
            elif kind == "jsonlog":
                entry = {"error_severity": "LOG", "message": message, "detail": detail}
                print(json.dumps(entry), file=file)
            else:
                print("[7] me@db LOG:  " + message.replace("\n", "\n\t"), file=file)
                file.write(f"[7] me@db DETAIL:  {detail}\n" if detail else "")
    shop.measure(tmp_path / "log")
    assert [(row["query"], row["calls"]) for row in read_table(shop.cube / "queries.csv")] == [
        ("SELECT count(*)\nFROM sales WHERE region IN ('it''s', NULL, '$1')", "1"),
        ("SELECT sum(amount) FROM sales", "2"),
    ]


@pytest.mark.parametrize(
    ("log", "cause"),
    [
        ("", "the log has no statement"),
        ("[7] LOG:  checkpoint starting\n", "server's log with no statement"),
        ("SELECT * FROM sales; SELECT 1", "no aggregate of the facts: 1; not on the fact table: 1"),
    ],
)
def test_a_log_with_no_usable_query_is_refused(shop, log, cause):
    assert cause in shop.measure(log, code=2).stderr
