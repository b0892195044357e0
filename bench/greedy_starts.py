"""Greedy plans, as values for the columns of the file that --export-model writes."""

import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from common import read_rows, solve

# The whole-number columns that are 1. A view's is named without its number.
Start = set[str]


def lattice_start(job: tuple[object, ...]) -> Start:
    views = solve(*job, "--method", "greedy")["plan"]["views"]
    return {re.sub(r"[^A-Za-z0-9]", "_", row["view"]) for row in views}


@dataclass(frozen=True)
class Need:
    """What one alternative of an operation takes of its machine. Tools go by their numbers."""

    machine: int
    minutes: float
    slots: float
    tools: tuple[int, ...]


@dataclass(frozen=True)
class Load:
    """The minutes and slots that each machine has left, and each pair of tool and its machine."""

    left: tuple[tuple[float, float], ...]
    mounts: frozenset[tuple[int, int]] = frozenset()


class Plant:
    """A generated loading plant."""

    def __init__(self, folder: Path) -> None:
        machines = read_rows(folder / "machines.csv")
        tools = read_rows(folder / "tools.csv") if (folder / "tools.csv").exists() else []
        machine_number = {row["machine"]: i for i, row in enumerate(machines)}
        tool_number = {row["tool"]: i for i, row in enumerate(tools)}
        self.limits = tuple((float(row["minutes"]), float(row["slots"])) for row in machines)
        self.tool_slots = [float(row["slots"]) for row in tools]
        self.copies = [float(row["copies"] or "inf") for row in tools]
        self.batch: dict[str, float] = {}
        self.operations: dict[str, dict[str, list[Need]]] = defaultdict(lambda: defaultdict(list))
        for row in read_rows(folder / "parts.csv"):
            self.batch[row["part"]] = float(row["batch"])
            minutes = float(row["batch"]) * float(row["minutes"])
            own = tuple(tool_number[name] for name in row.get("tools", "").split(",") if name)
            self.operations[row["part"]][row["operation"]] += [
                Need(machine_number[name], minutes, float(row["slots"]), own)
                for name in row["machine"].split(",")
            ]

    def merit(self, part: str) -> float:
        """A part's COF for each share of the plant that it needs."""
        all_minutes, all_slots = map(sum, zip(*self.limits, strict=True))
        needs = [each[0] for each in self.operations[part].values()]
        time = sum(need.minutes for need in needs) / all_minutes
        slots = sum(need.slots + sum(self.tool_slots[t] for t in need.tools) for need in needs)
        gain = time + self.batch[part] / sum(self.batch.values())
        return float(gain / (time + slots / all_slots))

    def after(self, need: Need, load: Load) -> tuple[float, Load]:
        """The share of the machine that is left, which is negative if the need does not fit."""
        new = [tool for tool in need.tools if (tool, need.machine) not in load.mounts]
        left = list(load.left)
        minutes, slots = left[need.machine]
        minutes -= need.minutes
        slots -= need.slots + sum(self.tool_slots[tool] for tool in new)
        left[need.machine] = (minutes, slots)
        limit = self.limits[need.machine]
        room = min(minutes / limit[0], slots / limit[1])
        if any(sum(held == tool for held, _ in load.mounts) >= self.copies[tool] for tool in new):
            room = -1
        return room, Load(tuple(left), load.mounts | {(tool, need.machine) for tool in new})


def loading_start(job: tuple[object, ...]) -> Start:
    """fabevo has no greedy method for loading, so this is one for the benchmark.

    It takes the parts in order of merit, and puts each operation on the machine that it leaves
    with the most room.
    """
    plant = Plant(Path(str(job[1])))
    start: Start = set()
    load = Load(plant.limits)
    for index, part in sorted(enumerate(plant.batch, 1), key=lambda each: -plant.merit(each[1])):
        trial, columns = load, {f"part{index}"}
        for step, needs in enumerate(plant.operations[part].values(), 1):
            options = [(*plant.after(need, trial), need) for need in needs]
            room, trial, need = max(options, key=lambda each: each[0])
            if room < 0:
                break
            columns.add(f"part{index}_operation{step}_machine{need.machine + 1}")
        else:
            load = trial
            start |= columns
    return start | {f"tool{tool + 1}_machine{machine + 1}" for tool, machine in load.mounts}


GREEDY_STARTS = {"lattice": lattice_start, "loading": loading_start}
