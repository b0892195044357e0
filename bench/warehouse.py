"""Times `fabevo measure`, and the example's queries on a real PostgreSQL.

With no arguments it uses generated facts. `FACTS.csv[.gz] DIMENSIONS HIERARCHIES` only compares the
counting of those facts with PostgreSQL's.
"""

import csv
import gzip
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
from cluster import cluster, connect, load
from common import BUILD, DATA, command, generate, print_table, read_rows, solve

EXAMPLE = DATA / "warehouse"
DIMENSIONS = "machine,employee,failure,day,vendor,location"
WORK = BUILD / "cases" / "cubes"


def measure(facts: object, name: str, *options: object) -> tuple[float, float]:
    """Writes the cube `name`, and returns the seconds and the megabytes that it took."""
    arguments = command("measure", facts, *options, "--out", WORK / name)
    # A child's peak memory starts at its parent's, so a small program stands between.
    timer = ["/usr/bin/time", "--format=%e %M", *arguments]
    seconds, kilobytes = subprocess.run(timer, capture_output=True, check=True).stderr.split()[-2:]
    return float(seconds), int(kilobytes) / 1024


def table_in(cube: str, name: str) -> list[dict[str, str]]:
    return read_rows(WORK / cube / f"{name}.csv")


def compare_counting(url: str, facts: Path, dimensions: str, hierarchies: object) -> None:
    options = ("--dimensions", dimensions, "--hierarchies", hierarchies)
    ours = statistics.median(measure(facts, "counted", *options)[0] for _ in range(5))
    text = gzip.decompress(facts.read_bytes()) if facts.suffix == ".gz" else facts.read_bytes()
    lines = text.decode().splitlines()
    header, *sample = csv.reader(lines)
    types = [
        "integer" if all(row[i].isdigit() or not row[i] for row in sample) else "text"
        for i in range(len(header))
    ]
    steps = table_in("counted", "hierarchies")

    def closure(level: str) -> set[str]:
        coarser = (closure(step["rolls_up_to"]) for step in steps if step["level"] == level)
        return {f'"{level}"'}.union(*coarser)

    views = [view for view in table_in("counted", "views") if view["view"] != "()"]
    with connect(url) as database:
        columns = ", ".join(f'"{name}" {kind}' for name, kind in zip(header, types, strict=True))
        database.execute(f"CREATE TABLE counted ({columns})")
        load(database, "counted", text)
        database.execute("SET work_mem = '256MB'; SET jit = off")
        start, error = time.perf_counter(), 0.0
        for view in views:
            keys = ", ".join(sorted(set().union(*map(closure, view["view"].split("+")))))
            query = f"SELECT count(*) FROM (SELECT FROM counted GROUP BY {keys}) AS groups"
            rows = database.execute(query).fetchall()[0][0]
            error = max(error, abs(int(view["rows"]) / rows - 1))
        theirs = time.perf_counter() - start
    row = [len(sample), len(views) + 1, f"{ours:.2f} s", f"{theirs:.1f} s", f"{theirs / ours:.0f}"]
    title = ["facts", "views", "fabevo", "PostgreSQL", "ratio", "worst error"]
    print_table("Counting", title, [[*row, f"{error:.2%}"]])


def count_many() -> None:
    """Ten million rows of 12 independent columns. Every 41st view is checked by sorting."""
    sizes = [2, 3, 5, 8, 12, 20, 30, 50, 100, 200, 500, 1000]
    facts = np.random.default_rng(1).integers(sizes, size=(10_000_000, 12), dtype=np.int16)
    names = ",".join(f"d{i}" for i in range(12))
    path = WORK / "many.csv"
    np.savetxt(path, facts, fmt="%d", delimiter=",", header=names, comments="")
    seconds, megabytes = measure(path, "many", "--dimensions", names)
    path.unlink()
    views, errors = table_in("many", "views"), []
    for view in views[1::41]:
        keys = np.zeros(len(facts), np.int64)
        for column in (int(name[1:]) for name in view["view"].split("+")):
            keys = keys * sizes[column] + facts[:, column]
        keys.sort()
        errors.append(abs(int(view["rows"]) / (1 + np.count_nonzero(np.diff(keys))) - 1))
    row = [len(facts), len(views), f"{seconds:.0f} s", f"{megabytes:.0f} MB", f"{max(errors):.2%}"]
    title = ["facts", "views", "time", "memory", f"worst error of {len(errors)}"]
    print_table("Many facts", title, [row])


