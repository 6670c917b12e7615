"""Checks the program's proofs against HiGHS, on small seeded problems with every mix of terms.

    differential.py COUNT [FIRST_SEED]

Half of the problems are drawn around a design that meets its limits with nothing to spare.
"""

import json
import os
import subprocess
import sys
import tempfile
import warnings
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from towns import Array

PROGRAM = os.environ.get("CATCHMENT", "target/release/catchment")
# On such small problems that heuristic takes longer than the whole search.
HIGHS_OPTIONS = {"mip_rel_gap": 0, "mip_heuristic_run_feasibility_jump": False}
OBJECTIVES = ["cost", "cost", "cost", "coverage", "farthest", "terminals"]


@dataclass
class Problem:
    distance: Array
    """Customers by sites. Infinity marks a missing pair."""
    demand: Array
    fixed: Array
    inbound: Array
    """Each site's distance from the depot, where a unit of demand and of distance costs 1."""
    capacity: Array
    least: Array
    existing: int
    """So many of the first sites are open."""
    counts: tuple[int, int]
    objective: str
    limit: float | None
    share: float

    def solve_by_highs(self, presolve: bool) -> float | None:
        """The best value, or None if there is no design."""
        customers, sites = self.distance.shape
        covers, is_far = self.objective == "coverage", self.distance > (self.limit or np.inf)
        allowed = np.isfinite(self.distance) & ~(is_far & (self.share == 1 and not covers))
        customer, site = np.nonzero(allowed)
        pairs, length, load = len(site), self.distance[allowed], self.demand[customer]
        # The variables are the pairs, the sites and the greatest distance.
        of_customer, of_site = np.eye(customers)[:, customer], np.eye(sites)[:, site]

        def rows(by_pair: Array, by_site: Array | float = 0.0, by_last: float = 0.0) -> Array:
            by_pair = np.atleast_2d(by_pair)
            rest = np.broadcast_to(by_site, (len(by_pair), sites))
            return np.asarray(np.c_[by_pair, rest, np.full(len(by_pair), by_last)])

        room = np.minimum(self.capacity, self.demand.sum())
        far = 1.0 if covers else 1 - self.share
        rules = [
            (rows(of_customer), 0 if covers else 1, 1),
            (rows(of_site * load, -np.diag(room)), -np.inf, 0),
            (rows(of_site * load, -np.diag(self.least)), 0, np.inf),
            (rows(np.eye(pairs), -of_site.T), -np.inf, 0),
            (rows(np.zeros(pairs), 1.0), *self.counts),
            (rows(load * is_far[allowed]), -np.inf, far * self.demand.sum()),
        ]
        if self.objective == "farthest":
            rules.append((rows(of_customer * length, 0.0, -1.0), -np.inf, 0))
        matrices, lows, highs = zip(*rules, strict=True)
        heights = [len(matrix) for matrix in matrices]
        costs = {
            "cost": rows(load * (length + self.inbound[site]), self.fixed),
            "coverage": rows(-load * ~is_far[allowed]),
            "farthest": rows(np.zeros(pairs), 0.0, 1.0),
            "terminals": rows(np.zeros(pairs), 1.0),
        }[self.objective][0]
        lower = np.r_[np.zeros(pairs), np.arange(sites) < self.existing, 0]
        found = milp(
            costs,
            constraints=LinearConstraint(
                np.vstack(matrices), np.repeat(lows, heights), np.repeat(highs, heights)
            ),
            integrality=np.r_[np.ones(pairs + sites), 0],
            bounds=Bounds(lower, np.r_[np.ones(pairs + sites), np.inf]),
            options=HIGHS_OPTIONS | {"presolve": presolve},
        )
        if found.status not in (0, 2):
            raise RuntimeError(found.message)
        return None if found.status else abs(float(found.fun))

    def write(self, folder: Path) -> Path:
        def table(name: str, header: str, lines: list[str]) -> None:
            (folder / name).write_text("\n".join([header, *lines]).replace("inf", ""))

        # Only an inbound cost needs coordinates.
        placed = bool(self.inbound.any())
        named = "name,x,y" if placed else "name"
        sites = [f"S{at},{x},0" if placed else f"S{at}" for at, x in enumerate(self.inbound)]
        terms = zip(sites, self.fixed, self.capacity, self.least, strict=True)
        lines = [",".join(map(str, line)) for line in terms]
        table("sites.csv", f"{named},fixed_cost,capacity,min_throughput", lines)
        # The existing terminals are candidates too, and take their terms from there.
        table("existing.csv", named, sites[: self.existing])
        customers = [
            f"C{at},{at},{at % 3}" if placed else f"C{at}" for at in range(len(self.demand))
        ]
        lines = [f"{name},{demand}" for name, demand in zip(customers, self.demand, strict=True)]
        table("customers.csv", f"{named},demand", lines)
        pairs = [f"S{j},C{i},{it}" for (i, j), it in np.ndenumerate(self.distance) if it < np.inf]
        table("matrix.csv", "site,customer,distance", pairs)
        keys = [
            'coordinates = "planar"\n[[depots]]\nx = 0\ny = 0' if placed else "",
            "[cost]\noutbound = 1" + "\ninbound = 1" * placed,
            '[demand]\nfile = "customers.csv"\n[travel]\nmatrix = "matrix.csv"',
            f'[design]\nobjective = "{self.objective}"\ncandidates = "sites.csv"',
            f"min_terminals = {self.counts[0]}\nmax_terminals = {self.counts[1]}",
            'existing = "existing.csv"' if self.existing else "",
            f"max_distance = {self.limit}\nmax_distance_share = {self.share}" if self.limit else "",
        ]
        (folder / "problem.toml").write_text("\n".join(keys))
        return folder / "problem.toml"


