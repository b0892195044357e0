"""What each CUDA kernel costs: registers from ptxas, and counts from the PTX executor."""

import os
import re
import subprocess

from common import BUILD, DATA, ROOT, generate, print_table

POPULATION = 256


def short_name(mangled: str) -> str:
    """The problem and the job, as in "loading ImproveJob"."""
    problem = re.search("lattice|loading|capacity|grouping|similarity", mangled)
    job = re.search("SweepJob|EvaluateJob|ImproveJob|plans_kernel|compare_kernel", mangled)
    return f"{problem[0]} {job[0]}" if problem and job else ""


def resources() -> None:
    architectures = (75, 80, 86, 89, 90, 120)
    found: dict[str, list[tuple[int, ...]]] = {}
    for source in ("lattice", "loading", "capacity", "partition", "similarity"):
        flags = [
            "-std=c++20",
            "-O3",
            "--fmad=false",
            "-DFABEVO_HAS_CUDA=1",
            f"-I{ROOT}",
            "-Xptxas=-v",
            "--threads=0",
        ]
        flags += [f"-gencode=arch=compute_75,code=sm_{each}" for each in architectures]
        log = subprocess.check_output(
            [
                "nvcc",
                *flags,
                "-fatbin",
                "-o",
                BUILD / "kernels.fatbin",
                ROOT / f"kernels/cuda/{source}.cu",
            ],
            stderr=subprocess.STDOUT,
            text=True,
        )
        for name, *figures in re.findall(
            r"for (\w+)\s+(\d+) bytes stack frame, (\d+) bytes spill.*\n.*Used (\d+) registers", log
        ):
            found.setdefault(short_name(name), []).append(tuple(map(int, figures)))
    found.pop("", None)
    print_table(
        f"The most on any of {architectures}",
        ("kernel", "stack bytes", "spilled bytes", "registers"),
        ([name, *map(max, zip(*each, strict=True))] for name, each in found.items()),
    )


def counts() -> None:
    lattice = ("lattice", generate("lattice"), "--budget", "5%")
    capacity = ("capacity", DATA / "capacity-60")
    grouping = ("grouping", DATA / "grouping-60", "--objective", "sse")
    jobs = (
        (lattice, "fgs-ga", 32),
        (("lattice", DATA / "lattice-ems96", "--budget", "5%"), "ga", 8),
        (("loading", DATA / "loading-30"), "ga", 8),
        (capacity, "cpga", POPULATION),
        (("capacity", DATA / "capacity-backend", "--scenario", 1), "ga", 8),
        (grouping, "matrix-ga", 32),
        (grouping, "ga", 4),
        (("similarity", DATA / "similarity-24", "--batch-size", 5), "ga", 4),
    )
    rows = []
    for job, method, population in jobs:
        arguments = (
            BUILD / "tests/fabevo-ptx",
            *job,
            "--method",
            method,
            "--population",
            population,
            "--generations",
            0,
            "--backend",
            "cuda",
        )
        log = subprocess.run(
            [str(a) for a in arguments],
            env={**os.environ, "FABEVO_PTX_COUNTERS": "1"},
            capture_output=True,
            text=True,
            check=True,
        ).stderr
        for name, line in re.findall(r"ptx: (.*)\n(.*)", log):
            _, instructions, read, written, genome, used = map(int, re.findall(r"\d+", line))
            if short_name(name) and genome > 0:
                each = (f"{x / population:,.0f}" for x in (instructions, 32 * read, 32 * written))
                rows.append(
                    [
                        short_name(name),
                        f"{str(job[1]).rpartition('/')[2]}, {method}",
                        *each,
                        f"{used / 32 / genome:.0%}",
                    ]
                )
    print_table(
        "Per individual",
        ("kernel", "case", "warp instructions", "bytes read", "bytes written", "genome bytes used"),
        rows,
    )


if __name__ == "__main__":
    counts()
    resources()
