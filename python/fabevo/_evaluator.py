from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arguments import Table, load
from ._solve import to_dict
from ._waiting import interruptibly


class Scores(NamedTuple):
    """A number for each genome. A violation is zero exactly when the plan is feasible."""

    objective: NDArray[np.float64]
    violation: NDArray[np.float64]


class Evaluator:
    """A problem's kernels, for an algorithm of your own. It takes what `solve` takes.

    Attributes:
        names: What each gene stands for.
        lowest, highest: The whole numbers that each gene may take, with both ends.
        maximized: Whether a greater objective is better.
    """

    def __init__(
        self, problem: str, tables: Table, *, backend: str = "auto", **options: object
    ) -> None:
        self._kernels = _core.Evaluator(load(problem, tables, {"backend": backend, **options}))
        genes = self._kernels.genes()
        self.names: list[str] = [gene.name for gene in genes]
        self.lowest: NDArray[np.int64] = np.array([gene.lowest for gene in genes], np.int64)
        self.highest: NDArray[np.int64] = np.array([gene.highest for gene in genes], np.int64)
        self.maximized: bool = self._kernels.maximized()

    @property
    def backend(self) -> str:
        """The one now in use: "reference", "cpu" or "cuda". All give the same bits."""
        return self._kernels.backend()

    def evaluate(self, population: ArrayLike) -> Scores:
        """Scores a genome in each row. Raises InputError for a wrong shape or a wrong gene."""
        genomes = self._whole_numbers(population, dimensions=2)
        return Scores(*interruptibly(lambda flag: self._kernels.evaluate(genomes, flag)))

    def plan(self, genome: ArrayLike) -> dict[str, Any]:
        """The plan that one genome stands for, in the form that `solve` returns."""
        return to_dict(self._kernels.plan(self._whole_numbers(genome, dimensions=1)))

    def __deepcopy__(self, memo: object) -> "Evaluator":
        # pymoo copies its problem. An evaluator has nothing that a caller could change.
        return self

    def _whole_numbers(self, given: ArrayLike, dimensions: int) -> NDArray[np.int64]:
        shape = f"(genomes, {len(self.names)})" if dimensions == 2 else f"({len(self.names)},)"
        try:
            array = np.asarray(given)
        except ValueError as error:
            raise _core.InputError(
                f"expected the shape {shape}, found rows of unlike lengths"
            ) from error
        if array.ndim != dimensions or array.shape[-1] != len(self.names):
            raise _core.InputError(f"expected the shape {shape}, found {array.shape}")
        if array.dtype.kind not in "biuf":
            raise _core.InputError(f"expected whole numbers, found the type {array.dtype}")
        with np.errstate(invalid="ignore"):
            genes = np.ascontiguousarray(array, np.int64)
        if not np.can_cast(array.dtype, np.int64) and (wrong := np.argwhere(genes != array)).size:
            place = tuple(wrong[0].tolist())
            raise _core.InputError(
                f"at {place}: expected a whole number in range, found {array[place]}"
            )
        return genes
