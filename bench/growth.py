"""Time and peak memory of whole runs, from reading to writing, at ten times the size."""

import os
import subprocess
import time

from common import command, generate, print_table

# Each does a fixed amount of search: greedy, so many generations, or an exact solve.
JOBS = (
    (
        "lattice",
        "--dimensions",
        (13, 16),
        (),
        ("--budget", "1%", "--method", "greedy"),
        "27 (pairs)",
    ),
    (
        "loading",
        "--parts",
        (1000, 10_000),
        ("--machines", 100),
        ("--method", "ccga", "--generations", 500),
        "10",
    ),
    ("capacity", "--products", (100, 1000), ("--steps", 500, "--machines", 100), (), "10"),
    ("grouping", "--products", (500, 5000), (), ("--method", "greedy"), "100 (pairs)"),
    ("similarity", "--orders", (200, 2000), ("--workstations", 100), (), "100 (pairs)"),
)


def measure(arguments: list[str]) -> tuple[float, float]:
    """Seconds and megabytes."""
    start = time.perf_counter()
    with subprocess.Popen(arguments, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise subprocess.CalledProcessError(status, arguments)
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def main() -> None:
    rows = []
    for problem, option, sizes, shape, search, work in JOBS:
        small, large = (
            measure(command(problem, generate(problem, option, size, *shape), *search))
            for size in sizes
        )
        figures = (f"{a:.3g} to {b:.3g} ({b / a:.1f}x)" for a, b in zip(small, large, strict=True))
        rows.append([f"`{problem} {option}` {sizes[0]} to {sizes[1]}", work, *figures])
    print_table("Growth", ("job", "times the work", "seconds", "MB"), rows)


if __name__ == "__main__":
    main()
