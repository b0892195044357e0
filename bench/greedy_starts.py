"""Greedy plans, as values for the columns of the file that --export-model writes."""

import csv
import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from common import solve

# The whole-number columns that are 1. A view's is named without its number.
Start = set[str]


def read_rows(path: Path) -> list[dict[str, str]]:
    with path.open() as file:
        return list(csv.DictReader(file))


def lattice_start(job: tuple[object, ...]) -> Start:
    views = solve(*job, "--method", "greedy")["plan"]["views"]
    return {re.sub(r"[^A-Za-z0-9]", "_", row["view"]) for row in views}


@dataclass(frozen=True)
class Need:
    """What one alternative of an operation takes of its machine."""

    machine: int
    minutes: float
    slots: float


def loading_start(job: tuple[object, ...]) -> Start:
    """fabevo has no greedy method for loading, so this is one for the benchmark.

    It takes the parts in order of their COF for each share of the plant that they need, and puts
    each operation on the machine that it leaves with the most room.
    """
    folder = Path(str(job[1]))
    machines = read_rows(folder / "machines.csv")
    number = {row["machine"]: i for i, row in enumerate(machines)}
    limits = [(float(row["minutes"]), float(row["slots"])) for row in machines]
    batch: dict[str, float] = {}
    operations: dict[str, dict[str, list[Need]]] = defaultdict(lambda: defaultdict(list))
    for row in read_rows(folder / "parts.csv"):
        batch[row["part"]] = float(row["batch"])
        minutes = batch[row["part"]] * float(row["minutes"])
        operations[row["part"]][row["operation"]] += [
            Need(number[name], minutes, float(row["slots"])) for name in row["machine"].split(",")
        ]
    all_minutes, all_slots = map(sum, zip(*limits, strict=True))

    def merit(part: str) -> float:
        time = sum(needs[0].minutes for needs in operations[part].values()) / all_minutes
        slots = sum(needs[0].slots for needs in operations[part].values()) / all_slots
        return float((time + batch[part] / sum(batch.values())) / (time + slots))

    def room_after(need: Need, left: list[tuple[float, float]]) -> float:
        (minutes, slots), limit = left[need.machine], limits[need.machine]
        return min((minutes - need.minutes) / limit[0], (slots - need.slots) / limit[1])

    start: Start = set()
    left = limits
    for index, part in sorted(enumerate(batch, 1), key=lambda each: -merit(each[1])):
        trial, columns = list(left), {f"part{index}"}
        for step, needs in enumerate(operations[part].values(), 1):
            room, need = max(((room_after(n, trial), n) for n in needs), key=lambda each: each[0])
            if room < 0:
                break
            minutes, slots = trial[need.machine]
            trial[need.machine] = (minutes - need.minutes, slots - need.slots)
            columns.add(f"part{index}_operation{step}_machine{need.machine + 1}")
        else:
            left = trial
            start |= columns
    return start


GREEDY_STARTS = {"lattice": lattice_start, "loading": loading_start}
