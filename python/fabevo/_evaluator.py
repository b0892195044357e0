import math
import time
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arguments import Inputs, Parameters, Table, inputs_of
from ._arrays import host_array
from ._model import Model
from ._solve import to_dict
from ._waiting import interruptibly

# A call that should take less than this runs on the caller's thread, and Ctrl-C waits for it.
# Starting another thread takes as long as scoring a few hundred genomes.
_SHORT_SECONDS = 0.05

_Numbers = NDArray[np.float64]
_State = tuple[Model | Inputs, Parameters, dict[str, int]]


class Scores(NamedTuple):
    """A number for each genome. A violation is zero exactly when the plan is feasible."""

    objective: NDArray[np.float64]
    violation: NDArray[np.float64]


class Improved(NamedTuple):
    """The genomes after a local search, with their scores."""

    population: NDArray[np.int64]
    objective: NDArray[np.float64]
    violation: NDArray[np.float64]


class Evaluator:
    """A problem's kernels, for an algorithm of your own. It takes what `solve` takes.

    A pickle holds the tables and arrays that were given, and the paths of files, which are read
    again and must not have changed.

    Attributes:
        names: What each gene stands for.
        lowest, highest: The whole numbers that each gene may take, with both ends.
        maximized: Whether a greater objective is better.
    """

    def __init__(
        self,
        problem: str | Model,
        tables: Table | None = None,
        *,
        backend: str = "auto",
        **options: object,
    ) -> None:
        options = {"backend": backend, **options}
        if isinstance(problem, Model):
            self._open(problem, problem._parameters(tables, options), problem._problem)
            return
        inputs = inputs_of(problem, tables, options)
        loaded = inputs.load()
        for message in loaded.warnings():
            warnings.warn(message, stacklevel=2)
        self._open(inputs.with_absolute_paths(), [], loaded)

    def __getstate__(self) -> _State:
        return self._state

    def __setstate__(self, state: _State) -> None:
        origin, parameters, digests = state
        loaded = origin._problem if isinstance(origin, Model) else origin.load()
        if changed := dict(loaded.digests().items() ^ digests.items()):
            raise _core.InputError(f"the {min(changed)} has changed since this Evaluator was made")
        self._open(origin, parameters, loaded)

    def _open(self, origin: Model | Inputs, parameters: Parameters, loaded: _core.Problem) -> None:
        self._state: _State = (origin, parameters, loaded.digests())
        self._kernels = _core.Evaluator(loaded, parameters)
        genes = self._kernels.genes()
        self.names: list[str] = [gene.name for gene in genes]
        self.lowest: NDArray[np.int64] = np.array([gene.lowest for gene in genes], np.int64)
        self.highest: NDArray[np.int64] = np.array([gene.highest for gene in genes], np.int64)
        self.maximized: bool = self._kernels.maximized()
        self._seconds_per_genome = math.inf

    @property
    def backend(self) -> str:
        """The one now in use: "reference", "cpu" or "cuda". All give the same bits."""
        return self._kernels.backend()

    def evaluate(self, population: ArrayLike) -> Scores:
        """Scores a genome in each row. Raises InputError for a wrong shape or a wrong gene.

        A C-contiguous array of bool, int8, uint8 or int64 is read where it lies.
        """
        array = _as_array(population, len(self.names), dimensions=2)
        if array.itemsize == 1 and (array.dtype.kind != "i" or array.min(initial=0) >= 0):
            small = np.ascontiguousarray(array).view(np.uint8)
            return self._score(self._kernels.evaluate_bytes, small)
        return self._score(self._kernels.evaluate, _whole_numbers(array))

    def evaluate_packed(self, population: ArrayLike) -> Scores:
        """Scores a lattice's genomes as `numpy.packbits(population, axis=1)` gives them."""
        array = _as_array(population, (len(self.names) + 7) // 8, dimensions=2)
        if array.dtype != np.uint8:
            raise _core.InputError(f"expected packed bits as uint8, found the type {array.dtype}")
        return self._score(self._kernels.evaluate_packed, np.ascontiguousarray(array))

    def improve(
        self, population: ArrayLike, *, seed: int = 1, trials: int | None = None
    ) -> Improved:
        """Repairs each genome and runs the problem's local search from it. None gets worse.

        The result is a new array, and the same seed gives the same one. `trials` is the most moves
        to try for a genome: by default as many as `solve` tries, and zero only repairs.
        """
        seed = _count("seed", seed, bits=64)
        trials = None if trials is None else _count("trials", trials, bits=32)
        genomes = _whole_numbers(_as_array(population, len(self.names), dimensions=2)).copy()
        scores = interruptibly(lambda flag: self._kernels.improve(genomes, seed, trials, flag))
        self._warn(stacklevel=3)
        return Improved(genomes, *scores)

    def plan(self, genome: ArrayLike) -> dict[str, Any]:
        """The plan that one genome stands for, in the form that `solve` returns."""
        genes = _whole_numbers(_as_array(genome, len(self.names), dimensions=1))
        return to_dict(self._kernels.plan(genes))

    def __deepcopy__(self, memo: object) -> "Evaluator":
        # pymoo copies its problem. An evaluator has nothing that a caller could change.
        return self

    def _score(
        self, call: Callable[[Any, _core.Flag], tuple[_Numbers, _Numbers]], genomes: NDArray[Any]
    ) -> Scores:
        start = time.perf_counter()
        if self._seconds_per_genome * len(genomes) < _SHORT_SECONDS:
            scores = call(genomes, _core.Flag())
        else:
            scores = interruptibly(lambda flag: call(genomes, flag))
        if len(genomes) > 0:
            self._seconds_per_genome = (time.perf_counter() - start) / len(genomes)
        self._warn(stacklevel=4)
        return Scores(*scores)

    def _warn(self, stacklevel: int) -> None:
        for message in self._kernels.take_warnings():
            warnings.warn(message, stacklevel=stacklevel)


def _count(name: str, value: object, bits: int) -> int:
    if isinstance(value, int | np.integer) and 0 <= int(value) < 2**bits:
        return int(value)
    raise _core.InputError(
        f"{name}: expected a whole number from 0 to 2^{bits} - 1, found {value!r}"
    )


def _as_array(given: ArrayLike, width: int, dimensions: int) -> NDArray[Any]:
    shape = f"(genomes, {width})" if dimensions == 2 else f"({width},)"
    array = host_array(given)
    if dimensions == 2 and array.shape == (0,):
        return np.empty((0, width), np.uint8)
    if array.ndim != dimensions or array.shape[-1] != width:
        raise _core.InputError(f"expected the shape {shape}, found {array.shape}")
    if array.dtype.kind not in "biuf":
        raise _core.InputError(f"expected whole numbers, found the type {array.dtype}")
    return array


def _whole_numbers(array: NDArray[Any]) -> NDArray[np.int64]:
    with np.errstate(invalid="ignore"):
        genes = np.ascontiguousarray(array, np.int64)
    if not np.can_cast(array.dtype, np.int64) and (wrong := np.argwhere(genes != array)).size:
        place = tuple(wrong[0].tolist())
        raise _core.InputError(
            f"at {place}: expected a whole number in range, found {array[place]}"
        )
    return genes
