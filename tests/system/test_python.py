"""The installed wheel, which scripts/test builds without any of the optional libraries."""

import io
import os
import signal
import sys
import threading
from pathlib import Path

import fabevo
import numpy as np
import pandas as pd
import pytest
from program import DATA, PATIENCE, ROOT, answer, run, solve
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.operators.crossover.ux import UniformCrossover
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.sampling.rnd import BinaryRandomSampling
from pymoo.optimize import minimize

COMMAND = (Path(sys.executable).parent / "fabevo",)
VIEWS = {"view": ["b", "a+b", "()", "a"], "rows": [30, 100, 1, 20]}
ENDLESS = {"method": "ccga", "generations": 2_000_000_000}


def test_the_portable_path_gives_the_references_bits():
    assert "built without Highway" in run("devices", program=COMMAND).stdout
    assert "portable" in run("selftest", program=COMMAND).stdout


def test_the_command_solves_and_says_what_the_build_lacks(tmp_path):
    def refusal(*arguments, code=2, **options):
        return run(*arguments, program=COMMAND, code=code, cwd=tmp_path, **options).stderr

    job = ("loading", DATA / "loading-fms1")
    assert answer(solve(*job, program=COMMAND, cwd=tmp_path)) == answer(solve(*job))
    assert run("--version", program=COMMAND).stdout.splitlines() == [
        f"fabevo {fabevo.__version__}",
        "back ends: reference, cpu",
        *(f"{part}: no" for part in ("MPI", "libpq", "libpg_query", "libxlsxwriter")),
    ]
    (tmp_path / "facts.csv").write_text("a\n1\n")
    (tmp_path / "log.sql").write_text("SELECT count(*) FROM f")
    cube = ("--dimensions", "a", "--table", "f", "--out", "cube")
    assert "without libpq" in refusal("measure", f"postgresql:///x?host={tmp_path}", *cube)
    assert "without libpg_query" in refusal("measure", "facts.csv", "--queries", "log.sql", *cube)
    assert "1 row" in run("measure", "facts.csv", *cube, program=COMMAND, cwd=tmp_path).stdout
    assert "without libxlsxwriter" in refusal(*job, "--out", "plan.xlsx")
    launched = {"OMPI_COMM_WORLD_SIZE": "2", "OMPI_COMM_WORLD_RANK": "0"}
    assert "without MPI" in refusal(*job, "--islands", 2, env=launched)
    with pytest.raises(fabevo.BackendError, match="without CUDA"):
        fabevo.solve(*job, backend="cuda")


def test_paths_frames_and_columns_give_the_programs_result():
    case = DATA / "capacity-backend"
    expected = answer(
        solve("capacity", case, "--scenario", 1, "--method", "ga", "--generations", 3)
    )
    frames = {path.stem: pd.read_csv(path) for path in case.glob("*.csv")}
    for tables in (
        case,
        str(case),
        frames,
        {name: frame.to_dict("list") for name, frame in frames.items()},
        {name: frame.to_dict("records") for name, frame in frames.items()},
        {
            **frames,
            "machines": frames["machines"].set_index("machine"),
            "routes": case / "routes.csv",
        },
    ):
        result = fabevo.solve("capacity", tables, scenario=1, method="ga", generations=np.int64(3))
        assert answer(result) == expected


def test_options_of_every_form(tmp_path):
    best = fabevo.solve("lattice", VIEWS, budget=50, cover_dimensions=True, seed=None, out=tmp_path)
    assert best["objective"] == 100 + 20 + 30 + 20
    assert list(pd.read_csv(tmp_path / "views.csv")["view"]) == ["b", "a"]
    assert fabevo.solve("lattice", VIEWS, evaluate=best["plan"]["views"])["objective"] == 170
    renamed = pd.DataFrame(VIEWS).rename(columns={"rows": "size"})
    kept = fabevo.solve("lattice", renamed, budget="33%", keep=["()", "b"], column={"rows": "size"})
    assert kept["objective"] == 100 + 100 + 30 + 1


def test_missing_cells_and_dates_read_as_in_a_file():
    table = pd.DataFrame(VIEWS).assign(frequency=pd.array([2, None, 1, 1], dtype="Int64"))
    with pytest.warns(UserWarning, match="were taken as 1") as caught:
        assert fabevo.solve("lattice", table, budget=0)["objective"] == 500
    assert caught[0].filename == __file__
    text = "product,period,demand\nA,2024-01-01,9000\nA,2024-02-01,100\nB,2024-02-01,7000\n"
    plain, dated = (pd.read_csv(io.StringIO(text), parse_dates=dates) for dates in ([], ["period"]))
    with pytest.warns(UserWarning, match="the periods are months"):
        assert answer(fabevo.solve("grouping", dated)) == answer(fabevo.solve("grouping", plain))


@pytest.mark.parametrize("dtype", ["float32", "Float32", "category"])
def test_a_float32_is_the_number_that_it_shows(dtype):
    frame = pd.DataFrame({"view": ["a"], "rows": [10], "frequency": np.float32([0.1])})
    frame = frame.astype({"frequency": dtype})
    for table in (frame, dict(frame.items())):
        assert fabevo.solve("lattice", table, budget=10)["objective"] == 1


