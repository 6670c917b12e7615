"""Prints Markdown tables."""

from statistics import median

from measure import Measured


def heading(*names: str) -> None:
    print()
    row(*names)
    print("|---" * len(names) + "|")


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def above(cost: float, base: float, digits: int = 2) -> str:
    return f"{100 * (cost / base - 1):+.{digits}f}%"


def used(*runs: Measured) -> tuple[str, str]:
    seconds, megabytes = median(run.seconds for run in runs), max(run.megabytes for run in runs)
    return f"{seconds:.3g} s", f"{megabytes:,.0f} MB"
