"""The commands that the manual prints, and the notebook's cells."""

import json
import os
import re
import subprocess
import sys
import zipfile

import cluster
import pytest
from program import BUILD, DATA, PATIENCE, ROOT
from psycopg.conninfo import conninfo_to_dict

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# A command goes on after a backslash, and to the END of a here-document.
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*(?:.*<<'END'\n(?:.*\n)*?END|.*))\n((?:(?!\$ ).*\n)*)", re.M)
# These lines hold times, or the name of the back end.
PASSING = re.compile(r"^(Method|Time)  .*\n(?:    +\S.*\n)*", re.MULTILINE)


def commands_in(page):
    """Each command, and what it prints or else None. In that, ... stands for any lines."""
    text = page.read_text()
    for block in re.findall(r"^```console\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
        yield from COMMAND.findall(block)
    for command in re.findall(r"^    (fabevo \w+ data/.*)", text, re.MULTILINE):
        yield command, None


def shell(command, folder, environment):
    demo = f'scripts/demo() {{ "{ROOT}/scripts/demo"; }}\n'
    path = f"{BUILD}:{os.environ['PATH']}"
    options = {"cwd": folder, "env": {**os.environ, **environment, "PATH": path}, "text": True}
    words = ["bash", "-e", "-o", "pipefail", "-c", demo + command]
    done = subprocess.run(words, capture_output=True, timeout=PATIENCE, **options)
    assert done.returncode == 0, f"{command}\n{done.stderr}"
    return done.stdout


@pytest.mark.parametrize(
    "page", [page for page in PAGES if any(commands_in(page))], ids=lambda page: page.stem
)
def test_the_commands_print_what_the_page_shows(page, tmp_path, request):
    (tmp_path / "data").symlink_to(DATA)
    environment = {}
    if "psql" in page.read_text():
        host = conninfo_to_dict(request.getfixturevalue("server"))["host"]
        environment = {"PGHOST": host, "PGUSER": cluster.USER, "PGPASSWORD": cluster.PASSWORD}
    for command, shown in commands_in(page):
        printed = shell(command, tmp_path, environment)
        if shown is None:
            continue
        parts = re.split(r"^\.\.\.\n", PASSING.sub(r"\1\n", shown), flags=re.MULTILINE)
        pattern = r"(?:.*\n)*?".join(map(re.escape, parts))
        assert re.fullmatch(pattern, PASSING.sub(r"\1\n", printed)), f"{command}\n{printed}"


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CONTRIBUTING.md"], ids=lambda page: page.stem)
def test_each_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text().lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", title).replace(" ", "-") for title in titles]


def test_the_notebook_leaves_one_file_with_all_its_steps(tmp_path):
    cells = json.loads((ROOT / "examples" / "colab.ipynb").read_text())["cells"]
    code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    environment = {**os.environ, "FABEVO_SOURCE": str(ROOT), "FABEVO_SECONDS": "0.05"}
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=environment, check=True)
    with zipfile.ZipFile(tmp_path / "fabevo-gpu-report.zip") as report:
        for step in ("build", "selftest", "model", "benchmark"):
            assert report.read(f"{step}.txt").endswith(b"exit code 0\n")
        assert b"<svg" in report.read("benchmark.html")
