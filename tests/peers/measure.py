"""Runs programs that print JSON, and measures them."""

import json
import subprocess
import sys
import time
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from towns import ROOT

RELEASE = ROOT / "target" / "release"
# GNU time adds a millisecond or two, so a briefer run is timed again without it.
BRIEF_SECONDS = 0.5


@dataclass(frozen=True)
class Measured:
    answer: Any
    seconds: float
    megabytes: float


def measure(*command: object, given: str = "") -> Measured:
    # A child of this process would report this process's own peak memory, so GNU time starts it.
    timed = ["time", "--format=%M", *map(str, command)]
    start = time.perf_counter()
    done = subprocess.run(timed, input=given, capture_output=True, text=True)
    seconds = time.perf_counter() - start
    # Status 3 comes with a design, whose unmet limits are in the answer.
    if done.returncode not in (0, 3):
        sys.exit(f"{command} failed:\n{done.stderr}")
    return Measured(json.loads(done.stdout), seconds, int(done.stderr.split()[-1]) / 1024)


def solve(*arguments: object) -> Measured:
    """The whole process, from reading the input to printing the answer."""
    command = [str(word) for word in (RELEASE / "catchment", "solve", "--json", *arguments)]
    run = measure(*command)
    if run.seconds > BRIEF_SECONDS:
        return run
    start = time.perf_counter()
    subprocess.run(command, capture_output=True)
    return replace(run, seconds=time.perf_counter() - start)


def peer(*arguments: object) -> Measured:
    """Its seconds are those of the fit alone."""
    run = measure(sys.executable, "-B", Path(__file__).with_name("peers.py"), json.dumps(arguments))
    return Measured(run.answer, run.answer["seconds"], run.megabytes)
