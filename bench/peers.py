"""Quality against time: our methods, the papers', pagmo, HiGHS and CP-SAT, on one core each."""

import argparse
import math
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from queue import SimpleQueue
from statistics import fmean

from common import BUILD, DATA, ROOT, generate, print_table, solve
from greedy_starts import GREEDY_STARTS
from horizons import compare_horizons

MIP = ("highs", "cp-sat")
OURS = ("auto", "ga", "paper")
# `chains` is `auto` without the wide searches.
COLUMNS = (*OURS, "chains", "greedy", "pagmo", *MIP)
# The best objectives of longer runs, which these short ones seldom reach. The second is proven.
BEST_KNOWN = {"loading200": 1.706156, "loading-30": 1.627891}
MIP_PEER = (sys.executable, ROOT / "bench/mip_peer.py")


@dataclass(frozen=True)
class Case:
    name: str
    job: tuple[object, ...]
    paper: str
    peers: tuple[str, ...]
    limits: tuple[int, ...] = (1, 10)
    mip_seconds: int | None = None  # What HiGHS and CP-SAT get, if not the same as we do.

    @property
    def sign(self) -> int:
        """Makes the objective a cost."""
        return 1 if self.job[0] in ("lattice", "grouping") else -1

    @property
    def model(self) -> Path:
        return BUILD / "cases" / f"{self.name}.mps"


def large_cases() -> list[Case]:
    """The sizes that the wide searches are for."""
    plants = [
        Case(
            f"loading2000x{machines}",
            ("loading", generate("loading", "--parts", 2000, "--machines", machines)),
            "ccga",
            ("chains", *MIP),
            (5,),
        )
        for machines in (100, 300)
    ]
    ranges = [
        Case(
            f"grouping{products}",
            ("grouping", generate("grouping", "--products", products), "--objective", "sse"),
            "matrix-ga",
            ("chains",),
            (5,),
        )
        for products in (300, 2000)
    ]
    return plants + ranges


def tool_cases() -> list[Case]:
    """Plants of 200 parts with shared tools, on which our second is set against a minute."""
    return [
        Case(
            f"loading200x{machines}-tools{tools}",
            ("loading", generate("loading", "--machines", machines, "--tools", tools)),
            "ccga",
            MIP,
            (1,),
            60,
        )
        for machines, tools in ((30, 100), (10, 200))
    ]


def all_cases() -> list[Case]:
    # pagmo's cases are those of fabevo-pagmo. The papers' own are too small to need ten seconds.
    return [
        Case(
            "lattice4096",
            ("lattice", generate("lattice"), "--budget", "5%"),
            "bgs-ga",
            ("pagmo", *MIP),
        ),
        Case("loading200", ("loading", generate("loading")), "ccga", ("chains", "pagmo", *MIP)),
        *large_cases(),
        *tool_cases(),
        Case("capacity-60", ("capacity", DATA / "capacity-60"), "cpga", ("pagmo", "highs")),
        Case(
            "grouping-60",
            ("grouping", DATA / "grouping-60", "--objective", "sse"),
            "matrix-ga",
            ("pagmo",),
        ),
        Case(
            "lattice-ems96",
            ("lattice", DATA / "lattice-ems96", "--budget", "5%"),
            "bgs-ga",
            MIP,
            (1,),
        ),
        Case("loading-fms1", ("loading", DATA / "loading-fms1"), "ccga", MIP, (1,)),
        Case("loading-30", ("loading", DATA / "loading-30"), "ccga", MIP, (1,)),
        Case(
            "capacity-backend",
            ("capacity", DATA / "capacity-backend", "--scenario", 1),
            "cpga",
            ("highs",),
            (1,),
        ),
    ]


def numbers_from(*arguments: object) -> list[float]:
    return [float(word) for word in subprocess.check_output([str(a) for a in arguments]).split()]


def costs(case: Case, solver: str, seed: int) -> list[float]:
    """One for each time limit."""
    if solver == "pagmo":
        found = numbers_from(BUILD / "bench/fabevo-pagmo", case.job[0], seed, *case.limits)
        return [case.sign * objective for objective in found]
    if solver in MIP:
        limits = [case.mip_seconds or limit for limit in case.limits]
        return [numbers_from(*MIP_PEER, solver, case.model, seed, limit)[0] for limit in limits]
    method = {"paper": case.paper, "chains": "auto"}.get(solver, solver)
    search = (*case.job, "--method", method, "--seed", seed, "--threads", 1, "--backend", "cpu")
    if solver == "chains":
        search += ("--tune", "wide_effort=0")
    return [case.sign * solve(*search, "--time-limit", limit)["objective"] for limit in case.limits]


def greedy_cost(case: Case) -> float | None:
    """Also saves that plan as the start for HiGHS and CP-SAT, where they take the problem."""
    if make_start := GREEDY_STARTS.get(str(case.job[0])):
        return numbers_from(*MIP_PEER, "start", case.model, *make_start(case.job))[0]
    if case.job[0] == "grouping":
        return float(solve(*case.job, "--method", "greedy")["objective"])
    return None


def describe(results: list[float], best: float) -> str:
    gaps = [100 * (cost - best) / abs(best) for cost in results if not math.isnan(cost)]
    if not gaps:
        return "no plan"
    return f"{fmean(gaps):.3f}" + ("" if len(gaps) == len(results) else f" ({len(gaps)} plans)")


def compare(case: Case, seeds: int) -> list[list[object]]:
    cores: SimpleQueue[int] = SimpleQueue()
    for core in os.sched_getaffinity(0):
        cores.put(core)
    if "highs" in case.peers:
        solve(*case.job, "--time-limit", 0.01, "--export-model", case.model)
    greedy = greedy_cost(case)
    # A process inherits the core of the thread that starts it.
    with ThreadPoolExecutor(
        cores.qsize(), initializer=lambda: os.sched_setaffinity(0, {cores.get()})
    ) as pool:
        runs = {
            solver: [pool.submit(costs, case, solver, seed) for seed in range(1, seeds + 1)]
            for solver in (*OURS, *case.peers)
        }
    results = {solver: [run.result() for run in each] for solver, each in runs.items()}
    if greedy is not None:
        results["greedy"] = [[greedy] * len(case.limits)]
        # A peer that returns no plan in the time still has its start.
        for solver in set(MIP) & set(results):
            results[solver] = [[min(greedy, cost) for cost in run] for run in results[solver]]
    found = [cost for each in results.values() for run in each for cost in run]
    if case.name in BEST_KNOWN:
        found.append(case.sign * BEST_KNOWN[case.name])
    best = min(cost for cost in found if not math.isnan(cost))
    return [
        [case.name, limit, f"{case.sign * best:,.7g}"]
        + [describe([run[i] for run in results[s]], best) if s in results else "" for s in COLUMNS]
        for i, limit in enumerate(case.limits)
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", help="names, or horizons (default: all)")
    parser.add_argument("--seeds", type=int, default=10)
    options = parser.parse_args()
    cases = [case for case in all_cases() if case.name in (options.cases or [case.name])]
    if not options.cases or "horizons" in options.cases:
        compare_horizons()
    if not cases:
        return
    print_table(
        f"Mean distance from the best plan known, in percent, over {options.seeds} seeds",
        ("case", "seconds", "best", *COLUMNS),
        (row for case in cases for row in compare(case, options.seeds)),
    )


if __name__ == "__main__":
    main()
