"""Runs a peer on an exported model, and prints the least cost found, or nan.

    mip_peer.py highs|cp-sat FILE.mps SEED SECONDS
    mip_peer.py start FILE.mps COLUMN...
    mip_peer.py prove FILE.mps SECONDS

`prove` runs HiGHS to its end, and also prints the seconds that it took.

`start` sets those whole-number columns to 1 and the others to 0, solves for the rest, and saves
that beside the file. Both peers then start from it.

Each solver needs a process to itself, since both packages bring a copy of HiGHS. The time to read
the file and to make the start is not counted.
"""

import json
import math
import re
import sys
import time
from pathlib import Path
from typing import Any


def start_file(path: str) -> Path:
    return Path(path).with_suffix(".start.json")


def read_start(path: str) -> dict[str, float]:
    saved = start_file(path)
    return dict(json.loads(saved.read_text())) if saved.exists() else {}


def load_highs(path: str, seed: int) -> Any:
    import highspy

    solver = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "random_seed": seed, "mip_rel_gap": 0.0}
    for name, value in options.items():
        solver.setOptionValue(name, value)
    solver.readModel(path)
    return solver


def cost_found(solver: Any) -> float:
    import highspy

    info = solver.getInfo()
    feasible = info.primal_solution_status == highspy.kSolutionStatusFeasible
    return float(info.objective_function_value) if feasible else math.nan


def save_start(path: str, ones: set[str]) -> float:
    import highspy

    solver = load_highs(path, 1)
    model = solver.getLp()
    names = list(model.col_names_)
    keys = [re.sub(r"^view\d+_", "", name) for name in names]
    if unknown := ones - set(keys):
        sys.exit(f"{path} has no column {min(unknown)}")
    for column, (name, kind) in enumerate(zip(keys, model.integrality_, strict=True)):
        if kind == highspy.HighsVarType.kInteger:
            solver.changeColBounds(column, float(name in ones), float(name in ones))
    solver.run()
    values = dict(zip(names, solver.getSolution().col_value, strict=True))
    start_file(path).write_text(json.dumps(values))
    return cost_found(solver)


def highs(path: str, seed: int, seconds: float) -> float:
    solver = load_highs(path, seed)
    if start := read_start(path):
        solution = solver.getSolution()
        solution.col_value = list(start.values())
        solver.setSolution(solution)
    solver.setOptionValue("time_limit", solver.getRunTime() + seconds)
    solver.run()
    return cost_found(solver)


def prove(path: str, seconds: float) -> tuple[float, float]:
    solver = load_highs(path, 1)
    # On our large linear programs, its interior point method is far quicker than its default.
    if not solver.getLp().integrality_:
        solver.setOptionValue("solver", "ipm")
    solver.setOptionValue("time_limit", solver.getRunTime() + seconds)
    start = time.perf_counter()
    solver.run()
    return cost_found(solver), time.perf_counter() - start


def cp_sat(path: str, seed: int, seconds: float) -> float:
    from ortools.linear_solver.python import model_builder

    model = model_builder.Model()
    model.import_from_mps_file(path)
    if start := read_start(path):
        for column in range(model.num_variables):
            variable = model.var_from_index(column)
            model.add_hint(variable, start[variable.name])
    solver = model_builder.Solver("sat")
    solver.set_time_limit_in_seconds(seconds)
    # Its portfolio of eight workers does better than one, even on one core.
    solver.set_solver_specific_parameters(f"num_workers:8 random_seed:{seed}")
    found = solver.solve(model).name in ("OPTIMAL", "FEASIBLE")
    return float(solver.objective_value) if found else math.nan


if __name__ == "__main__":
    name, path, *rest = sys.argv[1:]
    if name == "start":
        print(save_start(path, set(rest)))
    elif name == "prove":
        print(*prove(path, float(rest[0])))
    else:
        print({"highs": highs, "cp-sat": cp_sat}[name](path, int(rest[0]), float(rest[1])))
