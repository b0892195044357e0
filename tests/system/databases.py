"""The way from a log to views, and a comparison of results that owes nothing to fabevo."""

import csv
from pathlib import Path

from program import run, solve

FAULTS = Path(__file__).parent / "sql_faults"


def read_table(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def rows_of(database, query):
    def settled(cell):  # Floating-point sums depend on their order.
        return float(f"{cell:.10g}") if isinstance(cell, float) else cell

    cursor = database.execute(query)
    return sorted((tuple(map(settled, row)) for row in cursor.fetchall()), key=repr), cursor


class Warehouse:
    def __init__(self, url, database, folder):
        self.url, self.database, self.folder = url, database, folder
        self.execute = database.execute
        self.cube, self.plan, self.script = folder / "cube", folder / "plan", folder / "views.sql"

    def measure(self, log, *options, table="sales", facts=None, **more):
        """`log` is a file, or SQL."""
        if isinstance(log, str):
            (self.folder / "log.sql").write_text(log)
            log = self.folder / "log.sql"
        self.table = table
        given = ("--table", table, "--queries", log, *options)
        return run("measure", facts or self.url, *given, "--out", self.cube, **more)

    def set_up(self, fault):
        """Makes the tables of a folder of sql_faults/, and returns its log."""
        self.execute((FAULTS / fault / "setup.sql").read_text())
        return FAULTS / fault / "queries.sql"

    def values(self, queries):
        assert all(query["relation"] for query in queries)
        return [self.execute(query["sql"]).fetchall() for query in queries]

    def skipped(self):
        return [row["reason"] for row in read_table(self.cube / "skipped.csv")]

    def choose(self, *options):
        """Chooses every view, unless the options say otherwise."""
        options = options or ("--evaluate", self.cube / "views.csv")
        outputs = ("--sql", self.script, "--table", self.table, "--out", self.plan)
        return solve("lattice", self.cube, *options, *outputs)

    def build(self, *options):
        result = self.choose(*options)
        self.execute(self.script.read_text())
        return result["plan"]["queries"]

    def result(self, query):
        """The rows with each number as it prints, and the columns' names and types."""
        rows, cursor = rows_of(self.database, query)
        return repr(rows), [(column.name, column.type_code) for column in cursor.description]

    def pages(self, query):
        """The pages that a run of the query touches."""
        (plans,) = self.execute(f"EXPLAIN (ANALYZE, BUFFERS, FORMAT JSON) {query}").fetchone()
        return plans[0]["Plan"]["Shared Hit Blocks"] + plans[0]["Plan"]["Shared Read Blocks"]

    def deploy(self, log, *options, budget="100x"):
        """Builds the views that help, and returns the queries that read one."""
        self.measure(log, *options)
        return [query for query in self.build("--budget", budget) if query["relation"]]

    def check(self, queries):
        """Runs the rewritten queries with the facts renamed, so that they cannot read them."""
        expected = [self.result(query["query"]) for query in queries]
        with self.database.transaction(force_rollback=True):
            self.execute(f"ALTER TABLE {self.table} RENAME TO hidden")
            for query, theirs in zip(queries, expected, strict=True):
                assert self.result(query["sql"]) == theirs, f"{query['query']}\n{query['sql']}"
