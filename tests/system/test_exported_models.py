"""Other solvers agree with fabevo on the models that it exports."""

import re
import subprocess

import highspy
import pytest
from program import DATA, PATIENCE, ROOT, solve

HUGE = ROOT / "tests/fixtures/exports/mps-huge-costs"


@pytest.mark.parametrize(
    ("job", "sign"),
    [
        (("lattice", DATA / "lattice-ems96", "--budget", "10%"), 1),
        (("lattice", HUGE, "--budget", 40_000_000_000_000), 1),
        (("loading", DATA / "loading-fms1"), -1),
        (("loading", DATA / "loading-fms1", "--objective", "throughput"), -1),
        (("loading", DATA / "loading-tools"), -1),
        (("loading", DATA / "loading-tools", "--overtime", "penalized"), -1),
        (("capacity", DATA / "capacity-kits", "--buy", "max"), 1),
        (("capacity", DATA / "capacity-backend"), -1),
        (("capacity", DATA / "capacity-periods"), -1),
        (("capacity", DATA / "capacity-periods", "--buy", "max"), 1),
    ],
)
def test_highs_and_glpk_find_the_same_optimum(job, sign, tmp_path):
    model = tmp_path / "model.mps"
    ours = solve(*job, "--export-model", model)["objective"]
    divisor = re.search(r"^\* The costs are divided by (.*)\.$", model.read_text(), re.MULTILINE)
    expected = pytest.approx(sign * ours / (float(divisor[1]) if divisor else 1), rel=1e-6)

    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0)
    highs.readModel(str(model))
    highs.run()
    assert highs.getObjectiveValue() == expected

    command = ("glpsol", "--freemps", model, "--mipgap", "1e-7", "--output", tmp_path / "found")
    subprocess.run(command, check=True, capture_output=True, timeout=PATIENCE)
    assert float(re.search(r"cost = (\S+)", (tmp_path / "found").read_text())[1]) == expected