def drawn(seed: int) -> Problem:
    random = np.random.default_rng(seed)
    customers, sites = int(random.integers(5, 11)), int(random.integers(3, 7))
    tight, full, least, sparse, limited = random.random(5) < [0.5, 0.6, 0.3, 0.3, 0.4]
    demand = random.integers(1, random.choice([4, 60]), customers) / random.choice([1, 10])
    distance = random.integers(1, random.choice([4, 20]), (customers, sites)).astype(float)
    serving = random.integers(sites - random.integers(2), size=customers)
    if sparse:
        kept = np.eye(sites, dtype=bool)[serving] | (random.random(distance.shape) < 0.5)
        kept[random.integers(customers, size=sites), range(sites)] = True
        distance[~kept] = np.inf
    loads, total = np.bincount(serving, demand, sites).round(1), demand.sum()
    capacity = (
        np.where(loads > 0, loads, total / 2) if tight else total * random.uniform(0.15, 0.7, sites)
    )
    minimum = loads if tight else total * random.uniform(0, 0.35, sites)
    objective = str(random.choice(OBJECTIVES))
    own = distance[range(customers), serving]
    limit = float(random.choice(own)) if limited or objective == "coverage" else None
    near = demand[own <= (limit or np.inf)].sum() / total
    share = min(near, 1.0) if tight else random.choice([1, 0.9, 0.6])
    existing, count = int(random.choice([0, 0, 1, 2])), int(random.integers(2, sites + 1))
    # Without fixed costs, a free number of terminals would turn the least cost into the fewest.
    priced = random.random() < 0.7 or objective == "cost"
    return Problem(
        distance,
        demand,
        fixed=(random.integers(1, 200, sites) * priced).astype(float),
        inbound=(random.integers(0, 6, sites) * (random.random() < 0.3)).astype(float),
        capacity=capacity.round(1) if full else np.full(sites, np.inf),
        least=(minimum.round(1) * least).astype(float),
        existing=existing,
        counts=[(1, sites), (1, count), (count, count)][random.integers(3)],
        objective=objective,
        limit=limit,
        share=float(share) if limit and objective != "coverage" and share < 1 - 1e-9 else 1.0,
    )


def verdict(seed: int, folder: Path, presolve: bool) -> str:
    """One of three words where the two agree, or else what is wrong."""
    problem = drawn(seed)
    command = [PROGRAM, "solve", str(problem.write(folder)), "--json", "--threads", "1"]
    done = subprocess.run(
        [*command, "--seed", str(seed + 1)], capture_output=True, text=True, check=False
    )
    if done.returncode not in (0, 3):
        return f"seed {seed}: {done.stderr.strip()}"
    answer = json.loads(done.stdout)
    # With the number of terminals settled, the fewest stands for the cheapest.
    problem.objective = (
        answer["objective"]["name"] if problem.objective == "terminals" else problem.objective
    )
    best, value, bound = (
        problem.solve_by_highs(presolve),
        answer["objective"]["value"],
        answer["bound"],
    )
    if any("fault of the program" in warning for warning in answer["warnings"]):
        return f"seed {seed}: a design beats the bound"
    if answer["unmet"]:
        if not any(limit["impossible"] for limit in answer["unmet"]):
            return "unproved"
        return "impossible" if best is None else f"seed {seed}: called impossible, and has {best}"
    if best is None:
        return f"seed {seed}: has a design of {value}, and HiGHS finds none"
    sense, slack = -1 if problem.objective == "coverage" else 1, 1e-5 * max(best, 1)
    if sense * (bound["value"] - best) > slack or sense * (best - value) > slack:
        return f"seed {seed}: {value} with a bound of {bound['value']}, and HiGHS finds {best}"
    if bound["optimal"] and abs(value - best) > slack:
        return f"seed {seed}: {value} is called optimal, and HiGHS finds {best}"
    return "optimal" if bound["optimal"] else "unproved"


def main(count: int, first: int = 0) -> int:
    warnings.filterwarnings("ignore", "Unrecognized options")
    tally: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for done, seed in enumerate(range(first, first + count), 1):
            said = verdict(seed, Path(folder), presolve=True)
            # HiGHS has faults of its own. Those of its presolve are counted apart.
            if said.startswith("seed") and not verdict(
                seed, Path(folder), presolve=False
            ).startswith("seed"):
                said = "agree without presolve"
            if said.startswith("seed"):
                print(said, flush=True)
            tally["disagree" if said.startswith("seed") else said] += 1
            if done % 5000 == 0 or done == count:
                print(f"{done} problems: {dict(sorted(tally.items()))}", flush=True)
    return int(tally["disagree"] > 0)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