def milliseconds(database: Any, query: str) -> float:
    database.execute(query)  # So that it matters not what ran before.
    start = time.perf_counter()
    database.execute(query)
    return 1000 * (time.perf_counter() - start)


def median_times(database: Any, queries: dict[str, list[str]]) -> Any:
    """Milliseconds by query and by plan. The plans take turns, so that noise falls on all alike."""
    rounds = [
        [[milliseconds(database, q) for q in same] for same in zip(*queries.values(), strict=True)]
        for _ in range(21)
    ]
    return np.median(rounds, axis=0)


def print_times(title: str, plans: list[str], times: Any, last_row: list[str]) -> None:
    table = [[str(n), *(f"{t:.2f}" for t in row)] for n, row in enumerate(times, 1)]
    table += [["all", *(f"{t:.1f}" for t in times.sum(axis=0))], last_row]
    print_table(title, ["query", *plans], table)


def time_star(url: str) -> None:
    """The snowflake, which is made of the table that time_queries() has loaded."""
    script = WORK / "views.sql"
    size = "SELECT sum(pg_total_relation_size(name)) FROM unnest(%s::text[]) AS name"
    with connect(url) as database:
        database.execute((EXAMPLE / "star.sql").read_text())
        measure(url, "star", "--table", "repairs", "--queries", EXAMPLE / "star-queries.sql")
        queries = {"no views": [row["query"] for row in table_in("star", "queries")]}
        sizes = ["kB, real / predicted", "0"]
        for method in ("greedy", "auto"):
            options = ["--budget", "1MB", "--method", method, "--sql", script, "--table", "repairs"]
            plan = solve("lattice", WORK / "star", *options)["plan"]
            database.execute(script.read_text())
            queries[method] = [row["sql"] for row in plan["queries"]]
            real = database.execute(size, [[row["relation"] for row in plan["relations"]]])
            predicted = sum(row["bytes"] for row in plan["relations"])
            sizes.append(f"{real.fetchall()[0][0] // 1024} / {predicted // 1024}")
        database.execute("VACUUM")
        cursor = "DECLARE report CURSOR WITH HOLD FOR"
        selects = {name: [q.removeprefix(cursor) for q in plan] for name, plan in queries.items()}
        print_times("The star, in ms", list(queries), median_times(database, selects), sizes)


def time_queries(url: str, facts: Path) -> None:
    options = ["--dimensions", DIMENSIONS, "--hierarchies", EXAMPLE / "hierarchies.csv"]
    measure(
        facts, "logged", *options, "--table", "maintenance", "--queries", EXAMPLE / "queries.sql"
    )
    measure(facts, "blind", *options)
    log = WORK / "logged" / "queries.csv"
    plans: dict[str, list[object]] = {
        "all views": ["logged", "--evaluate", WORK / "logged" / "views.csv"],
        "30%, from the log": ["logged", "--budget", "30%"],
        "30%, without the log": ["blind", "--budget", "30%"],
    }
    with connect(url) as database:
        database.execute((EXAMPLE / "schema.sql").read_text())
        load(database, "maintenance", facts.read_bytes())
        queries = {"no views": [row["query"] for row in table_in("logged", "queries")]}
        rows = ["0"]
        for name, (cube, *choice) in plans.items():
            script = WORK / "views.sql"
            deploy = ["--sql", script, "--table", "maintenance", "--queries", log]
            result = solve("lattice", WORK / str(cube), *choice, *deploy)
            database.execute(script.read_text())
            queries[name] = [row["sql"] for row in result["plan"]["queries"]]
            rows.append(f"{result['metrics']['rows']:,} in {result['metrics']['views']}")
        database.execute("VACUUM")
        times = median_times(database, queries)
    print_times("Response times in ms", list(queries), times, ["rows in views", *rows])


def main() -> None:
    WORK.mkdir(parents=True, exist_ok=True)
    print(f"{os.cpu_count()} cores")
    with cluster() as url:
        if len(sys.argv) > 1:
            compare_counting(url, Path(sys.argv[1]), *sys.argv[2:])
            return
        facts = generate("warehouse") / "maintenance.csv"
        time_queries(url, facts)
        time_star(url)
        compare_counting(url, facts, DIMENSIONS, EXAMPLE / "hierarchies.csv")
    count_many()


if __name__ == "__main__":
    main()
