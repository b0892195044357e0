"""Runs the built program as a process of its own."""

import json
import os
import re
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT / "data"
BUILD = Path(os.environ.get("FABEVO_BUILD", ROOT / "build"))
PROGRAM = BUILD / "fabevo"
PATIENCE = 120


def words(*arguments):
    return [str(argument) for argument in arguments]


def code_in(page, language):
    """The blocks of one language in a page of the manual."""
    return re.findall(f"^```{language}\n(.*?)^```", (ROOT / page).read_text(), re.M | re.DOTALL)


def run(*arguments, code=0, program=(PROGRAM,), **options):
    done = subprocess.run(
        words(*program, *arguments), capture_output=True, text=True, timeout=PATIENCE, **options
    )
    assert done.returncode == code, done.stderr
    return done


def solve(*arguments, **options):
    return json.loads(run(*arguments, "--format", "json", **options).stdout)


def answer(result):
    """All of a result that must not depend on where or when it ran."""
    passing = ("seconds", "backend", "inputs", "warnings")
    return {name: value for name, value in result.items() if name not in passing}
