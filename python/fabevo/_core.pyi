from collections.abc import Callable, Mapping, Sequence
from typing import Any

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

_Parameters = Sequence[tuple[str, bool | int | float | str | bytes | Table]]

class Problem:
    def __init__(self, kind: str, path: bytes, parameters: _Parameters, /) -> None: ...
    def warnings(self) -> list[str]: ...
    def digests(self) -> dict[str, int]: ...
    def solve(
        self,
        parameters: _Parameters,
        on_progress: Callable[[Progress], object] | None,
        interrupt: Flag,
        /,
    ) -> Result: ...

class GeneRange:
    lowest: int
    highest: int
    name: str
    def __init__(self, lowest: int, highest: int, name: str, /) -> None: ...

class Evaluator:
    def __init__(self, problem: Problem, parameters: _Parameters, /) -> None: ...
    def genes(self) -> list[GeneRange]: ...
    def maximized(self) -> bool: ...
    def backend(self) -> str: ...
    def take_warnings(self) -> list[str]: ...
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

def table_names(kind: str, /) -> list[str]: ...
def compile(
    file: str,
    text: bytes,
    name: str,
    encoding: str,
    size: int,
    ranges: Sequence[GeneRange],
    members: Mapping[str, NDArray[Any]],
    exact: bool,
    /,
) -> Problem: ...
