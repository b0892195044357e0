"""A problem of the user's own."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from operator import index
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arguments import Parameters, is_table, parameters_of
from ._arrays import host_array


@dataclass(frozen=True)
class Permutation:
    """A genome that holds each number from 0 to `size` - 1 once."""

    size: int


@dataclass(frozen=True)
class Bits:
    """A genome of `size` genes, each 0 or 1."""

    size: int


class Integers:
    """A genome with a gene for each of `ranges`.

    Each is a `range`, or `(lowest, highest)` with both ends, or `(lowest, highest, name)`.
    """

    def __init__(self, ranges: Iterable[range | Sequence[Any]]) -> None:
        self.ranges = [_gene_range(number, each) for number, each in enumerate(ranges)]


Encoding = Permutation | Bits | Integers


class Model:
    """A C++ struct, compiled, for `solve` and `Evaluator`.

    Write `Model(file, name, encoding, **members)`, or with the text itself,
    `Model(name, encoding, source=text, **members)`.

    Args:
        name: The name of the struct.
        encoding: A Permutation, Bits or Integers.
        exact: If False, the model may call the whole math library, and back ends may then differ.
        **members: A number, or an array of one or two dimensions, for each member. They are copied.

    Raises:
        InputError: The model does not compile, does not fit its members, or makes a mistake.
        BackendError: There is no C++ compiler.
    """

    def __init__(self, /, *arguments: Any, exact: bool = True, **members: Any) -> None:
        # A keyword is ours only if its value is no number or array, so a member may have any name.
        ours = {
            keyword: members.pop(keyword)
            for keyword in ("file", "source", "name", "encoding")
            if isinstance(members.get(keyword), str | os.PathLike | Encoding)
        }
        missing = [key for key in ("file", "name", "encoding") if key not in ours]
        if "source" in ours and "file" in missing:
            missing.remove("file")
        given = [argument for argument in arguments if argument is not None]
        ours |= zip(missing, given, strict=False)
        if (
            len(given) != len(missing)
            or len(ours) != 3
            or not isinstance(ours["encoding"], Encoding)
        ):
            raise TypeError(
                "expected a file or source=, the struct's name, and a Permutation, Bits or Integers"
            )
        self._file = os.fspath(ours.get("file", "<source>"))
        self._text: bytes = ours["source"].encode() if "source" in ours else _read(self._file)
        self._name: str = ours["name"]
        self._encoding: Encoding = ours["encoding"]
        self._members = {name: _member(name, value) for name, value in members.items()}
        self._exact = bool(exact)
        self._problem = self._compile()
        for message in self._problem.warnings():
            warnings.warn(message, stacklevel=2)

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "_problem"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._problem = self._compile()

    def _compile(self) -> _core.Problem:
        encoding = self._encoding
        if isinstance(encoding, Integers):
            kind, size, ranges = "Integers", 0, [_core.GeneRange(*each) for each in encoding.ranges]
        else:
            kind = "Bits" if isinstance(encoding, Bits) else "Permutation"
            size, ranges = index(encoding.size), []
        source = (self._file, self._text, self._name)
        return _core.compile(*source, kind, size, ranges, self._members, self._exact)

    def _parameters(self, tables: object, options: Mapping[str, object]) -> Parameters:
        """A plan may be a genome here, as well as a table."""
        if tables is not None:
            raise TypeError("a Model has its arrays already, and takes no tables")
        plans = {
            keyword: self._table_of(plan)
            for keyword in ("start_from", "evaluate")
            if (plan := options.get(keyword)) is not None and not is_table(plan)
        }
        return parameters_of({**options, **plans})

    def _table_of(self, genome: object) -> dict[str, list[Any]]:
        values = host_array(genome).ravel().tolist()
        names = [str(number) for number in range(len(values))]
        if isinstance(self._encoding, Integers):
            for number, (_, _, name) in enumerate(self._encoding.ranges[: len(values)]):
                names[number] = name or names[number]
        return {"gene": names, "value": values}


def _read(file: str) -> bytes:
    try:
        return Path(file).read_bytes()
    except OSError as error:
        raise _core.InputError(f"cannot read {file}: {error.strerror}") from error


def _gene_range(number: int, given: range | Sequence[Any]) -> tuple[int, int, str]:
    if isinstance(given, range) and given.step == 1:
        return given.start, given.stop - 1, ""
    if isinstance(given, range) or np.ndim(given) != 1 or len(given) not in (2, 3):
        raise _core.InputError(f"gene {number}: expected (lowest, highest), found {given!r}")
    return index(given[0]), index(given[1]), str(given[2]) if len(given) == 3 else ""


def _member(name: str, value: object) -> NDArray[Any]:
    try:
        array = host_array(value)
    except _core.InputError as error:
        raise _core.InputError(f"{name}: {error}") from None
    if array.dtype.kind not in "biuf" or array.itemsize > 8:
        raise _core.InputError(f"{name}: expected numbers of up to 64 bits, found {array.dtype}")
    if array.ndim > 2:
        raise _core.InputError(f"{name}: expected at most two dimensions, found {array.shape}")
    return array.copy()
