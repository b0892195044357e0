from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

class Error(Exception): ...
class InputError(Error, ValueError): ...
class BackendError(Error): ...

class Flag:
    def set(self) -> None: ...

class Table:
    def __init__(
        self, columns: Sequence[str], rows: Sequence[Sequence[None | bool | int | float | str]], /
    ) -> None: ...

class Progress:
    generation: int
    seconds: float
    objective: float | None
    bound: float | None
    seconds_left: float | None
    phase: str

class Result:
    def json(self) -> str: ...
    def warnings(self) -> list[str]: ...

class Problem:
    def __init__(
        self,
        kind: str,
        path: bytes,
        parameters: Sequence[tuple[str, bool | int | float | str | bytes | Table]],
        /,
    ) -> None: ...
    def warnings(self) -> list[str]: ...
    def solve(
        self, on_progress: Callable[[Progress], object] | None, interrupt: Flag, /
    ) -> Result: ...

class GeneRange:
    lowest: int
    highest: int
    name: str

class Evaluator:
    def __init__(self, problem: Problem, /) -> None: ...
    def genes(self) -> list[GeneRange]: ...
    def maximized(self) -> bool: ...
    def backend(self) -> str: ...
    def evaluate(
        self, genomes: NDArray[np.int64], interrupt: Flag, /
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]: ...
    def evaluate_bytes(
        self, genomes: NDArray[np.uint8], interrupt: Flag, /
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]: ...
    def evaluate_packed(
        self, genomes: NDArray[np.uint8], interrupt: Flag, /
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]: ...
    def improve(
        self, genomes: NDArray[np.int64], seed: int, trials: int | None, interrupt: Flag, /
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]: ...
    def plan(self, genome: NDArray[np.int64], /) -> Result: ...

def first_table(kind: str, /) -> str: ...
