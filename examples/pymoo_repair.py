"""pymoo's genetic algorithm, with fabevo's local search as its repair step.

python examples/pymoo_repair.py data/lattice-ems96 5%
"""

import sys
from typing import Any

import fabevo
import numpy as np
from numpy.typing import NDArray
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.core.repair import Repair
from pymoo.operators.crossover.ux import UniformCrossover
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.sampling.rnd import BinaryRandomSampling
from pymoo.optimize import minimize

Bits = NDArray[np.bool_]

kernels = fabevo.Evaluator("lattice", sys.argv[1], budget=sys.argv[2])


class Views(Problem):  # type: ignore[misc]
    def _evaluate(self, x: Bits, out: dict[str, Any], *_args: object, **_kwargs: object) -> None:
        out["F"], out["G"] = kernels.evaluate(x)


class LocalSearch(Repair):  # type: ignore[misc]
    calls = 0

    def _do(self, _problem: Views, x: Bits, **_kwargs: object) -> Bits:
        self.calls += 1  # Each call gets another seed.
        return kernels.improve(x, seed=self.calls).population.astype(bool)


algorithm = GA(
    pop_size=20,
    sampling=BinaryRandomSampling(),
    crossover=UniformCrossover(),
    mutation=BitflipMutation(),
    repair=LocalSearch(),
)
problem = Views(n_var=len(kernels.names), n_ieq_constr=1, xl=0, xu=1, vtype=bool)
plan = kernels.plan(minimize(problem, algorithm, ("n_gen", 10), seed=1).X)
print(f"{plan['status']}: {plan['metrics']['views']} views, cost {plan['objective']}")
