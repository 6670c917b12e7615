"""Drives on an OpenStreetMap extract by OSRM and by SciPy, to hold catchment's against."""

import subprocess
import sys
import time
from collections import Counter
from importlib import import_module
from importlib.metadata import distribution
from pathlib import Path

import numpy as np
import osmium
from pyproj import Geod
from scipy.sparse import csgraph, csr_array

from roads import nearest
from towns import Array

STREETS = {"primary", "secondary", "tertiary", "unclassified", "residential"}
DRIVEN = STREETS | {"motorway", "trunk", "service", "living_street", "road"}


class Streets:
    """The junctions of an extract and the roads between them, with one-way streets and no turns."""

    def __init__(self, extract: Path) -> None:
        ways, places = [], {}
        for way in osmium.FileProcessor(extract).with_locations():
            if not isinstance(way, osmium.osm.Way):
                continue
            if way.tags.get("highway", "").removesuffix("_link") in DRIVEN:  # type: ignore[union-attr]
                known = {at.ref: (at.lon, at.lat) for at in way.nodes if at.location.valid()}
                places |= known
                nodes = [at.ref for at in way.nodes if at.ref in known]
                ways.append((nodes, way.tags.get("oneway") == "yes", way.tags["highway"]))
        uses = Counter(node for nodes, *_ in ways for node in nodes + nodes[:1] + nodes[-1:])
        index = {node: at for at, node in enumerate(node for node in uses if uses[node] > 1)}
        roads: dict[tuple[int, int], float] = {}
        on_streets, earth = [], Geod(ellps="WGS84")
        for nodes, one_way, kind in ways:
            cuts = [at for at, node in enumerate(nodes) if node in index]
            for first, last in zip(cuts, cuts[1:], strict=False):
                line = np.array([places[node] for node in nodes[first : last + 1]])
                a, b = index[nodes[first]], index[nodes[last]]
                roads[a, b] = earth.line_length(*line.T)
                if not one_way:
                    roads[b, a] = roads[a, b]
                if kind in STREETS:
                    on_streets.append(line[:2].mean(axis=0))
        self.junctions = np.array([places[node] for node in index])
        self.metres = csr_array((list(roads.values()), np.array(list(roads)).T), (len(index),) * 2)
        self.on_streets = np.array(on_streets)

    def stops(self, count: int, file: Path) -> Array:
        """Draws places on the streets, and writes them as customers."""
        stops = np.random.default_rng(1).permutation(self.on_streets)[:count].round(7)
        np.savetxt(file, stops, "%.7f", ",", header="lon,lat", comments="")
        return stops

    def dijkstra_seconds(self, stops: Array) -> float:
        """The processor time of SciPy's table between the junctions nearest to `stops`."""
        nodes, start = nearest(self.junctions, stops), time.process_time()
        for first in range(0, len(nodes), 100):
            csgraph.dijkstra(self.metres, indices=nodes[first : first + 100])[:, nodes]
        return time.process_time() - start


def by_osrm(extract: Path, stops: Array, folder: Path) -> Array:
    """The kilometres and minutes of each pair under OSRM's car profile, or NaN without a route."""
    osrm, base = import_module("osrm"), folder / "city.osrm"
    profile = distribution("osrm-bindings").locate_file("osrm/share/profiles/car.lua")
    for tool in ["extract", "-p", profile, "-o", base, extract], ["contract", base]:
        subprocess.run([sys.executable, "-m", "osrm", *map(str, tool)], capture_output=True)
    engine = osrm.OSRM(storage_config=str(base), use_shared_memory=False)
    asked = osrm.TableParameters(
        coordinates=[tuple(at) for at in stops.tolist()], annotations=["distance", "duration"]
    )
    table = engine.Table(asked)
    parts = [[list(row) for row in table[key]] for key in ("distances", "durations")]
    return np.array(parts, float).reshape(2, -1).T / [1000, 60]
