"""Random plants with every column of `capacity`, against HiGHS on a model that is built here."""

import itertools
import json
import random
import subprocess
from dataclasses import dataclass

import highspy
import pytest
from program import PATIENCE, PROGRAM, solve, words

INFINITY = highspy.kHighsInf


@dataclass
class Size:
    products: int
    types: int
    periods: int
    scenarios: tuple


def maybe(draw, chance, value):
    return value if draw.random() < chance else ""


class Plant:
    """The three tables, as lists of dicts in which "" is an empty cell."""

    def __init__(self, seed, size):
        self.size = size
        draw = random.Random(seed)
        self.machines = [row for m in range(size.types) for row in self.draw_type(draw, m)]
        self.routes = [row for p in range(size.products) for row in self.draw_route(draw, p)]
        self.demand = [row for p in range(size.products) for row in self.draw_demand(draw, p)]

    def draw_scope(self, draw):
        """One that is for a scenario, or a period of one, or else for a period of them all."""
        period = draw.randrange(self.size.periods)
        scenario = draw.choice(self.size.scenarios)
        return draw.choice([(scenario, ""), (scenario, period), ("", period)])

    def draw_type(self, draw, m):
        fixed = {
            "machine": f"M{m}",
            "price": draw.randint(1, 30),
            "arrives": maybe(draw, 0.3, draw.randrange(self.size.periods)),
        }
        busy = 1 + 3 * self.size.products // self.size.types
        for scenario, period in [("", ""), self.draw_scope(draw)][: draw.randint(1, 2)]:
            own = {"count": draw.randint(1, busy), "hours": draw.randint(20, 60)}
            yield {**fixed, "scenario": scenario, "period": period, **own}

    def draw_route(self, draw, p):
        for operation in range(draw.randint(1, 3)):
            held = {
                (types[0], ",".join(sorted(types[1:])))
                for _ in range(draw.randint(1, 3))
                for types in [draw.sample([f"M{m}" for m in range(self.size.types)], 3)]
                for types in [types[: draw.randint(1, 3)]]
            }
            for i, (machine, others) in enumerate(sorted(held)):
                row = {"product": f"P{p}", "operation": operation, "machine": machine}
                scopes = [("", ""), self.draw_scope(draw)]
                # An operation keeps one row for all. Another may be only a what-if.
                kept = draw.choice([scopes[:1], scopes[:1], scopes, scopes[i > 0 :]])
                for scenario, period in kept:
                    scope = {"scenario": scenario, "period": period}
                    yield {**row, "with": others, **scope, "uph": draw.randint(3, 12)}

    def draw_demand(self, draw, p):
        stock = draw.choice([0, draw.randint(0, 30)])
        for scenario, t in itertools.product(self.size.scenarios, range(self.size.periods)):
            most = draw.randint(0, 200)
            yield {
                "scenario": scenario,
                "period": t,
                "product": f"P{p}",
                "min": int(most * draw.uniform(0, 0.3 if self.size.products > 9 else 0.9)),
                "max": most,
                "yield": draw.choice([1, 0.9]),
                "value": draw.randint(1, 9),
                "holding": draw.choice([0, 0.25, 1]),
                "stock": stock if t == 0 else "",
                "late": maybe(draw, 0.6, draw.choice([0.5, 2])),
                "min_stock": maybe(draw, 0.2, draw.randint(0, 10)),
                "max_stock": maybe(draw, 0.3, draw.randint(30, 60)),
            }

    def write(self, folder):
        for name in ("machines", "routes", "demand"):
            rows = getattr(self, name)
            lines = [rows[0].keys(), *(row.values() for row in rows)]
            text = "".join(",".join(f'"{cell}"' for cell in line) + "\n" for line in lines)
            (folder / f"{name}.csv").write_text(text)


def in_force(rows, key, scenario, period):
    """By their keys, the rows that hold in a period of a scenario."""
    rows = [r for r in rows if r["scenario"] in ("", scenario) and r["period"] in ("", period)]
    rows.sort(key=lambda row: (row["scenario"] != "", row["period"] != ""))
    return {tuple(row[name] for name in key): row for row in rows}


