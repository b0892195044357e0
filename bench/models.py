"""The models of examples/models, beside pymoo's GA and SciPy's quadratic_assignment.

Run `pip install . pymoo scipy` first. FOLDER holds any of these files:

  NAME.dat     QAPLIB: n, and two matrices
  ta*.txt      Taillard's flow shops: jobs and machines, and then each machine's times
  mknap*.txt   OR-Library: items, limits and the optimum; profits; a row of weights for each
               limit; and the limits
"""

import argparse
import os
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import fabevo
import numpy as np
from common import ROOT, print_table
from numpy.typing import NDArray
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.crossover.ux import UniformCrossover
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import BinaryRandomSampling, PermutationRandomSampling
from pymoo.optimize import minimize
from pymoo.termination.max_time import TimeBasedTermination
from scipy.optimize import quadratic_assignment

MODELS = ROOT / "examples" / "models"
Numbers = NDArray[np.int64]


class Case(NamedTuple):
    file: str
    struct: str
    encoding: fabevo.Permutation | fabevo.Bits
    members: dict[str, Any]
    # The objectives and violations of a whole population, in NumPy, for pymoo.
    score: Callable[[Numbers], tuple[Numbers, Numbers]]

    def model(self) -> fabevo.Model:
        return fabevo.Model(MODELS / self.file, self.struct, self.encoding, **self.members)


def assignment(numbers: Numbers) -> Case:
    size = int(numbers[0])
    flow, distance = numbers[1:].reshape(2, size, size)
    symmetric = all((each == each.T).all() and not each.trace() for each in (flow, distance))

    def score(x: Numbers) -> tuple[Numbers, Numbers]:
        cost = (flow * distance[x[:, :, None], x[:, None, :]]).sum(axis=(1, 2))
        return cost, np.zeros_like(cost)

    members = {"flow": flow, "distance": distance}
    struct = "Qap" if symmetric else "AnyQap"
    return Case("qap.hpp", struct, fabevo.Permutation(size), members, score)


def flow_shop(numbers: Numbers) -> Case:
    minutes = numbers[2:].reshape(numbers[1], numbers[0])

    def score(x: Numbers) -> tuple[Numbers, Numbers]:
        done = np.zeros(x.shape, np.int64)
        for machine in minutes:
            worked = machine[x].cumsum(axis=1)
            done = worked + np.maximum.accumulate(done - worked + machine[x], axis=1)
        return done[:, -1], np.zeros(len(x), np.int64)

    encoding = fabevo.Permutation(int(numbers[0]))
    return Case("flow_shop.hpp", "FlowShop", encoding, {"minutes": minutes}, score)


def knapsack(numbers: Numbers) -> Case:
    items, limits = map(int, numbers[:2])
    rows = numbers[3:-limits].reshape(limits + 1, items)
    profit, weight, limit = rows[0], rows[1:], numbers[-limits:]

    def score(x: Numbers) -> tuple[Numbers, Numbers]:
        return -(x @ profit), np.maximum(x @ weight.T - limit, 0).sum(axis=1)

    members = {"profit": profit, "weight": weight, "limit": limit}
    return Case("knapsack.hpp", "Knapsack", fabevo.Bits(items), members, score)


def by_pymoo(case: Case, seconds: float, seed: int) -> float:
    class Scored(Problem):  # type: ignore[misc]
        def _evaluate(self, x: Any, out: dict[str, Any], *_args: object, **_kwargs: object) -> None:
            out["F"], out["G"] = case.score(x.astype(np.int64))

    size = case.encoding.size
    if isinstance(case.encoding, fabevo.Bits):
        problem = Scored(n_var=size, n_ieq_constr=1, xl=0, xu=1, vtype=bool)
        sampling, crossover, mutation = BinaryRandomSampling, UniformCrossover, BitflipMutation
    else:
        problem = Scored(n_var=size, n_ieq_constr=1, xl=0, xu=size - 1, vtype=int)
        sampling, crossover, mutation = PermutationRandomSampling, OrderCrossover, InversionMutation
    algorithm = GA(sampling=sampling(), crossover=crossover(), mutation=mutation())
    found = minimize(problem, algorithm, TimeBasedTermination(seconds), seed=seed)
    return float("nan") if found.F is None else float(found.F[0])


def by_scipy(case: Case, seconds: float, seed: int) -> float:
    """Restarts its default method from random points."""
    options = {"P0": "randomized", "rng": np.random.default_rng(seed)}
    end = time.perf_counter() + seconds
    best = float("inf")
    while time.perf_counter() < end:
        best = min(best, quadratic_assignment(*case.members.values(), options=options).fun)
    return best


def row_of(path: Path, case: Case, arguments: argparse.Namespace) -> list[str]:
    def ours(seconds: float, seed: int) -> float:
        result = fabevo.solve(model, time_limit=seconds, seed=seed, threads=1, backend="cpu")
        return float(result["objective"] if result["status"] == "feasible" else "nan")

    def mean(search: Callable[[int], float]) -> str:
        return f"{statistics.fmean(search(seed + 1) for seed in range(arguments.seeds)):,.1f}"

    loads = []
    with tempfile.TemporaryDirectory() as cache:
        os.environ["XDG_CACHE_HOME"] = cache
        for _ in range(2):
            start = time.perf_counter()
            model = case.model()
            loads.append(f"{time.perf_counter() - start:.3f}")
    seconds = arguments.seconds
    return [
        path.stem,
        *loads,
        mean(lambda seed: ours(seconds / 100, seed)),
        mean(lambda seed: ours(seconds, seed)),
        mean(lambda seed: by_pymoo(case, seconds, seed)),
        mean(lambda seed: by_scipy(case, seconds, seed)) if case.file == "qap.hpp" else "",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--seconds", type=float, default=10, help="for each search")
    parser.add_argument("--seeds", type=int, default=5)
    arguments = parser.parse_args()
    readers = {"*.dat": assignment, "ta*.txt": flow_shop, "mknap*.txt": knapsack}
    rows = (
        row_of(path, read(np.fromfile(path, np.int64, sep=" ")), arguments)
        for pattern, read in readers.items()
        for path in sorted(arguments.folder.glob(pattern))
    )
    short, long = f"{arguments.seconds / 100:g} s", f"{arguments.seconds:g} s"
    searches = (f"fabevo, {short}", f"fabevo, {long}", f"pymoo, {long}", f"SciPy, {long}")
    header = ("Instance", "First load, s", "Cached load, s", *searches)
    print_table("Mean costs on one thread; less is better", header, rows)


if __name__ == "__main__":
    main()
