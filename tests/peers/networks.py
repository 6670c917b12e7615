"""Drawn networks of three plants and three products, beside HiGHS on the model that is written."""

import time
from pathlib import Path

import highspy
import numpy as np

from measure import RELEASE, measure, solve
from table import above, heading, row, used

PRODUCTS = ["food", "drink", "soap"]


def write_network(folder: Path, customers: int, sites: int, room: float) -> Path:
    """Each plant makes two products, and a site holds about a share `room` of the demand."""
    random = np.random.default_rng(1)
    at = (random.random((3 + sites + customers, 2)) * [3000, 1800]).round(1)
    demand = (1 + random.lognormal(3, 0.9, (customers, 3))).round()
    total, totals = demand.sum(), demand.sum(axis=0)
    tables = {
        "demand": ["name,x,y,product,demand"]
        + [
            f"C{i},{at[-1 - i, 0]},{at[-1 - i, 1]},{PRODUCTS[p]},{it}"
            for (i, p), it in np.ndenumerate(demand)
        ],
        "plants": ["name,x,y,product,capacity,unit_cost"]
        + [
            f"P{i},{at[i, 0]},{at[i, 1]},{PRODUCTS[p]},"
            f"{0.6 * totals[p]:.0f},{random.integers(5, 30)}"
            for i in range(3)
            for p in range(3)
            if p != i
        ],
        "sites": ["name,x,y,fixed_cost,capacity,unit_cost"]
        + [
            f"S{j},{x},{y},{total * random.uniform(3, 8):.0f},"
            f"{total * room * random.uniform(0.7, 1.3):.0f},{random.integers(2, 12)}"
            for j, (x, y) in enumerate(at[3 : 3 + sites])
        ],
    }
    for name, lines in tables.items():
        (folder / f"{name}.csv").write_text("\n".join(lines))
    scenarios = "".join(
        f"[scenarios.s{it}]\ncost.outbound = {0.2 + it / 50}\n" for it in range(1, 10)
    )
    (folder / "network.toml").write_text(
        "format = 1\n[demand]\nfile = 'demand.csv'\nproduct = 'product'\n"
        "[depots]\nfile = 'plants.csv'\n[cost]\ninbound = 0.07\noutbound = 0.2\n"
        f"[design]\ncandidates = 'sites.csv'\n{scenarios}"
    )
    return folder / "network.toml"


def by_highs(model: Path, seconds: float) -> tuple[float, float, float]:
    """Its best cost, its gap and its time."""
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.silent()
    highs.setOptionValue("time_limit", seconds)
    highs.readModel(str(model))
    start = time.perf_counter()
    highs.run()
    info = highs.getInfo()
    return info.objective_function_value, info.mip_gap, time.perf_counter() - start


def networks(folder: Path) -> None:
    heading(
        "Customers × sites",
        "A site holds",
        "Proved gap",
        "Time",
        "Memory",
        "HiGHS",
        "Its gap",
        "Its time",
        "Ten scenarios over one",
    )
    for customers, sites, room in (
        (100, 25, 0.35),
        (300, 40, 0.07),
        (600, 60, 0.35),
        (3000, 150, 0.35),
    ):
        problem = write_network(folder, customers, sites, room)
        ours, theirs = solve(problem), ["", "", ""]
        if customers < 1000:
            solve(problem, "--write-model", folder / "model.mps", "--effort", 0.01)
            cost, gap, seconds = by_highs(folder / "model.mps", max(10 * ours.seconds, 5))
            found = [above(cost, ours.answer["cost"]["total"]), f"{100 * gap:.2f}%"]
            theirs = [*(found if np.isfinite(cost) else ["no design", ""]), f"{seconds:.3g} s"]
        ten = measure(RELEASE / "catchment", "compare", "--json", problem)
        gap_percent, ratio = ours.answer["bound"]["gap_percent"], ten.seconds / ours.seconds
        row(
            f"{customers:,} × {sites}",
            f"{room:.0%}",
            f"{gap_percent:.3f}%",
            *used(ours),
            *theirs,
            f"{ratio:.1f}×",
        )
