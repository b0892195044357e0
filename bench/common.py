"""Runs build/fabevo, and prints Markdown tables."""

import csv
import json
import subprocess
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build"
DATA = ROOT / "data"


def command(*arguments: object) -> list[str]:
    return [str(argument) for argument in (BUILD / "fabevo", *arguments)]


def solve(*arguments: object) -> Any:
    """The JSON result. Raises unless there is a plan."""
    return json.loads(subprocess.check_output(command(*arguments, "--format", "json")))


def generate(problem: str, *options: object) -> Path:
    folder = BUILD / "cases" / "".join(map(str, (problem, *options)))
    subprocess.check_output(command("generate", problem, *options, "--out", folder))
    return folder


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n{title}\n")
    print("| " + " | ".join(header) + " |\n|" + "---|" * len(header))
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)


def read_rows(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))
