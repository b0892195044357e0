"""The time to a proven plan over periods, and to a proven purchase, beside HiGHS."""

import csv
import math
import random
import shutil
import subprocess
import sys
import time
from pathlib import Path

from common import ROOT, generate, print_table, read_rows, solve

# Products, machine types and weeks.
PLANS = ((30, 20, 13), (60, 24, 26), (200, 24, 52))
PURCHASES = ((20, 12, 13), (30, 20, 13), (60, 24, 26), (200, 24, 52))
# Neither solver gets longer than this.
SECONDS = 120


def rewrite(path: Path, rows: list[dict[str, object]]) -> None:
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


def seasonal_plant(products: int, types: int, weeks: int) -> Path:
    """A generated plant, with prices, in which each product's demand has a season of its own."""
    single = generate("capacity", "--products", products, "--machines", types)
    folder = Path(shutil.copytree(single, f"{single}x{weeks}", dirs_exist_ok=True))
    draw = random.Random(1)
    machines = read_rows(folder / "machines.csv")
    rewrite(folder / "machines.csv", [{**m, "price": 50 * draw.randint(2, 40)} for m in machines])
    demand: list[dict[str, object]] = []
    for row in read_rows(folder / "demand.csv"):
        peak = draw.uniform(0, weeks)
        for week in range(weeks):
            season = 0.7 + 0.3 * math.cos(2 * math.pi * (week - peak) / weeks)
            limits = {name: round(season * float(row[name])) for name in ("min", "max")}
            demand.append({**row, **limits, "period": week, "holding": float(row["value"]) / 50})
    rewrite(folder / "demand.csv", demand)
    return folder


def compare(size: tuple[int, int, int], *options: str) -> list[object]:
    """Our times include reading and writing. HiGHS's leaves out reading the model."""
    plant = seasonal_plant(*size)
    job = ("capacity", plant, *options, "--threads", 1, "--method", "exact")
    model = plant / "model.mps"
    solve(*job, "--time-limit", 0.01, "--export-model", model)
    start = time.perf_counter()
    ours = solve(*job, "--time-limit", SECONDS)
    seconds = time.perf_counter() - start
    phases = ours["seconds"]["phases"]
    what_if = sum(phase["seconds"] for phase in phases if phase["name"] == "one more machine")
    peer = (sys.executable, str(ROOT / "bench/mip_peer.py"), "prove", str(model), str(SECONDS))
    cost, peer_seconds = map(float, subprocess.check_output(peer).split())
    return [
        "{} products, {} types, {} weeks".format(*size),
        "purchase" if options else "plan",
        f"{ours['objective']:,.0f}" + ("" if ours["status"] == "optimal" else ", not proven"),
        f"{seconds - what_if:.2f}",
        f"{seconds:.2f}",
        "no plan" if math.isnan(cost) else f"{abs(cost):,.0f}",
        f"{peer_seconds:.2f}",
    ]


def compare_horizons() -> None:
    jobs = [(size, ()) for size in PLANS] + [(size, ("--buy", "max")) for size in PURCHASES]
    print_table(
        f"Seconds to a proven optimum on one core, within {SECONDS}",
        ("plant", "job", "fabevo", "seconds", "with one more machine", "HiGHS", "seconds"),
        (compare(size, *options) for size, options in jobs),
    )
