"""Runs one peer in a process of its own, and prints its answer and the seconds of its fit."""

import json
import sys
import time
from typing import Any

import numpy as np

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
