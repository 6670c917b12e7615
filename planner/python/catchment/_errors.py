"""Errors and warnings."""

import os
import sys
import warnings
from collections.abc import Iterable
from types import FrameType
from typing import Any


class CatchmentError(ValueError):
    """The input is refused, or a file cannot be written. The message is the command's."""

    __module__ = "catchment"


class UnmetLimitError(CatchmentError):
    """The design breaks a limit. `result` is what the function would have returned."""

    __module__ = "catchment"
    result: Any = None

    def __reduce__(self) -> tuple[Any, ...]:
        # A result cannot be pickled, and a process pool must be able to pass the error on.
        return type(self), self.args


class CatchmentWarning(UserWarning):
    """Something in the input or the design that deserves a look."""

    __module__ = "catchment"


def warn(messages: Iterable[str]) -> None:
    """Warns at the caller's first line outside this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, CatchmentWarning, stacklevel=level)
