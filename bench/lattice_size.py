"""Time and gap against the number of views, as a table and as docs/lattice-size.svg.

It needs matplotlib, which build/test-tools/bin/python has once scripts/test has run.
"""

from typing import Any

import matplotlib.pyplot as plt
from common import ROOT, generate, print_table, solve

DIMENSIONS = (12, 14, 16, 18, 20)
BUDGETS = ("10x", "5%")


def plot(results: dict[str, list[Any]]) -> None:
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "fabevo"})
    figure, (time, gap) = plt.subplots(1, 2, figsize=(9, 3.2), layout="constrained")
    views = [2**dimensions for dimensions in DIMENSIONS]
    for (budget, runs), marker in zip(results.items(), "os", strict=True):
        style = {"marker": marker, "label": f"--budget {budget}"}
        time.plot(views, [run["seconds"]["total"] for run in runs], **style)
        gap.plot(views, [100 * run["gap"] for run in runs], **style)
    for axes, title in ((time, "seconds"), (gap, "gap, %")):
        axes.set(xscale="log", xlabel="views", ylabel=title)
        axes.set_xticks(views, [f"{count:,}" for count in views])
        axes.set_ylim(bottom=0)
        axes.minorticks_off()
        axes.grid(alpha=0.3)
    time.legend()
    figure.savefig(ROOT / "docs/lattice-size.svg", metadata={"Date": None, "Creator": None})


def main() -> None:
    cubes = [generate("lattice", "--dimensions", dimensions) for dimensions in DIMENSIONS]
    results = {
        budget: [solve("lattice", cube, "--budget", budget, "--generations", 1) for cube in cubes]
        for budget in BUDGETS
    }
    print_table(
        "A bound, a plan and one generation",
        ("budget", "views", "seconds", "in the back end", "gap", "better than greedy"),
        (
            [
                budget,
                f"{2**dimensions:,}",
                f"{run['seconds']['total']:.1f}",
                f"{run['seconds']['backend_total'] / run['seconds']['total']:.0%}",
                f"{run['gap']:.3%}",
                f"{1 - run['objective'] / run['metrics']['greedy_cost']:.3%}",
            ]
            for budget, runs in results.items()
            for dimensions, run in zip(DIMENSIONS, runs, strict=True)
        ),
    )
    plot(results)


if __name__ == "__main__":
    main()
