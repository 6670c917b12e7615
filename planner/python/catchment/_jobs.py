"""The package's functions."""

import os
from collections.abc import Mapping
from typing import Any, TypeVar, Unpack

import pandas as pd

from . import _frames, _inputs, _native
from ._errors import CatchmentError, UnmetLimitError, warn
from ._options import Options, Path, Table
from ._progress import Caller
from ._results import Comparison, Design, Job, Result, Scenarios, Sweep

R = TypeVar("R", bound=Result)


def solve(
    customers: Table | None = None,
    *,
    terminals: int | None = None,
    out: Path | None = None,
    **options: Unpack[Options],
) -> Design:
    """Designs a network, as `catchment solve` does.

    `customers` is a file of demand, a problem file, a saved run, a pandas or GeoPandas frame, or
    an array with the columns x, y and perhaps demand. `terminals` includes any existing ones, and
    `out` is a folder for the files. The other keywords are the command's flags, with `_` for `-`,
    and `progress`, which is on in a terminal or a notebook.

    Raises CatchmentError if the input is refused, and UnmetLimitError if a limit is not met.
    """
    request, caller = _begin(customers, {**options, "terminals": terminals})
    with caller:
        outcome = _native.solve(request, caller)
    return _finish(Design, Job(outcome, caller, request.customers), out)


def sweep(
    customers: Table | None = None,
    *,
    terminals: range | tuple[int, int] | str | None = None,
    out: Path | None = None,
    **options: Unpack[Options],
) -> Sweep:
    """Designs a network for each number of terminals, as `catchment sweep` does.

    `terminals` is `range(1, 21)`, `(1, 20)` or `"1..20"`; by default, twenty numbers around the
    estimate. The other arguments are those of `solve`.
    """
    if isinstance(terminals, range):
        if terminals.step != 1:
            raise CatchmentError("terminals: give a range with a step of 1")
        terminals = (terminals.start, terminals.stop - 1)
    counts = "..".join(map(str, terminals)) if isinstance(terminals, tuple | list) else terminals
    request, caller = _begin(customers, options)
    with caller:
        outcome = _native.sweep(request, None if counts is None else str(counts), caller)
    return _finish(Sweep, Job(outcome, caller, request.customers), out)


def score(
    customers: Table | None = None,
    *,
    sites: Table | None = None,
    terminals: int | None = None,
    out: Path | None = None,
    **options: Unpack[Options],
) -> Comparison:
    """Prices the terminals at `sites` beside a redesign, as `catchment score` does.

    Without `sites` they are those that the problem says are open today. `terminals` is their number
    in the redesign. The other arguments are those of `solve`.
    """
    request, caller = _begin(customers, {**options, "terminals": terminals})
    file = None if sites is None else request.path_for("sites", sites)
    with caller:
        outcome = _native.score(request, file, caller)
    return _finish(Comparison, Job(outcome, caller, request.customers), out)


def compare(
    first: Path,
    *others: Path,
    terminals: int | None = None,
    out: Path | None = None,
    **options: Unpack[Options],
) -> Scenarios:
    """Designs each scenario of a problem file, or takes several inputs, as `catchment compare`.

    A scenario that does not meet its limits gives a warning. The keywords are those of `solve`.
    """
    request, caller = _begin(first, {**options, "terminals": terminals})
    with caller:
        outcome = _native.compare(request, [os.fspath(other) for other in others], caller)
    return _finish(Scenarios, Job(outcome, caller, None), out)


def matrix(customers: Table, **options: Unpack[Options]) -> pd.DataFrame:
    """The routes on `roads` from each of `candidates` to each customer, as `catchment matrix`.

    The columns are `from`, `to`, `distance` and `time` in minutes; the last two are NaN where
    there is no route. Without candidates the routes run between the customers.
    """
    request, caller = _begin(customers, options)
    with caller:
        table, warnings = _native.matrix(request, caller)
    warn(warnings)
    return _frames.frame(table)


def _begin(customers: Table | None, options: Mapping[str, Any]) -> tuple[_inputs.Request, Caller]:
    flags = dict(options)
    caller = Caller.of(flags.pop("threads", None), flags.pop("progress", None))
    return _inputs.request(customers, flags), caller


def _finish(kind: type[R], job: Job, out: Path | None) -> R:
    result = kind(job)
    with job.caller as caller:
        warnings, unmet = job.outcome.findings(caller)
    warn(warnings)
    if out is not None:
        result.write(out)
    if unmet is not None:
        error = UnmetLimitError(unmet)
        error.result = result
        raise error
    return result
