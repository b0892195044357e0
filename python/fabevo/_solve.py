import json
import warnings
from collections.abc import Callable
from typing import Any, NoReturn

from . import _core
from ._arguments import Table, inputs_of
from ._model import Model
from ._waiting import interruptibly


class Interrupted(KeyboardInterrupt):
    """Ctrl-C in a search. `result` has the best plan so far."""

    def __init__(self, result: dict[str, Any]) -> None:
        super().__init__("the best plan so far is in this exception's `result`")
        self.result = result


def to_dict(result: _core.Result) -> dict[str, Any]:
    parsed: dict[str, Any] = json.loads(result.json())
    return parsed


def solve(
    problem: str | Model,
    tables: Table | None = None,
    *,
    on_progress: Callable[[_core.Progress], object] | None = None,
    **options: object,
) -> dict[str, Any]:
    """Solves a problem, and returns what `fabevo PROBLEM --format json` prints.

    The tables of the answer are under "plan", each a list of rows that `pandas.DataFrame` takes.

    Args:
        problem: "lattice", "loading", "capacity", "grouping" or "similarity"; or a Model, which
            takes no tables.
        tables: The path of a folder, a workbook or a file; or a dict of tables by name; or the
            problem's first table alone. A table is a path, a DataFrame, a dict of columns or a
            list of dicts.
        on_progress: Called after each generation, on another thread.
        **options: The program's, with _ for -, as in `budget="30%", time_limit=5`.

    Raises:
        InputError: A table or an option is wrong.
        BackendError: The back end that was asked for is missing.
        Interrupted: On Ctrl-C, with the best plan so far.
    """

    def keep(partial: _core.Result) -> NoReturn:
        raise Interrupted(to_dict(partial)) from None

    if isinstance(problem, Model):
        loaded, parameters = problem._problem, problem._parameters(tables, options)
    else:
        loaded, parameters = inputs_of(problem, tables, options).load(), []
        for message in loaded.warnings():
            warnings.warn(message, stacklevel=2)
    result = interruptibly(lambda flag: loaded.solve(parameters, on_progress, flag), keep)
    for message in result.warnings():
        warnings.warn(message, stacklevel=2)
    return to_dict(result)
