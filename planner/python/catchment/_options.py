"""The keywords, which are the program's flags."""

from collections.abc import Sequence
from os import PathLike
from typing import Any, Literal, TypeAlias, TypedDict

import numpy.typing as npt
import pandas as pd

Path: TypeAlias = str | PathLike[str]
Table: TypeAlias = Path | pd.DataFrame | npt.NDArray[Any]
Column: TypeAlias = str | int


class Options(TypedDict, total=False):
    """`catchment solve --help` describes each. None leaves one unset."""

    seed: int | None
    method: Literal["refined", "paper"] | None
    effort: float | None
    bound: bool | None
    region: Table | None
    max_distance: float | None
    capacity: float | None
    min_throughput: float | None
    objective: Literal["cost", "coverage", "farthest", "terminals"] | None
    sourcing: Literal["single", "product", "split"] | None
    max_moves: int | None
    open: str | Sequence[str] | None
    close: str | Sequence[str] | None
    vehicle_capacity: float | None
    scenario: str | None
    set: str | Sequence[str] | None
    alternatives: int | None
    candidates: Table | None
    existing: Table | None
    matrix: Table | None
    matrix_column: str | None
    roads: Table | None
    measure: Literal["distance", "time"] | None
    max_snap: float | None
    vehicle: Literal["car", "truck"] | None
    unit: str | None
    coordinates: Literal["planar", "geographic"] | None
    weight: Column | None
    lon: Column | None
    lat: Column | None
    x: Column | None
    y: Column | None
    wkt: Column | None
    postal: Column | None
    town: Column | None
    address: Column | None
    country: str | None
    names: Column | None
    sheet: Column | None
    layer: Column | None
    encoding: str | None
    separator: str | None
    decimal: Literal["point", "comma"] | None
    raster: Literal["counts", "densities"] | None
    no_data: float | str | None
    where: str | Sequence[str] | None
    join: Table | None
    join_on: Column | None
    crs: str | int | None
    threads: int | None
    progress: bool | None


TABLES = ("region", "candidates", "existing", "matrix", "roads", "join")
