"""The check that fails when a kernel's counts get worse."""

import json
import sys
from pathlib import Path

import pytest

BENCH = Path(__file__).resolve().parents[2] / "bench"
sys.path.insert(0, str(BENCH))

from kernel_costs import regressions  # noqa: E402

RECORDED = json.loads((BENCH / "kernel_costs.json").read_text())


def changed(case, key, change):
    return [
        {**row, key: change(row[key])} if (row["case"], row["call"]) == (case, "improve") else row
        for row in RECORDED
    ]


def test_a_small_rise_or_any_fall_passes():
    for factor in (0.5, 1, 1.1):
        costs = changed("grouping60", "instructions_per_move", lambda x, by=factor: by * x)
        assert regressions(costs, RECORDED) == []


@pytest.mark.parametrize(
    ("key", "change"),
    [
        ("instructions_per_move", lambda x: 1.2 * x),
        ("fp64_share", lambda x: x + 0.01),
        ("barriers_per_step", lambda x: x + 0.01),
        ("active_lanes", lambda x: 0.8 * x),
    ],
)
def test_a_clearly_worse_count_is_named(key, change):
    (line,) = regressions(changed("loading200", key, change), RECORDED)
    assert line.startswith(f"improve/loading200: {key} went from")


def test_one_more_wait_or_a_phase_that_is_not_recorded_is_named():
    greedy = next(row for row in RECORDED if "waits" in row)
    more = [{**row, "waits": row["waits"] + 1} if row is greedy else row for row in RECORDED]
    (line,) = regressions(more, RECORDED)
    assert line.startswith("greedy/lattice65536 --budget 5%: waits went from")
    (line,) = regressions([*RECORDED, {**greedy, "call": "polish"}], RECORDED)
    assert line.endswith("not recorded")
