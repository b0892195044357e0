"""mip_peer.py highs|cp-sat FILE.mps SEED SECONDS: prints the least cost found, or nan.

Each solver needs a process to itself, since both packages bring a copy of HiGHS. The time to read
the file is not counted.
"""

import math
import sys


def highs(path: str, seed: int, seconds: float) -> float:
    import highspy

    solver = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "random_seed": seed, "mip_rel_gap": 0.0}
    for name, value in options.items():
        solver.setOptionValue(name, value)
    solver.readModel(path)
    solver.setOptionValue("time_limit", solver.getRunTime() + seconds)
    solver.run()
    info = solver.getInfo()
    feasible = info.primal_solution_status == highspy.kSolutionStatusFeasible
    return float(info.objective_function_value) if feasible else math.nan


def cp_sat(path: str, seed: int, seconds: float) -> float:
    from ortools.linear_solver.python import model_builder

    model = model_builder.Model()
    model.import_from_mps_file(path)
    solver = model_builder.Solver("sat")
    solver.set_time_limit_in_seconds(seconds)
    # Its portfolio of eight workers does better than one, even on one core.
    solver.set_solver_specific_parameters(f"num_workers:8 random_seed:{seed}")
    found = solver.solve(model).name in ("OPTIMAL", "FEASIBLE")
    return float(solver.objective_value) if found else math.nan


if __name__ == "__main__":
    name, path, seed, seconds = sys.argv[1:]
    print({"highs": highs, "cp-sat": cp_sat}[name](path, int(seed), float(seconds)))
