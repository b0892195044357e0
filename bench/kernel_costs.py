"""What each CUDA kernel costs: counts from the PTX executor, and registers from ptxas.

A step is one call of a task's step(). A move is a candidate that a lane evaluates or, in the
lattice and capacity searches, a step. In `evaluate`, an individual is one step and one move.
`price` is the tabu search of column generation, whose step evaluates a move for every item. For the
lattice it is the benefit kernel alone: a move is a pair of view and query that a lane tests, and a
step a launch. For loading it is the knapsacks of the bound, and a move is a cell of a table.

A wide search has a row for each kernel of a round. A launch is a step and, unless the kernel marks
its own, a move.

    instructions_per_move   warp instructions of all the call's kernels
    fp64_share              of those, the share that computes in double precision
    active_lanes            the mean threads that execute one, of 32
    barriers_per_step       times that a whole block waits, in the search kernel if there is one
    bytes_per_move          32-byte sectors of global memory, before any cache

The rows of `waits` count how often the host waits for the back end, in each phase of a large
lattice. A run on the CPU counts them as a GPU would have them, and none may grow at all.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
from typing import Any

from common import BUILD, ROOT, print_table

RECORD = ROOT / "bench/kernel_costs.json"
ARCHITECTURES = (75, 80, 86, 89, 90, 120)

# The counts repeat exactly, but another version of nvcc writes somewhat different PTX.
TOLERANCE = 1.15
# What a count may also rise by, so that one near zero does not fail on a trifle.
SLACK = {
    "instructions_per_move": 0,
    "fp64_share": 0.001,
    "barriers_per_step": 0,
    "bytes_per_move": 1,
}

# The dimensions of a generated lattice, and its options.
WAITING_JOBS = (
    (16, "--budget 5%"),
    (14, "--budget 10x --generations 0"),
    (14, "--budget 5% --update-frequency 5 --method greedy"),
)

Costs = list[dict[str, Any]]


def count_waits(dimensions: int, options: str) -> Costs:
    program = str(BUILD / "fabevo")
    with tempfile.TemporaryDirectory() as cube:
        generate = [program, "generate", "lattice", "--dimensions", str(dimensions), "--out", cube]
        subprocess.run(generate, check=True, capture_output=True)
        job = [program, "lattice", cube, *options.split(), "--backend", "cpu", "--format", "json"]
        phases = json.loads(subprocess.check_output(job))["seconds"]["phases"]
    case = f"lattice{2**dimensions} {options}"
    return [
        {"case": case, "call": phase["name"], "waits": phase["calls"]}
        for phase in phases
        if phase["calls"]
    ]


def count() -> Costs:
    costs: Costs = json.loads(subprocess.check_output(BUILD / "bench/fabevo-costs"))
    return costs + [row for job in WAITING_JOBS for row in count_waits(*job)]


def worse_counts(new: dict[str, Any], old: dict[str, Any]) -> list[str]:
    if "waits" in old:
        return ["waits"] if new["waits"] > old["waits"] else []
    worse = [key for key, slack in SLACK.items() if new[key] > TOLERANCE * old[key] + slack]
    if TOLERANCE * new["active_lanes"] < old["active_lanes"]:
        worse.append("active_lanes")
    return worse


def regressions(costs: Costs, recorded: Costs) -> list[str]:
    """A line for each count that is clearly worse than the recorded one."""
    now = {(row["case"], row["call"]): row for row in costs}
    found = []
    for old in recorded:
        new = now[old["case"], old["call"]]
        found += [
            f"{old['call']}/{old['case']}: {key} went from {old[key]:.4g} to {new[key]:.4g}"
            for key in worse_counts(new, old)
        ]
    known = {(row["case"], row["call"]) for row in recorded}
    return found + [f"{call}/{case}: not recorded" for case, call in sorted(now.keys() - known)]


def print_counts(costs: Costs) -> None:
    print_table(
        "From executed PTX",
        ("call", "instructions a move", "moves a step", "FP64", "active lanes", "barriers a step"),
        (
            [
                f"{row['call']}/{row['case']}",
                f"{row['instructions_per_move']:,.1f}",
                f"{row['moves_per_step']:,.0f}",
                f"{row['fp64_share']:.2%}",
                f"{row['active_lanes']:.1f}",
                f"{row['barriers_per_step']:.1f}",
            ]
            for row in costs
            if "waits" not in row
        ),
    )
    print_table(
        "Waits of the host",
        ("job", "phase", "waits"),
        ([row["case"], row["call"], row["waits"]] for row in costs if "waits" in row),
    )


def print_resources() -> None:
    flags = ["-std=c++20", "-O3", "--fmad=false", "-DFABEVO_HAS_CUDA=1", "-Xptxas=-v", "-fatbin"]
    flags += ["--extended-lambda"]
    flags += [f"-I{ROOT}", f"-I{ROOT}/include", "--threads=0", "-o", str(BUILD / "kernels.fatbin")]
    flags += [f"-gencode=arch=compute_{each},code=sm_{each}" for each in ARCHITECTURES]
    found: dict[str, list[tuple[int, ...]]] = {}
    for source in sorted((ROOT / "kernels/problems").rglob("*.cu")):
        log = subprocess.check_output(["nvcc", *flags, source], stderr=subprocess.STDOUT, text=True)
        for name, *figures in re.findall(
            r"for (\w+)\s+(\d+) bytes stack frame, (\d+) bytes spill.*\n.*Used (\d+) registers", log
        ):
            if "fabevo" in name:
                call = "improve" if "GenomeAccessE1" in name else "evaluate"
                call = "price" if "TabuSearch" in name or source.parent.name == "oracle" else call
                call = "price" if source.parent.name == "knapsack" else call
                call = "wide" if source.parent.name in ("wide", "propagation") else call
                problem = source.relative_to(ROOT / "kernels/problems").parts[0]
                found.setdefault(f"{call}/{problem}", []).append(tuple(map(int, figures)))
    print_table(
        f"The most on any of the architectures {ARCHITECTURES}",
        ("kernels", "stack bytes", "spilled bytes", "registers"),
        ([name, *map(max, zip(*each, strict=True))] for name, each in sorted(found.items())),
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--json", action="store_true", help="print the counts alone, as JSON")
    mode.add_argument("--check", action="store_true", help=f"fail if worse than {RECORD.name}")
    arguments = parser.parse_args()
    costs = count()
    if arguments.json:
        print(json.dumps(costs, indent=1))
    elif arguments.check:
        if found := regressions(costs, json.loads(RECORD.read_text())):
            sys.exit("\n".join([*found, f"If that is meant, save --json as {RECORD.name}."]))
    else:
        print_counts(costs)
        print_resources()


if __name__ == "__main__":
    main()
