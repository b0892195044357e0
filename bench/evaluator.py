"""What fabevo.Evaluator adds to the bare kernel, on one thread. Run `pip install .` first."""

import json
import statistics
import subprocess
import timeit
from functools import partial

import fabevo
import numpy as np
from common import BUILD, generate, print_table

GENOMES = 1024
VIEWS = 4096
ROUNDS = 7


def kernel_microseconds() -> float:
    options = ("--benchmark_filter=evaluate/lattice4096/cpu1", "--benchmark_min_time=0.1")
    printed = subprocess.check_output(
        [BUILD / "bench/fabevo-bench", *options, "--benchmark_format=json"],
        stderr=subprocess.DEVNULL,
    )
    return 1e6 / float(json.loads(printed)["benchmarks"][0]["items_per_second"])


def main() -> None:
    cube = generate("lattice", "--dimensions", 12)
    evaluator = fabevo.Evaluator("lattice", cube, budget="5%", backend="cpu", threads=1)
    chosen = np.random.default_rng(1).random((GENOMES, VIEWS)) < 0.05  # As in the benchmark.
    calls = {
        "packed bits": partial(evaluator.evaluate_packed, np.packbits(chosen, axis=1)),
        "bool": partial(evaluator.evaluate, chosen),
        "int64": partial(evaluator.evaluate, chosen.astype(np.int64)),
    }
    times: dict[str, list[float]] = {"the bare kernel": [], **{name: [] for name in calls}}
    for _ in range(ROUNDS):  # They take turns, since the machine's speed wanders.
        times["the bare kernel"].append(kernel_microseconds())
        for name, call in calls.items():
            times[name].append(1e6 * timeit.timeit(call, number=40) / 40 / GENOMES)
    medians = {name: statistics.median(each) for name, each in times.items()}
    kernel = medians["the bare kernel"]
    rows = ([name, f"{each:.2f}", f"{each / kernel:.2f}"] for name, each in medians.items())
    print_table("Scoring from Python", ("genes", "microseconds a genome", "times the kernel"), rows)


if __name__ == "__main__":
    main()
