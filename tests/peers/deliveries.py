"""Routes in drawn cities: beside PyVRP, against the estimate, and as the stops grow."""

from pathlib import Path

import numpy as np
import pyvrp
from scipy.spatial.distance import cdist

from measure import solve
from table import above, heading, row, used
from towns import Array

SCALE = 1000


def city(folder: Path, stops: int, capacity: int, is_even: bool) -> tuple[Path, Array]:
    """One stop to a unit of area, even or in neighbourhoods, with a terminal for about 400."""
    random, side = np.random.default_rng(stops), stops**0.5
    places = side * random.random((stops, 2))
    if not is_even:
        places = random.normal(random.choice(places[: stops // 60], stops), 1.5)
    table = np.column_stack([places.round(3), random.integers(1, 6, stops)])
    np.savetxt(folder / "stops.csv", table, "%.3f,%.3f,%d", header="x,y,demand", comments="")
    (folder / "city.toml").write_text(
        "format = 1\ncoordinates = 'planar'\n[demand]\nfile = 'stops.csv'\n"
        f"[design]\nterminals = {max(stops // 400, 1)}\n[vehicles]\ncapacity = {capacity}\n"
    )
    return folder / "city.toml", table


def by_pyvrp(terminals: Array, stops: Array, capacity: int, seconds: float) -> float:
    places, count = np.vstack([terminals, stops[:, :2]]), len(terminals)
    lengths = np.rint(SCALE * cdist(places, places)).astype(int)
    data = pyvrp.ProblemData(
        [pyvrp.Location(*place) for place in places],
        [pyvrp.Client(count + at, [int(demand)]) for at, demand in enumerate(stops[:, 2])],
        [pyvrp.Depot(at) for at in range(count)],
        [pyvrp.VehicleType(len(stops) // 4, [capacity], at, at) for at in range(count)],
        [lengths],
        [lengths],
    )
    return pyvrp.solve(data, pyvrp.stop.MaxRuntime(seconds), seed=1).cost() / SCALE


def routes(folder: Path) -> None:
    heading(
        "Stops", "Layout", "Load", "Terminals", "Routes", "Routed cost", "Estimate", "Time", "PyVRP"
    )
    for stops, capacity in (200, 30), (200, 120), (1200, 30), (1200, 120):
        for is_even in True, False:
            problem, table = city(folder, stops, capacity, is_even)
            run = solve(problem, "--effort", 0.1, "--threads", 1)
            terminals = np.array([[it["x"], it["y"]] for it in run.answer["terminals"]])
            cost, found = run.answer["cost"]["total"], run.answer["routes"]
            theirs = by_pyvrp(terminals, table, capacity, run.seconds)
            case = (
                f"{stops:,}",
                "even" if is_even else "clustered",
                capacity,
                len(terminals),
                round(found["routes"]),
            )
            row(
                *case,
                f"{cost:,.0f}",
                above(found["estimated_cost"], cost, 1),
                used(run)[0],
                above(theirs, cost),
            )
    heading("Stops", "Estimate", "Time", "Memory")
    for stops in 5000, 50_000:
        run = solve(city(folder, stops, 60, is_even=False)[0], "--effort", 0.1)
        error = above(run.answer["routes"]["estimated_cost"], run.answer["cost"]["total"], 1)
        row(f"{stops:,}", error, *used(run))
