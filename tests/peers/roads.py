"""Road networks for the comparisons, and shortest paths that share no code with catchment."""

import ast
import json
from dataclasses import dataclass
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

import numpy as np
import osmium
from numpy.typing import NDArray
from osmium.osm import mutable
from pyproj import Geod
from scipy.sparse import csgraph, csr_array
from scipy.spatial import KDTree

from towns import Array, Towns, in_space

Indices = NDArray[np.intp]

MARGIN_DEGREES = 0.5


@dataclass(frozen=True)
class Highways:
    """The largest connected part of `scgraph-data`'s highways around some towns."""

    junctions: Array
    lengths: Any
    """A sparse matrix of kilometres, with each road once."""
    of_town: Indices
    people: Array

    @staticmethod
    def around(towns: Towns) -> "Highways":
        source = distribution("scgraph-data").locate_file("scgraph_data/world_highways.py")
        lines = dict(line.partition("=")[::2] for line in source.read_text().splitlines())
        places, merged = np.unique(
            np.array(json.loads(lines["nodes"]))[:, ::-1], axis=0, return_inverse=True
        )
        neighbours = ast.literal_eval(lines["graph"])
        ends = merged[np.array([(a, b) for a, row in enumerate(neighbours) for b in row])]
        ends = np.unique(np.sort(ends, axis=1), axis=0)
        low, high = towns.places.min(axis=0), towns.places.max(axis=0)
        near = ((places >= low - MARGIN_DEGREES) & (places <= high + MARGIN_DEGREES)).all(axis=1)
        ends = ends[near[ends].all(axis=1) & (ends[:, 0] != ends[:, 1])]
        metres = Geod(ellps="WGS84").inv(*places[ends[:, 0]].T, *places[ends[:, 1]].T)[2]
        lengths = csr_array((metres / 1000, ends.T), (len(places),) * 2)
        parts = csgraph.connected_components(lengths, directed=False)[1]
        kept = parts == np.bincount(parts).argmax()
        of_town = nearest(places[kept], towns.places)
        return Highways(places[kept], lengths[kept][:, kept], of_town, towns.people)

    def write(self, folder: Path) -> tuple[Path, Path]:
        """The towns, each on its nearest junction, and the roads."""
        customers, roads = folder / "towns.csv", folder / "highways.geojson"
        table = np.column_stack([self.junctions[self.of_town], self.people])
        np.savetxt(customers, table, "%.10g", ",", header="lon,lat,population", comments="")
        lines = self.junctions[np.column_stack(self.lengths.nonzero())].tolist()
        shapes = ({"type": "LineString", "coordinates": line} for line in lines)
        features = [{"type": "Feature", "properties": {}, "geometry": shape} for shape in shapes]
        roads.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
        return customers, roads

    def person_km(self, sites: Array) -> float:
        opened = nearest(self.junctions, sites)
        costs = csgraph.dijkstra(self.lengths, directed=False, indices=opened, min_only=True)
        return float(self.people @ costs[self.of_town])


def nearest(junctions: Array, places: Array) -> Indices:
    return np.asarray(KDTree(in_space(junctions)).query(in_space(places))[1])


def write_streets(folder: Path, side: int) -> tuple[Path, Path]:
    """1,000 customers, and an extract with `side` × `side` crossings 200 m apart.

    Each block's street has four nodes between its crossings, and every tenth street is a main road.
    """
    customers, roads = folder / f"{side}.csv", folder / f"{side}.osm.pbf"
    random, step, last = np.random.default_rng(1), 0.0018 / 5, 5 * (side - 1)
    places = 10 + random.random((1000, 2)) * last * step
    np.savetxt(customers, places, "%.6f", ",", header="lon,lat", comments="")
    with osmium.SimpleWriter(roads, overwrite=True) as out:
        for row in range(last + 1):
            columns = np.arange(0, last + 1, 5 if row % 5 else 1)
            shifts = random.random((len(columns), 2)) / 2
            for column, (east, north) in zip(columns.tolist(), shifts.tolist(), strict=True):
                at = (10 + (column + east) * step, 10 + (row + north) * step)
                out.add_node(mutable.Node(id=1 + row * (last + 1) + column, location=at))
        ways = 0
        for along, across in (1, last + 1), (last + 1, 1):
            for street in range(side):
                tags = {"highway": "residential" if street % 10 else "primary"}
                for start in range(0, last, 10):
                    steps = range(start, min(start + 10, last) + 1)
                    nodes = [1 + 5 * street * across + at * along for at in steps]
                    out.add_way(mutable.Way(id=(ways := ways + 1), nodes=nodes, tags=tags))
    return customers, roads
