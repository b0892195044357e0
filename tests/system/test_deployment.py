"""Views that are no slower and no larger than the facts, and a refresh that fails whole."""

import csv
import random
import re
import subprocess

import cluster
import pytest
from databases import read_table
from program import run, solve


def indexes_of(warehouse, query):
    listed = "SELECT indexdef FROM pg_indexes WHERE tablename = %s"
    return [row[0].split("(")[1] for row in warehouse.execute(listed, [query["relation"]])]


def check_pages(warehouse, queries):
    for query in queries:
        assert warehouse.pages(query["sql"]) <= 2 * warehouse.pages(query["query"]), query["sql"]


@pytest.fixture
def shop(warehouse):
    warehouse.execute("""
        CREATE TABLE parts AS SELECT n AS id, n % 100 AS brand FROM generate_series(0, 999) n;
        ALTER TABLE parts ADD PRIMARY KEY (id);
        CREATE TABLE sales (id int PRIMARY KEY, part int NOT NULL REFERENCES parts, store int,
          day int, units int, note text);
        INSERT INTO sales SELECT n, n % 1000, n / 7 % 500, n / 200, n / 1000 % 9, repeat('x', 50)
          FROM generate_series(0, 39999) n;
        CREATE INDEX ON sales (part); CREATE INDEX ON sales (day)""")
    warehouse.execute("VACUUM ANALYZE")
    return warehouse


def test_slower_than_facts(warehouse):
    queries = warehouse.deploy(warehouse.set_up("slower-than-facts"))
    assert queries
    check_pages(warehouse, queries)
    warehouse.check(queries)


def test_what_an_index_of_the_facts_serves_as_well_stays_on_them(shop):
    queries = shop.deploy("""
        SELECT store, sum(units) FROM sales WHERE day BETWEEN 3 AND 4 GROUP BY 1;
        SELECT store, sum(units) FROM sales WHERE day BETWEEN $1 AND $2 GROUP BY 1;
        SELECT id, sum(units) FROM sales GROUP BY 1;
        SELECT store, sum(units) FROM sales GROUP BY 1""")
    assert [reason.split(":")[0] for reason in shop.skipped()] == ["no quicker on a view"] * 3
    assert [query["view"] for query in queries] == ["store"]
    assert shop.execute("SELECT count(*) FROM pg_matviews").fetchone() == (1,)


def test_views_are_indexed_by_what_their_queries_filter_and_correlate_on(shop):
    queries = shop.deploy("""
        SELECT id FROM parts WHERE brand = 3
          AND 50 < (SELECT sum(units) FROM sales WHERE part = parts.id AND units > 2);
        SELECT day, sum(units) FROM sales WHERE store = 5 OR store = 6 GROUP BY 1;
        SELECT store, sum(units) FROM sales WHERE day >= 5 GROUP BY 1""")
    assert len(queries) == 3
    assert indexes_of(shop, queries[0]) == ["part, units)"]
    assert sorted(indexes_of(shop, queries[1])) == ["day)", "store, units, day)"]
    check_pages(shop, queries)
    shop.check(queries)


def test_a_subquery_that_would_run_for_each_row_of_the_view_stays_on_the_facts(shop):
    queries = shop.deploy("""
        SELECT sum(units) FROM sales JOIN parts p ON p.id = part
          WHERE store > 3 AND brand < (SELECT avg(units) FROM sales WHERE part = p.id);
        SELECT store, count(*) FROM sales GROUP BY 1""")
    assert queries
    check_pages(shop, queries)


def test_a_query_stays_on_the_facts_if_the_only_chosen_view_is_slower(shop, tmp_path):
    shop.measure("""
        SELECT sum(units) FROM sales WHERE day BETWEEN 3 AND 4;
        SELECT store, day, sum(units) FROM sales GROUP BY 1, 2""")
    views = {view["view"]: float(view["frequency"]) for view in read_table(shop.cube / "views.csv")}
    assert views["day"] == pytest.approx(2 / 200, abs=0.01)
    (tmp_path / "chosen.csv").write_text("view\nstore+day\n")
    narrow, wide = shop.build("--evaluate", tmp_path / "chosen.csv")
    assert (narrow["sql"], wide["view"]) == (narrow["query"], "day+store")
    assert "no quicker on a view" in narrow["reason"]


@pytest.mark.usefixtures("sql_parser")
def test_a_view_nearly_as_large_as_the_facts_or_as_its_source_is_not_built(tmp_path):
    (tmp_path / "views.csv").write_text("view,rows\nid,9500\na+b,1000\na,950\nb,10\n")
    (tmp_path / "base.csv").write_text("rows\n10000\n")
    keys = ["id", "a, b", "a", "b"]
    log = "".join(f'"SELECT {key}, count(*) FROM f GROUP BY {key}"\n' for key in keys)
    (tmp_path / "queries.csv").write_text("query\n" + log)

    def views_read(*more):
        options = ("--budget", "100x", "--table", "f", "--sql", tmp_path / "views.sql", *more)
        plan = solve("lattice", tmp_path, *options)["plan"]
        return [query["view"] for query in plan["queries"]], len(plan["relations"])

    assert views_read() == ([None, "a+b", "a+b", "b"], 2)
    assert views_read("--keep", "a", "--keep", "id") == (["id", "a+b", "a", "b"], 4)