def test_a_frames_index_and_levels_are_read():
    long = pd.DataFrame({"product": ["A", "B"], "period": "W1", "demand": 5000})
    long = pd.concat([long, long.assign(period="W2")])
    wide = long.pivot(index="product", columns="period", values="demand")
    for frame in (
        long.set_index("product", drop=False),
        long.set_index(["product", "period"]),
        wide.rename_axis(None),
        long.pivot_table(index="product", columns="period", values=["demand"]),
    ):
        result = fabevo.solve("grouping", frame)
        assert [row["product"] for row in result["plan"]["products"]] == ["A", "B"]
        assert (result["objective"], result["metrics"]["periods"]) == (2, 2)
        assert result["warnings"] == []


def test_the_planning_options_take_frames_and_booleans():
    periods = {path.stem: pd.read_csv(path) for path in (DATA / "capacity-periods").glob("*.csv")}
    bought = fabevo.solve("capacity", periods, buy="max")
    scored = fabevo.solve("capacity", periods, buy="max", evaluate=bought["plan"]["purchases"])
    assert bought["objective"] == scored["objective"] == 2150
    parts = pd.read_csv(DATA / "loading-slow/parts.csv").assign(required=True, value=7)
    plant = fabevo.solve("loading", DATA / "loading-slow", parts=parts, objective="throughput")
    assert plant["objective"] == 7
    tables = {
        "demand": {"product": ["A", "B"], "W1": [0, 10_000], "W2": [10_000, 0]},
        "rules": [{"product": "A", "other": "B", "rule": "apart"}],
    }
    assert fabevo.solve("grouping", tables, service_level=0.95)["objective"] == 6
    rush = fabevo.solve("similarity", DATA / "similarity-lots", rush="RUSH", compare="per-lot")
    assert rush["objective"] == 1


def test_a_timedelta_is_read_in_the_columns_unit():
    tables = {
        "routes": [{"product": "P", "operation": 1, "machine": "M", "uph": 10}],
        "machines": pd.DataFrame({"machine": ["M"], "count": 1, "hours": pd.Timedelta("5 days")}),
        "demand": [{"product": "P", "min": 0, "max": 5000}],
    }
    assert fabevo.solve("capacity", tables)["objective"] == pytest.approx(1200)


@pytest.mark.parametrize(
    ("tables", "options", "message"),
    [
        ({"view": ["a"], "rows": ["many"]}, {}, "the views table, row 1, column 'rows'"),
        ({"view": ["a", "b"], "rows": [1]}, {}, "differ in length"),
        ({"veiws": VIEWS}, {}, "did you mean 'views'"),
        (VIEWS, {"time_limt": 1}, "did you mean 'time-limit'"),
        (VIEWS, {"population": 1}, "--population: expected"),
        (VIEWS, {"seed": [1, 2]}, "takes one value"),
    ],
)
def test_bad_input_is_a_value_error(tables, options, message):
    with pytest.raises(ValueError, match=message):
        fabevo.solve("lattice", tables, budget=1, **options)


def test_the_evaluator_takes_any_array_of_whole_numbers():
    evaluator = fabevo.Evaluator("lattice", VIEWS, budget=50, backend="reference")
    assert (evaluator.names, evaluator.backend) == (VIEWS["view"], "reference")
    population = np.array([[0, 0, 0, 0], [1, 0, 0, 0], [1, 0, 1, 1]])
    for form in (
        population.tolist(),
        np.asfortranarray(population),
        *(population.astype(kind) for kind in (bool, float, np.uint64)),
    ):
        objective, violation = evaluator.evaluate(form)
        assert (list(objective), list(violation > 0)) == ([400, 260, 151], [False, False, True])
    assert evaluator.plan(population[1])["plan"]["views"][0]["view"] == "b"


@pytest.mark.parametrize(
    "population",
    [
        [0, 0, 0, 0],
        [[0, 0], [0, 0]],
        [[0, 0, 0, 0], [0]],
        [["0"] * 4],
        *([[0, 0, 0, gene]] for gene in (2, -1, 0.5, np.nan, np.inf, 2**32, 2**64 - 1, 2**70)),
    ],
)
def test_the_evaluator_refuses_a_wrong_shape_or_gene(population):
    with pytest.raises(fabevo.InputError, match="expected"):
        fabevo.Evaluator("lattice", VIEWS, budget=50).evaluate(population)


def test_the_evaluator_takes_packed_bits_and_bytes():
    evaluator = fabevo.Evaluator("lattice", VIEWS, budget=50)
    population = np.array([[0, 0, 0, 0], [1, 0, 0, 0], [1, 0, 1, 1]], bool)
    for scores in (
        evaluator.evaluate_packed(np.packbits(population, axis=1)),
        evaluator.evaluate(population.astype(np.int8)),
        evaluator.evaluate(np.asfortranarray(population, np.uint8)),
    ):
        assert list(scores.objective) == [400, 260, 151]
    with pytest.raises(fabevo.InputError, match="found -1"):
        evaluator.evaluate(-population.astype(np.int8))
    with pytest.raises(fabevo.InputError, match="genome 1: .*highest bit"):
        evaluator.evaluate_packed(np.packbits(population, axis=1, bitorder="little"))
    with pytest.raises(fabevo.InputError, match="uint8"):
        evaluator.evaluate_packed([[0]])


