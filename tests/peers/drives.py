"""Tables of drives beside SciPy's Dijkstra, and a network as large as a country's."""

import os
import subprocess
import time
from collections import Counter
from pathlib import Path

import numpy as np
import osmium
from pyproj import Geod
from scipy.sparse import csgraph, csr_array

from measure import RELEASE, solve
from roads import nearest, write_streets
from table import heading, row, used
from towns import ROOT, Array

STREETS = {"primary", "secondary", "tertiary", "unclassified", "residential"}
DRIVEN = STREETS | {"motorway", "trunk", "service", "living_street", "road"}


class Streets:
    """The junctions of an extract and the roads between them, with one-way streets and no turns."""

    def __init__(self, extract: Path) -> None:
        ways = []
        places: dict[int, tuple[float, float]] = {}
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

    def dijkstra_seconds(self, stops: Array, turns: bool) -> float:
        """The processor time of SciPy's table between the junctions nearest to `stops`.

        With `turns`, the graph has a node for each road and direction, as restrictions need.
        """
        graph, nodes = self.metres, nearest(self.junctions, stops)
        if turns:
            roads = graph.tocoo()
            each, shape = np.arange(roads.nnz), (roads.nnz, len(self.junctions))
            arrives = csr_array((np.ones(roads.nnz), (each, roads.col)), shape)
            leaves = csr_array((roads.data, (each, roads.row)), shape)
            graph, nodes = arrives @ leaves.T, nearest(self.junctions[roads.row], stops)
        start = time.process_time()
        for first in range(0, len(nodes), 100):
            csgraph.dijkstra(graph, indices=nodes[first : first + 100])[:, nodes]
        return time.process_time() - start


def drives(folder: Path) -> None:
    """On the extract that EXTRACT names, or else on the small one among the fixtures."""
    extract = Path(os.environ.get("EXTRACT", ROOT / "fixtures/roads/helsinki.osm.pbf"))
    streets = Streets(extract)
    stops = streets.stops(2000, folder / "stops.csv")
    streets.stops(1, folder / "stop.csv")
    whole, reading = (matrix_seconds(folder / name, extract) for name in ("stops.csv", "stop.csv"))
    ours = whole - reading
    theirs = [streets.dijkstra_seconds(stops, turns) for turns in (False, True)]
    heading("Extract", "Junctions", "Stops", "Whole", "Table", "Dijkstra", "The same with turns")
    sizes = f"{len(streets.junctions):,}", f"{len(stops):,}"
    times = f"{whole:.3g} s", f"{ours:.3g} s"
    row(extract.name, *sizes, *times, *(f"{it:.3g} s, {it / ours:.1f}×" for it in theirs))


def matrix_seconds(stops: Path, extract: Path) -> float:
    """The median of five runs of the whole process."""
    command: list[str | Path] = [RELEASE / "catchment", "matrix", stops, "--roads", extract]
    times = []
    for _ in range(5):
        start = time.perf_counter()
        subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
        times.append(time.perf_counter() - start)
    return float(np.median(times))


def country(folder: Path) -> None:
    customers, extract = write_streets(folder, 2237)
    run = solve(customers, "--roads", extract, "--terminals", 10)
    heading("Crossings", "File", "Time", "Memory")
    row(f"{2237**2:,}", f"{extract.stat().st_size / 1e6:.0f} MB", *used(run))
