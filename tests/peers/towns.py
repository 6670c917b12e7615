"""The towns of a fixture, and a judge of designs that shares no code with catchment."""

import csv
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from pyproj import Proj

Array = NDArray[np.float64]

ROOT = Path(__file__).resolve().parents[2]
EARTH_RADIUS_KM = 6371.0088


@dataclass(frozen=True)
class Towns:
    path: Path
    places: Array
    """Longitude and latitude."""
    people: Array

    @staticmethod
    def of(name: str) -> "Towns":
        path = ROOT / "fixtures" / f"{name}_towns.csv"
        with path.open(encoding="utf-8") as file:
            rows = [[row["lon"], row["lat"], row["population"]] for row in csv.DictReader(file)]
        table = np.array(rows, dtype=float)
        return Towns(path, table[:, :2], table[:, 2])

    def projection(self) -> Proj:
        lon, lat = self.places.mean(axis=0)
        return Proj(proj="laea", lon_0=lon, lat_0=lat, R=EARTH_RADIUS_KM * 1000, units="km")

    def flat(self) -> Array:
        return np.column_stack(self.projection()(*self.places.T))

    def person_km(self, sites: Array) -> float:
        """What it costs to serve each town from its nearest site, along great circles."""
        return float(self.people @ great_circles(self.places, sites).min(axis=1))


def great_circles(places: Array, sites: Array) -> Array:
    """Kilometres from each place to each site."""
    chords = np.linalg.norm(in_space(places)[:, None] - in_space(sites), axis=2)
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(chords / 2))


def in_space(degrees: Array) -> Array:
    lon, lat = np.radians(degrees).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