class Reference:
    """The model of docs/capacity.md, with a column for every row of `routes` in every period."""

    def __init__(self, plant, buy):
        self.plant, self.buy = plant, buy
        self.highs = highspy.Highs()
        self.highs.silent()
        self.highs.setOptionValue("mip_rel_gap", 0)
        prices = {row["machine"]: row["price"] for row in plant.machines}
        self.bought = {
            machine: self.highs.addIntegral(ub=INFINITY if buy else 0, obj=price)
            for machine, price in prices.items()
        }
        for scenario in plant.size.scenarios:
            made = {}
            for p in range(plant.size.products):
                self.add_stock(scenario, f"P{p}", made)
            for t in range(plant.size.periods):
                self.add_hours(scenario, t, made)

    def column(self, least=0, most="", cost=0):
        upper = INFINITY if most == "" else most
        return self.highs.addVariable(lb=least or 0, ub=upper, obj=0 if self.buy else cost)

    def add_stock(self, scenario, product, made):
        rows = [
            r for r in self.plant.demand if (r["scenario"], r["product"]) == (scenario, product)
        ]
        stock, owed = rows[0]["stock"], 0
        for row in rows:
            least, most = (row[self.buy or limit] for limit in ("min", "max"))
            taken = self.column(least, most, -row["value"])
            may_be_late = row["late"] != "" and row is not rows[-1]
            owed_after = self.column(0, "" if may_be_late else 0, row["late"] or 0)
            stock_after = self.column(row["min_stock"], row["max_stock"], row["holding"])
            units = self.column()
            self.highs.addConstr(stock_after - owed_after - units + taken - stock + owed == 0)
            self.highs.addConstr(owed_after - owed <= least)
            made[product, row["period"]] = units / row["yield"]
            stock, owed = stock_after, owed_after

    def add_hours(self, scenario, t, made):
        key = ("product", "operation", "machine", "with")
        flows, loads = {}, {}
        for row in in_force(self.plant.routes, key, scenario, t).values():
            flow = self.column()
            flows.setdefault((row["product"], row["operation"]), []).append(flow)
            for machine in filter(None, [row["machine"], *row["with"].split(",")]):
                loads.setdefault(machine, []).append(flow / row["uph"])
        for (product, _), own in flows.items():
            self.highs.addConstr(sum(own) - made[product, t] == 0)
        machines = in_force(self.plant.machines, ("machine",), scenario, t)
        for machine, load in loads.items():
            row = machines[machine,]
            new = row["hours"] * (t >= (row["arrives"] or 0)) * self.bought[machine]
            self.highs.addConstr(sum(load) - new <= row["count"] * row["hours"])

    def optimum(self):
        """The output or the cost, or None if nothing fits."""
        self.highs.run()
        if self.highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        return self.highs.getObjectiveValue() * (1 if self.buy else -1)


def check(plant, buy, folder):
    """Says whether anything fits."""
    plant.write(folder)
    job = ("capacity", folder, *(("--buy", buy) if buy else ()), "--method", "exact")
    command = words(PROGRAM, *job, "--out", folder / "plan", "--format", "json")
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
    expected = Reference(plant, buy).optimum()
    assert done.returncode == (3 if expected is None else 0), done.stderr
    if expected is None:
        return False
    result = json.loads(done.stdout)
    assert result["status"] == "optimal"
    assert result["objective"] == pytest.approx(expected, rel=1e-7, abs=1e-6)
    again = solve(*job[:-2], "--evaluate", folder / "plan")
    assert again["objective"] == pytest.approx(expected, rel=1e-7, abs=1e-6)
    return True


@pytest.mark.parametrize("buy", [None, "min", "max"])
def test_small_plants(buy, tmp_path):
    fitting = 0
    for seed in range(60):
        size = Size(1 + seed % 4, 3 + seed % 3, 1 + seed % 5, ("a", "b")[: 1 + seed % 2])
        folder = tmp_path / str(seed)
        folder.mkdir()
        fitting += check(Plant(seed, size), buy, folder)
    assert fitting >= 20
    assert buy == "min" or fitting < 60


@pytest.mark.parametrize("seed", range(3))
def test_plants_for_the_interior_point_method(seed, tmp_path):
    assert check(Plant(seed, Size(30, 16, 20, ("a",))), None, tmp_path)
    phases = solve("capacity", tmp_path)["seconds"]["phases"]
    assert "interior point" in [phase["name"] for phase in phases]


def test_a_purchase_by_the_interior_point_method(tmp_path):
    plant = Plant(0, Size(30, 16, 20, ("a",)))
    for row in plant.machines:
        row["arrives"] = ""
    assert check(plant, "max", tmp_path)
