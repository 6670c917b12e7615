"""A line of progress on standard error."""

import sys
import time
from dataclasses import dataclass, field
from typing import Self

from ._errors import CatchmentError

QUIET_SECONDS = 1.0
MOST_THREADS = 1024


@dataclass
class Caller:
    """What the native module asks of the thread that waits for it."""

    threads: int
    visible: bool
    began: float = 0.0
    line: str = field(default="", repr=False)

    @classmethod
    def of(cls, threads: int | None, progress: bool | None) -> Self:
        if threads is not None and threads not in range(1, MOST_THREADS + 1):
            raise CatchmentError(f"threads: give a number from 1 to {MOST_THREADS}")
        if progress is None:
            progress = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
        return cls(int(threads or 0), progress)

    def show(self, activity: str) -> None:
        seconds = time.monotonic() - self.began
        if self.visible and seconds >= QUIET_SECONDS:
            self._replace(f"{seconds:.0f} s  {activity}")

    def _replace(self, line: str) -> None:
        if line != self.line:
            print(line.ljust(len(self.line)), end="\r", file=sys.stderr, flush=True)
            self.line = line

    def __enter__(self) -> Self:
        self.began = time.monotonic()
        return self

    def __exit__(self, *_: object) -> None:
        self._replace("")
