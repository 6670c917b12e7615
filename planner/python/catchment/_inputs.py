"""Turns arguments into what the native module reads."""

import difflib
import json
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ._errors import CatchmentError
from ._options import TABLES, Options, Table

# Whole numbers from here on lose digits as floats.
EXACT = 2**53


@dataclass
class Frame:
    name: str
    titles: list[str] | None
    columns: list[list[float] | list[str]]
    geometry: list[bytes | None] | None = None
    crs: str | None = None


@dataclass
class Request:
    input: str = ""
    options: str = "{}"
    frames: list[Frame] = field(default_factory=list)
    # The customers as they were given, if not by a path.
    customers: pd.DataFrame | None = None
    # A matrix is matched by labels, and an index of numbers may hold them.
    by_labels: bool = False

    def path_for(self, role: str, table: Table) -> str:
        """The path of `table`, or the name under which it is added to the frames."""
        if isinstance(table, str | os.PathLike):
            return os.fspath(table)
        name = f"<{role}>"
        if role == "matrix":
            self.frames.append(_matrix(name, table))
            return name
        places = _places(name, table)
        if role == "customers":
            self.customers = places.copy()
        index = _index(places, self.by_labels and role != "join")
        self.frames.append(_frame(name, places, [], index))
        return name


def request(customers: Table | None, keywords: Mapping[str, Any]) -> Request:
    """`keywords` are those of `Options`, and perhaps `terminals`."""
    for keyword in sorted(keywords.keys() - Options.__optional_keys__ - {"terminals"}):
        close = difflib.get_close_matches(keyword, Options.__optional_keys__ | {"terminals"}, 1)
        hint = f"; did you mean {close[0]!r}?" if close else ""
        raise TypeError(f"unexpected keyword argument {keyword!r}{hint}")
    options = {key: value for key, value in keywords.items() if value is not None}
    matrix = options.get("matrix")
    made = Request(by_labels=isinstance(matrix, pd.DataFrame) and not _is_bare(matrix))
    options |= {key: made.path_for(key, options[key]) for key in TABLES if key in options}
    if customers is None and matrix is None:
        raise CatchmentError("give the customers, or a matrix that names them")
    made.input = options["matrix"] if customers is None else made.path_for("customers", customers)
    for key, value in options.items():
        if isinstance(value, float) and not np.isfinite(value):
            raise CatchmentError(f"{key}: give a finite number")
    made.options = json.dumps(options, default=_plain)
    return made


def _plain(value: object) -> object:
    return value.item() if isinstance(value, np.generic) else str(value)


def _is_bare(frame: pd.DataFrame) -> bool:
    """Whether its columns are only counted, as those of an array are."""
    return isinstance(frame.columns, pd.RangeIndex) and frame.columns.start == 0


def _as_frame(name: str, table: Any) -> pd.DataFrame:  # noqa: ANN401
    if isinstance(table, pd.DataFrame):
        return table
    try:
        frame: pd.DataFrame = (
            table.to_frame() if isinstance(table, pd.Series) else pd.DataFrame(table)
        )
    except (TypeError, ValueError) as error:
        raise CatchmentError(f"{name}: give a path, a data frame or an array") from error
    return frame


def _places(name: str, table: Table) -> pd.DataFrame:
    frame = _as_frame(name, table)
    if not _is_bare(frame) or _geometry_column(frame) is not None:
        return frame
    if frame.shape[1] not in (2, 3):
        raise CatchmentError(f"{name}: give an array the columns x, y and perhaps demand")
    return frame.set_axis(["x", "y", "demand"][: frame.shape[1]], axis=1)


def _matrix(name: str, table: Table) -> Frame:
    frame = _as_frame(name, table)
    if _is_bare(frame) and isinstance(frame.index, pd.RangeIndex):
        values = frame.fillna(np.inf)
        return Frame(name, None, [_values(column) for _, column in values.items()])
    # Where the columns are labelled by numbers, the matrix is wide, and so are its rows.
    is_wide = not all(isinstance(title, str) for title in frame.columns)
    return _frame(name, frame, _index(frame, is_wide), [])


def _index(frame: pd.DataFrame, numbers_too: bool) -> list[tuple[str, "pd.Series[Any]"]]:
    """The levels of the index that say something which no column does."""
    levels = []
    for depth, title in enumerate(frame.index.names):
        values = frame.index.get_level_values(depth).to_series()
        is_number = pd.api.types.is_numeric_dtype(values)
        if title is None and (numbers_too or not is_number):
            levels.append(("id" if is_number or "name" in frame.columns else "name", values))
        elif title is not None and title not in frame.columns:
            levels.append((str(title), values))
    return levels


def _geometry_column(frame: pd.DataFrame) -> Any:  # noqa: ANN401
    """The label of the active geometry, or of the first."""
    labels = [label for label, kind in frame.dtypes.items() if kind.name == "geometry"]
    active = getattr(frame, "active_geometry_name", None)
    return active if active in labels else next(iter(labels), None)


def _frame(
    name: str,
    frame: pd.DataFrame,
    before: list[tuple[str, "pd.Series[Any]"]],
    after: list[tuple[str, "pd.Series[Any]"]],
) -> Frame:
    own = [(str(title), it) for title, it in frame.items() if it.dtype.name != "geometry"]
    titles = [title for title, _ in own]
    for title in sorted({title for title in titles if titles.count(title) > 1}):
        raise CatchmentError(f"{name}: has two columns named {title!r}; rename one")
    free = [(f"index {it[0]}", it[1]) if it[0] in titles else it for it in before + after]
    columns = free[: len(before)] + own + free[len(before) :]
    made = Frame(name, [title for title, _ in columns], [_values(it) for _, it in columns])
    if (label := _geometry_column(frame)) is not None:
        shapes: Any = frame[label].array
        made.geometry = [None if shape is None else shape.wkb for shape in shapes]
        if shapes.crs is not None:
            code = shapes.crs.to_epsg()
            made.crs = f"EPSG:{code}" if code else shapes.crs.to_wkt()
    return made


def _values(column: "pd.Series[Any]") -> list[float] | list[str]:
    kind = column.dtype.kind
    if kind == "f" or kind in "iu" and not (column.abs() >= EXACT).any():
        numbers: list[float] = column.to_numpy(float, na_value=np.nan).tolist()
        return numbers
    return ["" if gap else str(cell) for cell, gap in zip(column, column.isna(), strict=True)]