def test_the_suggested_budget_builds_views_smaller_than_the_facts(shop):
    keys = ["part, units", "store, units", "store, day", "part, store", "day, units", "store"]
    measures = ", ".join(f"sum(id % {n})" for n in range(2, 26))
    log = "".join(f"SELECT {key}, {measures} FROM sales GROUP BY {key};" for key in keys)
    budget = re.search(r"--budget\s+(\S+B)", shop.measure(log).stdout)[1]
    unbound = shop.choose("--budget", "100x")["metrics"]["bytes"]
    shop.build("--budget", budget)
    sizes = """SELECT sum(pg_total_relation_size(oid)), pg_relation_size('sales')
               FROM pg_class WHERE relkind = 'm'"""
    views, facts = shop.execute(sizes).fetchone()
    assert facts / 4 < views <= facts < unbound
    assert re.search(r"Size +about [\d.]+ MB", run("lattice", shop.cube, "--budget", "9x").stdout)


def test_verify_names_a_slower_rewrite_and_writes_the_plan_without_it(shop, tmp_path):
    shop.deploy("SELECT day, count(*) FROM sales GROUP BY 1; SELECT max(id) + count(*) FROM sales")
    rows = read_table(shop.plan / "queries.csv")
    rows[0]["sql"] = f"SELECT slow.* FROM ({rows[0]['sql']}) AS slow, pg_sleep(0.5)"
    with (tmp_path / "edited.csv").open("w") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)
    folders = ("--out", tmp_path / "checked", "--without-slower", tmp_path / "quick")
    assert re.search(
        "Row 2 +slower", run("verify", shop.url, tmp_path / "edited.csv", *folders).stdout
    )
    assert read_table(tmp_path / "checked" / "verified.csv")[0]["slower"] == "true"
    slow, quick = read_table(tmp_path / "quick" / "queries.csv")
    assert (slow["sql"], slow["relation"], quick) == (slow["query"], "", rows[1])
    queries = shop.build("--evaluate", tmp_path / "quick")
    assert [query["view"] for query in queries] == [None, "()"]


def test_a_refresh_that_fails_changes_no_view_and_exits_with_an_error(shop):
    queries = shop.deploy("""
        SELECT store, count(*) FROM sales GROUP BY 1; SELECT count(*) FROM sales;
        SELECT day, sum(100 / (units + 1)) FROM sales GROUP BY 1""")
    before = shop.values(queries)
    shop.execute("INSERT INTO sales VALUES (-1, 1, 1, 1, -1)")
    command = re.search(r": psql (.*) FILE DATABASE", shop.script.read_text())[1].split()
    for options, code in ((["-f"], 0), (command, 3)):
        psql = [cluster.programs() / "psql", "-X", *options, shop.script, shop.url]
        done = subprocess.run(psql, capture_output=True, text=True, check=False)
        assert (done.returncode, "division by zero" in done.stderr) == (code, True)
        assert shop.values(queries) == before


def test_the_views_go_in_their_own_schema_and_the_facts_may_be_off_the_search_path(shop):
    shop.execute("CREATE SCHEMA mart; ALTER TABLE sales SET SCHEMA mart")
    log = "SELECT day, sum(units) FROM sales GROUP BY 1; SELECT sum(units) FROM mart.sales"
    shop.measure(log, table="mart.sales")
    queries = shop.build("--budget", "100x", "--schema", 'our "views"')
    shop.execute(shop.script.read_text())
    homes = "SELECT DISTINCT schemaname FROM pg_matviews"
    assert shop.execute(homes).fetchall() == [('our "views"',)]
    shop.execute("SET search_path = mart")
    assert len(shop.values(queries)) == 2
    shop.check(queries)


def test_many_columns(warehouse):
    queries = warehouse.deploy(warehouse.set_up("many-columns"))
    assert len(queries) == 16
    warehouse.check(queries)


def test_a_log_of_overlapping_queries_on_150_columns_shares_one_budget(warehouse):
    names = [f"c{i}" for i in range(150)]
    columns = ", ".join(f"(random() * 2)::int % 2 AS {name}" for name in names)
    warehouse.execute(f"CREATE TABLE sales AS SELECT {columns} FROM generate_series(1, 300)")
    generator = random.Random(1)
    keys = [", ".join(generator.sample(names, 4)) for _ in range(70)] + [", ".join(names[:60])]
    log = "".join(f"SELECT {key}, count(*) FROM sales GROUP BY {key};" for key in keys)
    warehouse.measure(log)
    assert warehouse.skipped() == ["more columns than a view can have"]
    queries = warehouse.build("--budget", "100x", "--time-limit", 5)
    assert all(query["relation"] for query in queries)
    warehouse.check(queries)
    result = warehouse.choose("--budget", 200, "--time-limit", 2)
    assert 0 < result["metrics"]["rows"] <= 200
    again = solve("lattice", warehouse.cube, "--evaluate", warehouse.plan)
    assert again["objective"] == result["objective"]
