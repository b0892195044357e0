"""What a wide population costs: plan quality at equal work, on one thread.

It leaves out the wide searches, and so takes the problems that have them.

python3 bench/width.py SECONDS SEEDS PROBLEM INPUT [options]
"""

import os
import statistics
import sys
from concurrent.futures import ThreadPoolExecutor

from common import print_table, solve


def main() -> None:
    if len(sys.argv) < 5:
        sys.exit(__doc__)
    seconds, seeds, job = float(sys.argv[1]), int(sys.argv[2]), sys.argv[3:]
    runs = [("fill", seconds / share) for share in (64, 16, 4, 1)]
    runs += [("64", seconds), ("1024", seconds)]

    def search(population: str, limit: float, seed: int) -> tuple[int, float]:
        method = ("--method", "ga", "--tune", "wide_effort=0")
        options = (*method, "--backend", "cpu", "--threads", 1, "--seed", seed)
        result = solve(*job, *options, "--population", population, "--time-limit", limit)
        return result["population"], result["objective"]

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        started = [[pool.submit(search, *run, seed + 1) for seed in range(seeds)] for run in runs]
    rows = []
    for (_, limit), futures in zip(runs, started, strict=True):
        populations, objectives = zip(*(future.result() for future in futures), strict=True)
        rows.append([populations[0], f"{limit:.3g}", f"{statistics.mean(objectives):.7g}"])
    print_table(f"Mean of {seeds} seeds", ("population", "seconds", "objective"), rows)


if __name__ == "__main__":
    main()
