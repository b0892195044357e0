"""Users' models, and the Evaluator under other people's algorithms, in the installed wheel."""

import pickle
import shutil
import subprocess
import sys

import fabevo
import numpy as np
import pytest
from program import DATA, PATIENCE, ROOT, code_in

SPREAD = """struct Spread {
  fabevo::Array<double> wanted;
  int source;
  double evaluate(auto x) const {
    double cost = source;
    for (int i = 0; i < x.size(); ++i) cost += abs(x[i] - wanted[i]);
    return cost;
  }
};"""


def test_two_processes_run_the_manuals_flow_shop_on_a_cold_cache(tmp_path, monkeypatch):
    model = code_in("docs/own-problem.md", "cpp")[0]
    assert model in code_in("README.md", "cpp")
    assert model in (ROOT / "examples/models/flow_shop.hpp").read_text()
    (tmp_path / "flow_shop.hpp").write_text(model)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    words = [sys.executable, "-W", "error", "-c", *code_in("docs/own-problem.md", "python")]
    jobs = [subprocess.Popen(words, cwd=tmp_path, stdout=subprocess.PIPE) for _ in range(2)]
    assert [job.communicate(timeout=PATIENCE)[0] for job in jobs] == [b"24\n", b"24\n"]


def test_a_model_copies_its_members_and_takes_plans_back(tmp_path):
    (tmp_path / "spread.hpp").write_text(SPREAD)
    wanted = np.array([-4.25, 0, 9])[::2]
    encoding = fabevo.Integers([(-5, 5, "first"), range(8)])
    model = fabevo.Model(tmp_path / "spread.hpp", "Spread", encoding, wanted=wanted, source=10)
    wanted[:] = 0
    best = fabevo.solve(model, target=12.25, islands=2, out=tmp_path / "out")
    genes = [{"gene": "first", "value": -4}, {"gene": 1, "value": 7}]
    assert (best["status"], best["objective"], best["plan"]["genes"]) == ("feasible", 12.25, genes)
    for plan in (genes, [-4, 7], np.array([-4, 7]), tmp_path / "out"):
        assert fabevo.solve(model, start_from=plan, time_limit=1e-9)["objective"] == 12.25
    kernels = pickle.loads(pickle.dumps(fabevo.Evaluator(model, backend="cpu")))
    assert list(kernels.evaluate([[0, 0], [-4, 7]]).objective) == [23.25, 12.25]
    assert kernels.improve([[0, 0]], trials=5000).population.tolist() == [[-4, 7]]
    assert kernels.plan([-4, 7])["plan"]["genes"] == genes


def test_a_model_may_be_text_and_says_what_is_wrong():
    source = SPREAD.replace("int source;", "int source = 0;")
    bits = fabevo.Bits(2)
    model = fabevo.Model(source=source, name="Spread", encoding=bits, wanted=[True, False])
    assert fabevo.solve(model)["objective"] == 0
    for wanted, message in [
        ([1], r"wanted\[1\] is out of range: wanted has 1 numbers"),
        (["a", "b"], "wanted: expected numbers"),
        (np.zeros((1, 1, 2)), "at most two dimensions"),
    ]:
        with pytest.raises(fabevo.InputError, match=message):
            fabevo.Model("Spread", bits, source=source, wanted=wanted)
    with pytest.raises(fabevo.InputError, match="gene '1' has no value"):
        fabevo.solve(model, start_from=[1])
    with pytest.raises(TypeError, match="expected a file or source="):
        fabevo.Model("Spread", bits)


@pytest.mark.parametrize(
    ("problem", "case", "options"),
    [
        ("lattice", "lattice-ems96", {"budget": "30%"}),
        ("loading", "loading-fms1", {}),
        ("capacity", "capacity-backend", {"scenario": 1}),
        ("grouping", "grouping-14", {"objective": "sse"}),
        ("similarity", "similarity-24", {"batch_size": 5}),
    ],
)
def test_the_manuals_pymoo_recipe_goes_the_right_way(problem, case, options):
    (recipe,) = (code for code in code_in("docs/library.md", "python") if "pymoo" in code)
    ours = f"fabevo.Evaluator({problem!r}, {str(DATA / case)!r}, **{options!r})"
    names = {}
    exec(
        recipe.replace('fabevo.Evaluator("loading", "data/loading-fms1", backend="auto")', ours),
        names,
    )
    assert (names["plan"]["problem"], names["plan"]["status"]) == (problem, "feasible")
    optimum = fabevo.solve(problem, DATA / case, **options)["objective"]
    kernels = names["kernels"]
    sign = -1 if problem in ("loading", "capacity", "similarity") else 1
    shape = (50, len(kernels.names))
    drawn = np.random.default_rng(1).integers(kernels.lowest, kernels.highest + 1, shape)
    repaired = kernels.improve(drawn, trials=0)
    typical = np.median(repaired.objective[repaired.violation == 0])
    assert sign * optimum - 1e-6 <= sign * names["plan"]["objective"] < sign * typical


def test_an_evaluator_is_pickled_with_its_tables_or_their_paths(tmp_path, monkeypatch):
    views = {"view": ["a", "a+b"], "rows": [20, 100], "frequency": [0.5, 1.0]}
    again = pickle.loads(pickle.dumps(fabevo.Evaluator("lattice", views, budget=50)))
    assert list(again.evaluate([[0, 0], [1, 0]]).objective) == [150, 110]

    shutil.copytree(DATA / "grouping-14", tmp_path / "case")
    monkeypatch.chdir(tmp_path)
    kernels = fabevo.Evaluator("grouping", "case", demand="case/demand.csv", threads=1)
    saved = pickle.dumps(kernels)
    monkeypatch.chdir(ROOT)
    assert pickle.loads(saved).evaluate([[0] * 14]) == kernels.evaluate([[0] * 14])
    demand = tmp_path / "case/demand.csv"
    demand.write_text(demand.read_text().rstrip() + "0\n")
    with pytest.raises(fabevo.InputError, match="the demand table has changed"):
        pickle.loads(saved)


class Tensor:
    """An array that offers DLPack alone, and says that it is on this type of device."""

    def __init__(self, array, device):
        self.array, self.device = array, device

    def __dlpack__(self, **options):
        return self.array.__dlpack__(**options)

    def __dlpack_device__(self):
        return self.device, 0


def test_an_evaluator_takes_an_empty_batch_and_host_arrays_by_dlpack():
    kernels = fabevo.Evaluator("lattice", {"view": ["a", "a+b"], "rows": [20, 100]}, budget=50)
    for call in (kernels.evaluate, kernels.evaluate_packed, kernels.improve):
        assert all(len(part) == 0 for part in call([]))
    population = np.array([[0, 0], [1, 0]])
    assert list(kernels.evaluate(Tensor(population, device=1)).objective) == [200, 120]
    with pytest.raises(fabevo.InputError, match="copy it to the host first"):
        kernels.evaluate(Tensor(population, device=2))
