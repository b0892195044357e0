"""Hours, days, weeks, months, quarters and years of a timestamp, as levels."""

import pytest
from databases import read_table
from program import run

# Each expression, and the level that it needs.
KEYS = {
    "date_trunc('hour', {0})": "hour",
    "extract(hour FROM {0})": "hour",
    "{0} >= '2024-03-31 03:00'": "hour",
    "{0}::date": "day",
    "date({0})": "day",
    "date_part('dow', {0})": "day",
    "to_char({0}, 'IW MM')": "day",
    "{0} < '2024-04-01'": "day",
    "date '2024-03-01' + interval '1 month' <= {0}": "day",
    "{0} >= current_date - 3000": "day",
    "date_trunc('week', {0})": "week",
    "to_char({0}, 'IYYY-IW')": "week",
    "date_trunc('MONTH', {0})": "month",
    "to_char({0}, 'Mon YYYY')": "month",
    "extract(quarter FROM {0})": "quarter",
    "extract(year FROM {0})": "year",
    "{0} IS NULL": "year",
}
# Each of these tells apart two times within an hour.
EXACT = [
    "{0} <= '2024-04-01'",
    "{0} > date '2024-04-01'",
    "{0} BETWEEN '2024-03-01' AND '2024-04-01'",
    "{0} >= '2024-04-01 00:30'",
    "{0} >= date '2024-04-01' + interval '1.01 day'",
    "to_char({0}, 'HH24:MI')",
    "extract(minute FROM {0})",
    "({0} + interval '30 minutes')::date",
]
ZONES = ["UTC", "Europe/Berlin", "Asia/Kolkata", "America/Sao_Paulo"]


@pytest.fixture
def clock(warehouse):
    """Facts over a new year and a change of the clocks, too few for the planner to be asked."""
    warehouse.execute("""
        CREATE TABLE sales (plain timestamp, zoned timestamptz);
        INSERT INTO sales SELECT at, at AT TIME ZONE 'UTC' FROM (
          SELECT generate_series(timestamp '2023-12-25', '2024-04-09', '5 hours')
          UNION ALL SELECT generate_series(timestamp '2024-03-30', '2024-04-02', '10 minutes')
          UNION ALL VALUES (NULL::timestamp)) AS times (at)""")
    return warehouse


def log_of(keys, column):
    return "".join(f"SELECT {key.format(column)}, count(*) FROM sales GROUP BY 1;" for key in keys)


def needs(warehouse):
    return [row["needs"] for row in read_table(warehouse.cube / "queries.csv")]


def check_in_each_zone(warehouse, queries):
    for zone in ZONES:
        warehouse.execute(f"SET TimeZone = '{zone}'")
        warehouse.check(queries)


def test_timestamp_grain(warehouse):
    queries = warehouse.deploy(warehouse.set_up("timestamp-grain"))
    rows = {view["view"]: view["rows"] for view in read_table(warehouse.cube / "views.csv")}
    assert (len(queries), rows[queries[2]["view"]]) == (3, "116")
    warehouse.check(queries)


@pytest.mark.parametrize(
    ("column", "level"),
    [
        ("plain", "plain_{}"),
        ("zoned", "zoned_{}"),
        ("(zoned AT TIME ZONE 'Asia/Kathmandu')", "zoned_{}_Asia/Kathmandu"),
        ("timezone('America/Havana', zoned)", "zoned_{}_America/Havana"),
    ],
)
def test_each_expression_needs_the_coarsest_level_that_keeps_its_value(clock, column, level):
    clock.measure(log_of(KEYS, column), "--time-zone", "Europe/Berlin")
    assert needs(clock) == [level.format(grain) for grain in KEYS.values()]
    check_in_each_zone(clock, clock.build())


@pytest.mark.parametrize("column", ["plain", "zoned"])
def test_what_sees_within_an_hour_needs_the_timestamp_itself(clock, column):
    keyed = f"SELECT {column}::date, count(*) FROM sales GROUP BY {column};"
    clock.measure(log_of(EXACT, column) + keyed + log_of(["{0}::date"], column))
    assert needs(clock) == [column] * (len(EXACT) + 1) + [f"{column}_day"]
    check_in_each_zone(clock, clock.build())


def test_a_named_grain_brings_the_coarser_ones_and_a_week_rolls_up_to_none(clock):
    clock.measure("SELECT count(*) FROM sales", "--dimensions", "plain_hour")
    steps = {tuple(row.values()) for row in read_table(clock.cube / "hierarchies.csv")}
    assert {(a.removeprefix("plain_"), b.removeprefix("plain_")) for a, b in steps} == {
        ("hour", "day"),
        ("day", "week"),
        ("day", "month"),
        ("month", "quarter"),
        ("quarter", "year"),
    }


def test_only_sessions_in_the_stated_zone_read_the_stored_days(clock):
    done = clock.measure(log_of(["{0}::date"], "zoned"), "--time-zone", "Asia/Kolkata")
    assert "Asia/Kolkata" in done.stdout
    queries = clock.build("--budget", "100x", "--drop-sql", clock.folder / "drop.sql")
    assert "those of Asia/Kolkata" in clock.script.read_text()
    clock.execute("DELETE FROM sales")
    for zone, has_rows in (("Asia/Kolkata", True), ("UTC", False)):
        clock.execute(f"SET TimeZone = '{zone}'")
        assert bool(clock.values(queries)[0]) == has_rows
    clock.execute((clock.folder / "drop.sql").read_text() + "DROP TABLE sales")


@pytest.mark.parametrize("zone", ["CET", "America/Havana", "Australia/Lord_Howe"])
def test_a_zone_whose_days_cannot_be_levels_gets_none(clock, zone):
    done = clock.measure(log_of(["{0}::date"], "zoned"), "--time-zone", zone)
    assert f"the time zone '{zone}'" in done.stderr
    assert needs(clock) == ["zoned"]


def test_a_wrong_time_zone_is_refused(clock, tmp_path):
    log = log_of(["{0}::date"], "zoned")
    assert "Mars" in clock.measure(log, "--time-zone", "Mars", code=2).stderr
    options = ("--dimensions", "a", "--time-zone", "UTC", "--out", tmp_path)
    assert "needs a URL" in run("measure", "facts.csv", *options, code=2).stderr
