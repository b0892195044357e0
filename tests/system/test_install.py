"""The .deb and `cmake --install`, used from outside the checkout."""

import os

import pytest
from program import BUILD, ROOT, code_in, run, solve


def tool(*arguments, **options):
    return run(*arguments, program=(), **options).stdout


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    tool("cmake", "--install", BUILD, "--prefix", folder / "staged")
    prefix = (folder / "staged").rename(folder / "moved")
    source = prefix / "share" / "doc" / "fabevo" / "examples"
    tool("cmake", "-GNinja", "-S", source, "-B", folder, f"-DCMAKE_PREFIX_PATH={prefix}")
    tool("cmake", "--build", folder)
    return folder


def test_the_evaluating_example(examples):
    lines = tool(examples / "evaluate", "cpu").splitlines()
    # Two queries read the 1,000 facts, one the 40 machines, and one the total.
    assert "cost 2041: machine ()" in lines
    assert len(lines) == 6
    assert (
        "cannot use cuda"
        in run(
            "cuda", program=(examples / "evaluate",), code=1, env={"CUDA_VISIBLE_DEVICES": ""}
        ).stderr
    )


def test_the_solving_example(examples):
    case = examples / "moved" / "share" / "fabevo" / "data" / "loading-fms1"
    out = tool(examples / "solve", case)
    optimum = solve("loading", case, "--method", "exact")["objective"]
    assert out.startswith("generation 0: ") and f"COF {optimum:.6g}" in out


def test_the_example_of_an_objective_of_ones_own(examples):
    # 6, 16, 8 and 4 tools cost just the budget, and each type then does 2,400.
    assert tool(examples / "own_objective") == "2400 wafers a week from 6 16 8 4\n"


def test_the_manuals_flow_shop(examples, tmp_path):
    model, program = code_in("docs/own-problem.md", "cpp")
    (tmp_path / "flow_shop.hpp").write_text(model)
    (tmp_path / "main.cpp").write_text(program)
    (library,) = (examples / "moved").rglob("libfabevo.so")
    flags = ("-std=c++20", "-I", examples / "moved/include", f"-Wl,-rpath,{library.parent}")
    tool(os.environ.get("CXX", "c++"), *flags, "main.cpp", library, cwd=tmp_path)
    # Johnson's rule: the first machine works for 22 minutes, and the last job then takes 2.
    assert tool(tmp_path / "a.out", cwd=tmp_path) == "24\n"


def test_the_deb_solves_its_own_case(tmp_path):
    tool("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path)
    (package,) = tmp_path.glob("fabevo_*.deb")
    assert "libtbb" in tool("dpkg-deb", "--field", package, "Depends")
    tool("dpkg-deb", "--extract", package, tmp_path)
    usr = tmp_path / "usr"
    result = solve(
        "loading", "share/fabevo/data/loading-fms1", program=(usr / "bin/fabevo",), cwd=usr
    )
    assert result["status"] == "optimal"
    installed = {path.name for path in (usr / "include" / "fabevo").iterdir()}
    assert installed == {path.name for path in (ROOT / "include" / "fabevo").iterdir()}
