"""What the functions return."""

import json
import os
from dataclasses import dataclass
from functools import cached_property
from html import escape
from typing import Any

import pandas as pd

from . import _frames, _native
from ._errors import warn
from ._options import Path
from ._progress import Caller


@dataclass(frozen=True)
class Job:
    outcome: _native.Outcome
    caller: Caller
    customers: pd.DataFrame | None


class Result:
    """What every result can do. It is made by the functions, and not by its users."""

    def __init__(self, job: Job, part: int | None = None) -> None:
        self._job, self._part = job, part

    @property
    def notes(self) -> list[str]:
        """What was understood of the input: columns, units and totals."""
        return self._job.outcome.understood()

    def to_json(self) -> str:
        """What the command prints with `--json`."""
        with self._job.caller as caller:
            return self._job.outcome.json(self._part, caller)

    def write(self, folder: Path) -> None:
        """Writes what the command writes with `--out`: the report, the map and the tables."""
        with self._job.caller as caller:
            warn(self._job.outcome.write(self._part, os.fspath(folder), caller))

    @cached_property
    def _answer(self) -> Any:  # noqa: ANN401
        return json.loads(self.to_json())

    def _table(self) -> pd.DataFrame:
        with self._job.caller as caller:
            return _frames.frame(self._job.outcome.table(self._part, caller))

    def __repr__(self) -> str:
        with self._job.caller as caller:
            return self._job.outcome.text(self._part, caller).rstrip()

    def _repr_html_(self) -> str:
        return f"<pre>{escape(repr(self))}</pre>"


class Design(Result):
    """Terminals and whom they serve. In a notebook it draws its map."""

    __module__ = "catchment"

    @property
    def cost(self) -> float:
        """The total cost."""
        return float(self._answer["cost"]["total"])

    @property
    def objective(self) -> float:
        """The value that was sought: a cost, a covered demand, a distance or a count."""
        return float(self._answer["objective"]["value"])

    @property
    def bound(self) -> float | None:
        """A value of the objective that no design beats, if one was proved."""
        bound = self._answer["bound"]
        return None if bound is None else float(bound["value"])

    @property
    def digest(self) -> str:
        """A hash of the design. The program gives the same for the same input and seed."""
        return str(self._answer["digest"])

    @cached_property
    def terminals(self) -> pd.DataFrame:
        """A row for each terminal, with the columns of terminals.csv."""
        return self._table()

    @cached_property
    def assignments(self) -> pd.DataFrame:
        """The customers, with each one's `terminal` and `distance`, and their own index.

        A row that was left out has neither. A density has no customers, and so no rows.
        """
        job = self._job
        with job.caller as caller:
            has_rows = job.customers is not None
            table, numbers = job.outcome.assignments(self._part or 0, has_rows, caller)
        cells = _frames.frame(table)
        if job.customers is not None and numbers is not None:
            return _frames.beside(job.customers, cells, numbers)
        titles = table["titles"]
        return _frames.with_numbers(cells, titles[: titles.index("terminal")] if titles else [])

    @cached_property
    def flows(self) -> pd.DataFrame:
        """Every movement of goods, with the columns of flows.csv."""
        return self._movements(routes=False)

    @cached_property
    def routes(self) -> pd.DataFrame:
        """A row for each visit, with the columns of routes.csv. Without vehicles there are none."""
        return self._movements(routes=True)

    def _movements(self, *, routes: bool) -> pd.DataFrame:
        with self._job.caller as caller:
            return _frames.frame(self._job.outcome.movements(self._part or 0, routes, caller))

    def save(self, path: Path) -> None:
        """Saves the run, for `catchment view`, `catchment replay` or `solve`."""
        with self._job.caller as caller:
            self._job.outcome.save(self._part or 0, os.fspath(path), caller)

    def _repr_html_(self) -> str:
        with self._job.caller as caller:
            return self._job.outcome.html(self._part or 0, caller)


class Sweep(Result):
    """Cost against the number of terminals."""

    __module__ = "catchment"

    @cached_property
    def table(self) -> pd.DataFrame:
        """The columns of sweep.csv, with the number of terminals as index."""
        return self._table().astype({"terminals": int}).set_index("terminals")

    @cached_property
    def best(self) -> Design:
        """The best design that meets the limits."""
        return Design(self._job, 0)


class Comparison(Result):
    """Today's network beside a redesign."""

    __module__ = "catchment"

    @cached_property
    def today(self) -> Design:
        """The given sites, and no others."""
        return Design(self._job, 0)

    @cached_property
    def redesign(self) -> Design:
        """The best design found."""
        return Design(self._job, 1)

    @property
    def saving(self) -> float:
        """Today's cost less the redesign's."""
        return float(self._answer["saving"])


class Scenarios(Result):
    """Scenarios side by side, and the sites that do best in all of them."""

    __module__ = "catchment"

    @cached_property
    def table(self) -> pd.DataFrame:
        """The columns of scenarios.csv, with the scenario as index."""
        return self._table().astype({"terminals": int}).set_index("scenario")

    @cached_property
    def designs(self) -> dict[str, Design]:
        """Each scenario's own design."""
        rows = self._answer["scenarios"]
        return {row["name"]: Design(self._job, part) for part, row in enumerate(rows)}

    @cached_property
    def costs(self) -> pd.DataFrame:
        """A row for each scenario's sites, with their cost in each, or NaN past a limit."""
        rows = self._answer["scenarios"]
        names = [row["name"] for row in rows]
        return pd.DataFrame([row["costs"] for row in rows], names, names, dtype=float)

    @property
    def robust(self) -> list[str] | None:
        """The sites with the least weighted mean cost, if any meet the limits of every scenario."""
        robust = self._answer["robust"]
        return None if robust is None else list(robust["terminals"])
