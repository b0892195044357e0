"""The papers' experiments, each beside its published figure."""

from itertools import product, zip_longest
from tempfile import NamedTemporaryFile
from typing import Any

from common import DATA, print_table, solve

RUNS = 30


def repeated(*arguments: object) -> Any:
    return solve(*arguments, "--runs", RUNS)["runs"]


def lattice() -> None:
    # Chen, Chen and Liu 2008, Tables 4 to 6: mean costs, of which the least is that with no budget.
    published = {
        90: (4964.65, 4928.86, 4928.48),
        80: (4964.65, 4928.55, 4928.48),
        70: (4964.65, 4928.86, 4928.48),
        60: (4980.97, 4929.32, 4930.10),
        50: (5488.12, 4935.12, 4934.50),
        40: (6674.15, 4949.49, 4953.27),
        30: (8995.68, 4979.32, 4990.11),
        20: (13138.75, 5134.24, 5130.48),
        10: (20372.88, 6484.78, 8936.43),
    }
    methods = ("fgs", "bgs-ga", "fgs-ga")
    job = ("lattice", DATA / "lattice-ems96", "--cover-dimensions", "--budget")
    least = solve(*job, "100%")["objective"]
    rows = []
    for budget, costs in published.items():
        cells = [f"{budget}%"]
        for method, cost in zip(methods, costs, strict=True):
            mean = repeated(*job, f"{budget}%", "--method", method)["mean"]
            cells.append(f"{mean / least:.4f} ({cost / 4928.48:.4f})")
        rows.append([*cells, f"{solve(*job, f'{budget}%')['objective'] / least:.5f}"])
    print_table(
        "Lattice: mean cost over that with no budget (published)",
        ("budget", *methods, "auto"),
        rows,
    )


def capacity() -> None:
    # Goh, Chin, Loh and Tan 2014, Tables 6 and 7.
    outputs = (770_104, 740_221, 743_485)
    grid = {
        (10, 1): (725_141, 742_203, 747_544, 742_203),
        (10, 2): (-789_908, 734_469, 724_603, 728_113),
        (10, 3): (639_597, 675_165, 645_710, 741_034),
        (20, 1): (704_550, 769_813, 676_100, 760_650),
        (20, 2): (739_120, 735_796, 731_026, 735_310),
        (20, 3): (701_979, 742_120, 706_502, 737_410),
    }
    job = ("capacity", DATA / "capacity-backend", "--scenario")
    rows = []
    for scenario, output in enumerate(outputs, 1):
        runs = repeated(*job, scenario, "--method", "cpga")
        ours = (solve(*job, scenario, "--method", method)["objective"] for method in ("ga", "auto"))
        rows.append([scenario, *(f"{x:,.0f}" for x in (output, runs["mean"], runs["best"], *ours))])
    print_table(
        "Capacity: output", ("scenario", "published", "cpga mean", "cpga best", "ga", "auto"), rows
    )

    rates = list(product((0.85, 0.7), (0.01, 0.02)))
    rows = []
    for (population, scenario), figures in grid.items():
        search = (*job, scenario, "--method", "cpga", "--population", population)
        means = (repeated(*search, "--crossover", c, "--mutation", m)["mean"] for c, m in rates)
        rows.append(
            [
                population,
                scenario,
                *(f"{a:,.0f} ({b:,})" for a, b in zip(means, figures, strict=True)),
            ]
        )
    print_table(
        "Capacity: mean output by crossover and mutation rate (published fitness)",
        ("population", "scenario", *(f"{c}, {m}" for c, m in rates)),
        rows,
    )


def capacity_nominal() -> None:
    # Goh, Chin, Loh and Tan 2014: the plans of Table 6, and the After columns of Table 5.
    plans = {
        1: (95_177, 65_681, 162_136, 138_016, 227_787, 81_307),
        2: (321_773, 94_039, 75_997, 101_868, 110_722, 35_822),
        3: (200_000, 200_000, 219_153, 27_977, 54_182, 42_173),
    }
    after = {
        1: (44, 51, 96, 76, 100, 100, 100, 73, 49),
        2: (61, 34, 74, 92, 52, 100, 100, 72, 36),
        3: (51, 45, 100, 99, 42, 100, 100, 42, 90),
    }
    rows = []
    for scenario, quantities in plans.items():
        job = ("capacity", DATA / "capacity-nominal", "--scenario", scenario)
        best = solve(*job)
        fixed = next(row for row in best["plan"]["products"] if row["product"] == "fixed")
        lines = [f"P{i},{quantity}" for i, quantity in enumerate(quantities, 1)]
        with NamedTemporaryFile("w", suffix=".csv") as plan:
            plan.write("\n".join(["product,quantity", *lines, f"fixed,{fixed['quantity']}"]))
            plan.flush()
            theirs = solve(*job, "--evaluate", plan.name)
        ours = [100 * row["utilization"] for row in theirs["plan"]["machines"]]
        cpga = repeated(*job, "--method", "cpga")["mean"]
        outputs = (f"{x:,.0f}" for x in (sum(quantities), cpga, best["objective"]))
        cells = ", ".join(f"{a:.0f} ({b})" for a, b in zip(ours, after[scenario], strict=True))
        rows.append([scenario, *outputs, theirs["status"], cells])
    print_table(
        "Capacity with nominal hours: output, and % utilization of the paper's plan (published)",
        ("scenario", "published", "cpga mean", "auto", "published plan", "machines 1 to 9"),
        rows,
    )


def loading() -> None:
    # Yusof, Budiarto and Deris 2012, Table 4: means over ten problems, of which it prints one.
    published = {0.01: 1.7871, 0.1: 1.7882, 0.3: 1.8045}
    job = ("loading", DATA / "loading-fms1", "--overtime", "pooled")
    optimum = solve(*job)["objective"]
    rows = []
    for rate, overall in published.items():
        runs = repeated(*job, "--method", "ccga", "--mutation", rate)
        rows.append([rate, *(f"{x:.4f}" for x in (runs["mean"], runs["best"], optimum, overall))])
    print_table(
        "Loading: COF of problem 1 (published: 1.6500)",
        ("mutation", "ccga mean", "ccga best", "auto", "published, ten problems"),
        rows,
    )


def grouping() -> None:
    # Chen 2005, Tables 1 and 2: ATR and STR.
    published = {
        "low": ((670, 541), (533, 326), (444, 299), (448, 298), (462, 309), (467, 299)),
        "high": ((414, 334), (471, 284), (395, 300), (396, 265), (409, 282), (417, 265)),
    }
    for oee, figures in published.items():
        columns = []
        for mixing in ("products", "families"):
            job = ("grouping", DATA / "grouping-fitted60", "--oee", oee, "--mixing-between", mixing)
            known = {
                row["plan"]: row for row in solve(*job, "--method", "greedy")["plan"]["comparison"]
            }
            plans = {name: known[name] for name in ("all together", "all apart")}
            for method, objective in product(("greedy", "matrix-ga", "auto"), ("atr", "sse")):
                plans[f"{method}, {objective}"] = solve(
                    *job, "--method", method, "--objective", objective
                )["metrics"]
            columns.append([f"{plan['atr']}, {plan['str']:.0f}" for plan in plans.values()])
        theirs = [f"{atr}, {deviation}" for atr, deviation in figures]
        print_table(
            f"Grouping under --oee {oee}: ATR, STR",
            ("plan", "published", "mixing between products", "mixing between families"),
            zip_longest(plans, theirs, *columns, fillvalue=""),
        )


if __name__ == "__main__":
    lattice()
    capacity()
    capacity_nominal()
    loading()
    grouping()
