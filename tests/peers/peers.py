"""Runs one peer in a process of its own, and prints its answer and the seconds of its fit."""

import json
import sys
import time
from typing import Any

import numpy as np

from roads import Highways
from siting import KINDS, Siting, seeded
from towns import Towns, great_circles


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


def dijkstra(towns: Towns, count: int) -> dict[str, Any]:
    """The matrix between the junctions that have towns, and FasterPAM on it if there is a `count`.

    Without one, the time is that of 200 rows, scaled to all.
    """
    import kmedoids
    from scipy.sparse import csgraph

    roads = Highways.around(towns)
    nodes, of_town = np.unique(roads.of_town, return_inverse=True)
    sources = nodes if count else nodes[:: len(nodes) // 200]
    costs, start = np.empty((len(sources), len(nodes)), np.float32), time.perf_counter()
    for first in range(0, len(sources), 100):
        rows = csgraph.dijkstra(roads.lengths, False, sources[first : first + 100])
        costs[first : first + 100] = rows[:, nodes]
    seconds = (time.perf_counter() - start) * len(nodes) / len(sources)
    if not count:
        return {"seconds": seconds}
    costs *= np.bincount(of_town, roads.people).astype(np.float32)[:, None]
    medoids = kmedoids.fasterpam(costs, count, random_state=1).medoids
    return {"sites": roads.junctions[nodes[medoids]].tolist(), "seconds": seconds}


def highs(towns: Towns, every: int, keys: dict[str, float]) -> dict[str, float]:
    """The facility location problem on every so many towns, with catchment's keys."""
    km = great_circles(towns.places, towns.places[::every])
    km[km > keys.get("max_distance", np.inf)] = np.inf
    each = {key: np.full(km.shape[1], float(value)) for key, value in keys.items()}
    count = int(keys.get("terminals", 0))
    siting = Siting(km, towns.people, count, each.get("terminal"), each.get("capacity"))
    return siting.by_highs(gap=1e-3)


if __name__ == "__main__":
    peer, name, *arguments = json.loads(sys.argv[1])
    if peer == "highs" and name in KINDS:
        print(json.dumps(seeded(name).by_highs(gap=1e-7)))
    else:
        print(json.dumps(globals()[peer](Towns.of(name), *arguments)))
