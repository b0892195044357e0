"""Python's values as the library's tables and options. The library does all the checking."""

import datetime
import decimal
import numbers
import os
import pathlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, Protocol, runtime_checkable

import numpy as np

from . import _core


@runtime_checkable
class Frame(Protocol):
    """A pandas DataFrame, without the need to import pandas."""

    @property
    def index(self) -> Any: ...
    def reset_index(self) -> Any: ...
    def itertuples(self, index: bool) -> Any: ...


Path = str | os.PathLike[str]
Table = Path | Frame | Mapping[str, Any] | Sequence[Mapping[str, Any]]
Cell = None | bool | int | float | str
Argument = bool | int | float | str | bytes | _core.Table
Parameters = list[tuple[str, Argument]]

# These options take NAME=VALUE, and so a dict for one is not a table.
RENAMINGS = ("column", "sheet")


def cell_of(value: object) -> Cell:
    if isinstance(value, np.floating):
        return float(str(value))  # So that a float32 0.1 is 0.1.
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[us]")
    if isinstance(value, np.timedelta64):
        value = value.astype("timedelta64[us]")
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, bool | float | str):
        return value
    if type(value).__name__ in ("NAType", "NaTType"):
        return None
    if isinstance(value, int) and abs(value) < 2**63:
        return value
    if isinstance(value, decimal.Decimal):
        return float(value)
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        value = value.date()
    return str(value)


def is_rows(value: object) -> bool:
    return isinstance(value, list | tuple) and all(isinstance(row, Mapping) for row in value)


def is_table(value: object) -> bool:
    return isinstance(value, str | os.PathLike | Frame | Mapping) or is_rows(value)


def title_of(label: object) -> str:
    """A column's title, with the levels of a header in several rows joined."""
    levels = label if isinstance(label, tuple) else (label,)
    cells = [cell_of(level) for level in levels]
    return " ".join(str(cell) for cell in cells if cell not in (None, ""))


def cells_of(column: Any) -> Iterable[object]:
    """Iterating a pandas column would widen a float32 0.1 to 0.10000000149."""
    dtype = column.cat.categories.dtype if hasattr(column, "cat") else column.dtype
    if dtype.kind == "f":
        return list(column.to_numpy(getattr(dtype, "numpy_dtype", dtype), na_value=np.nan))
    return list(column)


def columns_of(frame: Any) -> tuple[list[object], list[Iterable[object]]]:
    """The titles and columns of a frame, after those levels of its index that say something."""
    labels = list(frame.columns)
    if frame.columns.nlevels > 1:
        # A level that is the same all along, as pivot_table makes, tells no column apart.
        levels = [level for level in zip(*labels, strict=True) if len(set(level)) > 1]
        labels = list(zip(*levels, strict=True)) or labels
    titles: list[object] = []
    columns = []
    for level, name in enumerate(frame.index.names):
        values = frame.index.get_level_values(level)
        if name not in labels and (name is not None or values.dtype.kind not in "iu"):
            titles.append(name)
            columns.append(cells_of(values))
    columns += [cells_of(frame.iloc[:, place]) for place in range(len(labels))]
    return titles + labels, columns


def table_of(name: str, table: Any) -> bytes | _core.Table:
    header: Iterable[object]
    rows: Iterable[Iterable[object]]
    if isinstance(table, str | os.PathLike):
        return os.fsencode(table)
    if isinstance(table, Frame):
        header, columns = columns_of(table)
        rows = zip(*columns, strict=True)
    elif isinstance(table, Mapping):
        require_columns(name, table)
        columns = [cells_of(each) if hasattr(each, "iloc") else each for each in table.values()]
        header, rows = table, zip(*columns, strict=True)
    elif is_rows(table):
        header = dict.fromkeys(column for row in table for column in row)
        rows = ([row.get(column) for column in header] for row in table)
    else:
        raise TypeError(
            f"the {name} table: expected a path, a DataFrame, a dict of columns or a list of "
            f"dicts, found {type(table).__name__}"
        )
    return _core.Table(list(map(title_of, header)), [list(map(cell_of, row)) for row in rows])


def require_columns(name: str, table: Mapping[str, Any]) -> None:
    for column, cells in table.items():
        if isinstance(cells, str | Mapping) or not hasattr(cells, "__len__"):
            raise TypeError(f"the {name} table, column {column!r}: expected a list of cells")
    lengths = {column: len(cells) for column, cells in table.items()}
    if len(set(lengths.values())) > 1:
        raise _core.InputError(f"the {name} table: its columns differ in length: {lengths}")


def arguments_of(name: str, value: object) -> Iterator[Argument]:
    """None leaves an option out, and a list repeats it."""
    if isinstance(value, Mapping) and name in RENAMINGS:
        yield from (f"{ours}={theirs}" for ours, theirs in value.items())
    elif isinstance(value, list | tuple) and not (value and is_rows(value)):
        for item in value:
            yield from arguments_of(name, item)
    elif isinstance(value, str | numbers.Number | np.generic):
        cell = cell_of(value)
        yield "" if cell is None else cell
    elif is_table(value):
        yield table_of(name, value)
    elif value is not None:
        raise TypeError(f"{name}: an option cannot be a {type(value).__name__}")


def parameters_of(options: Mapping[str, object]) -> Parameters:
    names = {keyword.replace("_", "-"): value for keyword, value in options.items()}
    return [(name, each) for name, value in names.items() for each in arguments_of(name, value)]


class Inputs(NamedTuple):
    """All that loading one of the five problems takes. It can be pickled."""

    problem: str
    path: bytes
    parameters: Parameters

    def load(self) -> _core.Problem:
        return _core.Problem(*self)

    def with_absolute_paths(self) -> "Inputs":
        """The same, for a process that has another working folder."""

        def absolute(path: Argument) -> Any:
            if not isinstance(path, str | bytes) or not path:
                return path
            return os.fsencode(pathlib.Path(os.fsdecode(path)).absolute())

        tables = _core.table_names(self.problem)
        parameters = [
            (name, absolute(value) if name in tables else value) for name, value in self.parameters
        ]
        return Inputs(self.problem, absolute(self.path), parameters)


def inputs_of(problem: str, tables: Table | None, options: Mapping[str, object]) -> Inputs:
    if tables is None:
        raise TypeError(f"the {problem} problem needs its tables")
    path = b""
    named: Mapping[str, Any] = {}
    if isinstance(tables, str | os.PathLike):
        path = os.fsencode(tables)
    elif isinstance(tables, Mapping) and any(map(is_table, tables.values())):
        named = tables
    else:
        named = {_core.table_names(problem)[0]: tables}
    parameters: Parameters = [(name, table_of(name, table)) for name, table in named.items()]
    return Inputs(problem, path, parameters + parameters_of(options))
