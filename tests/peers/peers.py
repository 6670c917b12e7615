"""Runs one peer in a process of its own, and prints its answer and the seconds of its fit."""

import json
import sys
import time
from typing import Any

import numpy as np

from towns import Towns, great_circles

HIGHS_SECONDS = 120


def kmeans(towns: Towns, count: int, seed: int) -> dict[str, Any]:
    from sklearn.cluster import KMeans

    flat, start = towns.flat(), time.perf_counter()
    fit = KMeans(count, n_init=10, random_state=seed).fit(flat, sample_weight=towns.people)
    seconds = time.perf_counter() - start
    x, y = fit.cluster_centers_.T
    sites = np.column_stack(towns.projection()(x, y, inverse=True))
    return {"sites": sites.tolist(), "seconds": seconds}


def fasterpam(towns: Towns, count: int, seed: int) -> dict[str, Any]:
    """Its time leaves out the making of its matrix; its memory includes the matrix."""
    import kmedoids
    from scipy.spatial.distance import cdist

    flat = towns.flat()
    costs = np.empty((len(flat), len(flat)), np.float32)
    for first in range(0, len(flat), 256):
        rows = slice(first, first + 256)
        costs[rows] = cdist(flat[rows], flat) * towns.people[rows, None]
    start = time.perf_counter()
    fit = kmedoids.fasterpam(costs, count, random_state=seed)
    return {"sites": towns.places[fit.medoids].tolist(), "seconds": time.perf_counter() - start}


def highs(towns: Towns, every: int, keys: dict[str, float]) -> dict[str, Any]:
    """The facility location problem on every so many towns, with catchment's keys."""
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import coo_array

    km = great_circles(towns.places, towns.places[::every])
    town, site = np.nonzero(km <= keys.get("max_distance", np.inf))
    pairs, sites = len(town), km.shape[1]
    # One variable says that a site serves a town, and one that a site is open.
    serves, opens = np.arange(pairs), pairs + np.arange(sites)

    def rows(count: int, *terms: tuple[Any, Any, Any]) -> object:
        parts = [np.broadcast_arrays(*term) for term in terms]
        row, column, value = (np.concatenate(part) for part in zip(*parts, strict=True))
        return coo_array((value, (row, column)), (count, pairs + sites))

    rules = [
        LinearConstraint(rows(len(km), (town, serves, 1.0)), 1, 1),
        LinearConstraint(rows(pairs, (serves, serves, 1.0), (serves, opens[site], -1.0)), ub=0),
    ]
    if count := keys.get("terminals"):
        rules.append(LinearConstraint(rows(1, (0, opens, 1.0)), count, count))
    if capacity := keys.get("capacity"):
        loads = (site, serves, towns.people[town] / capacity)
        rules.append(LinearConstraint(rows(sites, loads, (opens - pairs, opens, -1.0)), ub=0))
    unit = towns.people.sum()
    costs = np.r_[towns.people[town] * km[town, site], np.full(sites, keys.get("terminal", 0))]
    start = time.perf_counter()
    found = milp(
        costs / unit,
        constraints=rules,
        integrality=np.r_[np.full(pairs, "capacity" in keys), np.ones(sites)],
        bounds=Bounds(0, 1),
        options={"time_limit": HIGHS_SECONDS, "mip_rel_gap": 1e-3},
    )
    seconds = time.perf_counter() - start
    return {"cost": found.fun * unit, "bound": found.mip_dual_bound * unit, "seconds": seconds}


if __name__ == "__main__":
    peer, name, *arguments = json.loads(sys.argv[1])
    print(json.dumps(globals()[peer](Towns.of(name), *arguments)))