def test_the_evaluator_counts_moves_from_todays_groups():
    demand = {"product": ["A", "B", "C"], "W1": [1000, 1000, 1000]}
    current = {"product": ["A", "B", "C"], "group": ["North", "South", "West"]}
    evaluator = fabevo.Evaluator("grouping", {"demand": demand, "current": current}, max_moves=1)
    # Each group needs one tool, and the first three labels are the three lines.
    objective, violation = evaluator.evaluate([[0, 1, 2], [0, 0, 2], [0, 0, 0], [1, 2, 0]])
    assert (list(objective), list(violation)) == ([3, 2, 1, 3], [0, 0, 1, 2])
    assert list(evaluator.improve([[0, 1, 2], [0, 0, 0]]).objective) == [2, 2]
    moves = evaluator.plan([0, 0, 2])["plan"]["moves"]
    assert moves == [{"product": "B", "from": "South", "to": "North"}]


def test_improve_returns_new_genomes():
    evaluator = fabevo.Evaluator("lattice", VIEWS, budget=51)
    population = np.array([[1, 1, 1, 1], [0, 0, 0, 0]])
    # b, () and a just fit, and only a+b then reads the facts.
    improved = evaluator.improve(population, seed=np.int64(7))
    assert improved.population.tolist() == [[1, 0, 1, 1]] * 2
    assert (list(improved.objective), list(improved.violation)) == ([151, 151], [0, 0])
    assert population.tolist() == [[1, 1, 1, 1], [0, 0, 0, 0]]
    assert list(evaluator.improve(population, trials=0).objective) == [151, 400]
    with pytest.raises(fabevo.InputError, match="trials"):
        evaluator.improve(population, trials=-1)


def test_the_example_of_pymoo_with_repair_beats_greedy():
    case = DATA / "lattice-ems96"
    out = run(ROOT / "examples/pymoo_repair.py", case, "5%", program=(sys.executable,)).stdout
    greedy = fabevo.solve("lattice", case, budget="5%", method="greedy")["objective"]
    assert out.startswith("feasible: ") and int(out.split()[-1]) < greedy


def test_pymoo_runs_on_the_kernels():
    case = ("lattice", DATA / "lattice-ems96")
    evaluator = fabevo.Evaluator(*case, budget="30%")

    class Views(Problem):
        def __init__(self):
            super().__init__(n_var=len(evaluator.names), n_ieq_constr=1, xl=0, xu=1, vtype=bool)
            self.evaluator = evaluator

        def _evaluate(self, x, out, *args, **kwargs):
            out["F"], out["G"] = self.evaluator.evaluate(x)

    operators = {"crossover": UniformCrossover(), "mutation": BitflipMutation()}
    algorithm = GA(pop_size=60, sampling=BinaryRandomSampling(), **operators)
    found = minimize(Views(), algorithm, ("n_gen", 80), seed=1, save_history=True)
    plan = evaluator.plan(found.X)
    optimum = fabevo.solve(*case, budget="30%", method="exact")["objective"]
    assert (plan["status"], plan["objective"]) == ("feasible", found.F[0])
    assert optimum <= found.F[0] < 1.1 * optimum


@pytest.fixture
def ctrl_c_raises():
    """A shell starts a job in the background with SIGINT ignored, and Python then leaves it so."""
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, earlier)


@pytest.mark.usefixtures("ctrl_c_raises")
def test_ctrl_c_gives_the_best_plan_so_far_and_other_threads_run_meanwhile(tmp_path):
    # There is no callback, so this thread can see the file only if the search lets go of the GIL.
    def interrupt():
        while not (tmp_path / "state").exists():
            threading.Event().wait(0.01)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    saving = {"checkpoint": tmp_path / "state", "checkpoint_every": 0.05}
    with pytest.raises(fabevo.Interrupted) as caught:
        fabevo.solve("loading", DATA / "loading-30", time_limit=PATIENCE, **saving, **ENDLESS)
    assert caught.value.result["status"] == "feasible"


def test_progress_is_reported_and_may_raise():
    seen = []

    def watch(progress):
        seen.append(progress.generation)
        if progress.generation == 2:
            raise LookupError

    with pytest.raises(LookupError):
        fabevo.solve("loading", DATA / "loading-30", on_progress=watch, **ENDLESS)
    assert seen == [0, 1, 2]


def test_progress_names_the_phase():
    seen = []
    options = {"method": "ga", "generations": 0}
    fabevo.solve("loading", DATA / "loading-30", on_progress=seen.append, **options)
    assert [progress.phase for progress in seen] == ["memetic search"]
