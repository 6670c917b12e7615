"""The choice among sites as a mixed-integer program, and seeded problems of the published kinds."""

import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from towns import Array

HIGHS_SECONDS = 120


@dataclass(frozen=True)
class Siting:
    rates: Array
    """The cost of a unit of demand, customers by sites. Infinity marks a missing pair."""
    demand: Array
    terminals: int | None = None
    fixed_costs: Array | None = None
    capacities: Array | None = None

    def by_highs(self, gap: float) -> dict[str, float]:
        """The strong formulation, with one terminal for each customer."""
        from scipy.optimize import Bounds, LinearConstraint, milp
        from scipy.sparse import coo_array

        customer, site = np.nonzero(np.isfinite(self.rates))
        pairs, (customers, sites) = len(site), self.rates.shape
        # One variable says that a site serves a customer, and one that a site is open.
        serves, opens = np.arange(pairs), pairs + np.arange(sites)

        def rows(count: int, *terms: tuple[Any, Any, Any]) -> object:
            parts = [np.broadcast_arrays(*term) for term in terms]
            row, column, value = (np.concatenate(part) for part in zip(*parts, strict=True))
            return coo_array((value, (row, column)), (count, pairs + sites))

        rules = [
            LinearConstraint(rows(customers, (customer, serves, 1.0)), 1, 1),
            LinearConstraint(rows(pairs, (serves, serves, 1.0), (serves, opens[site], -1.0)), ub=0),
        ]
        if self.terminals:
            rules.append(LinearConstraint(rows(1, (0, opens, 1.0)), self.terminals, self.terminals))
        if self.capacities is not None:
            loads = (site, serves, self.demand[customer] / self.capacities[site])
            rules.append(LinearConstraint(rows(sites, loads, (opens - pairs, opens, -1.0)), ub=0))
        fixed = np.zeros(sites) if self.fixed_costs is None else self.fixed_costs
        costs = np.r_[self.demand[customer] * self.rates[customer, site], fixed]
        # A power of two brings huge costs within HiGHS's tolerances, and leaves others whole.
        unit = 2.0 ** max(0, np.frexp(costs.max())[1] - 16)
        start = time.perf_counter()
        found = milp(
            costs / unit,
            constraints=rules,
            integrality=np.r_[np.full(pairs, self.capacities is not None), np.ones(sites)],
            bounds=Bounds(0, 1),
            options={"time_limit": HIGHS_SECONDS, "mip_rel_gap": gap},
        )
        seconds = time.perf_counter() - start
        return {"cost": found.fun * unit, "bound": found.mip_dual_bound * unit, "seconds": seconds}

    def write(self, folder: Path) -> list[object]:
        """Writes the problem as a planner's files, and returns the arguments that solve it."""

        def table(name: str, letter: str, columns: dict[str, Array]) -> Path:
            lines = [",".join(["name", *columns])]
            for index, cells in enumerate(zip(*columns.values(), strict=True)):
                lines.append(",".join([f"{letter}{index}", *map(str, cells)]))
            (folder / name).write_text("\n".join(lines))
            return folder / name

        rates = {f"S{site}": column for site, column in enumerate(self.rates.T)}
        terms = {"fixed_cost": self.fixed_costs, "capacity": self.capacities}
        given = {name: column for name, column in terms.items() if column is not None}
        return [
            table("customers.csv", "C", {"demand": self.demand}),
            *("--matrix", table("matrix.csv", "C", rates)),
            *(("--candidates", table("sites.csv", "S", given)) if given else ()),
            *(("--terminals", self.terminals) if self.terminals else ()),
        ]


def median_on_a_graph(random: np.random.Generator) -> Siting:
    from scipy.sparse.csgraph import shortest_path

    edges = random.integers(1, 101, (250, 250)) * (random.random((250, 250)) < 0.02)
    return Siting(shortest_path(edges, directed=False), np.ones(250), terminals=5)


def fixed_costs(random: np.random.Generator) -> Siting:
    """The cheaper a site is to deliver from, the dearer it is to open."""
    rates = random.integers(200, 2000, (100, 100)).astype(float)
    ranks = np.argsort(np.argsort(-rates.sum(axis=0)))
    return Siting(rates, np.ones(100), fixed_costs=(5000 + 100 * ranks).astype(float))


def capacities(random: np.random.Generator) -> Siting:
    demand, sizes = (
        random.integers(10, 51, 200).astype(float),
        random.integers(300, 900, 30).astype(float),
    )
    rates = np.round(apart(random.random((200, 2)), random.random((30, 2)))) / demand[:, None]
    return Siting(rates, demand, fixed_costs=np.round(200 + sizes / 2), capacities=sizes)


def capacitated_median(random: np.random.Generator) -> Siting:
    demand, places = random.integers(1, 21, 100).astype(float), random.random((100, 2))
    size = np.full(100, np.ceil(demand.sum() / 10 / 0.87))
    return Siting(np.floor(apart(places, places)) / demand[:, None], demand, 10, capacities=size)


def apart(customers: Array, sites: Array) -> Array:
    return np.asarray(100 * np.linalg.norm(customers[:, None] - sites, axis=2))


KINDS = {
    "p-median on a graph": median_on_a_graph,
    "Fixed costs": fixed_costs,
    "Fixed costs and capacities": capacities,
    "Capacitated p-median": capacitated_median,
}


def seeded(kind: str) -> Siting:
    return KINDS[kind](np.random.default_rng(1))
