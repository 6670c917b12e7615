"""Measures the terminal app on a pseudo-terminal, for the table in docs/keys.md. Linux only.

Usage: python3 tests/measure_screen.py target/release/catchment
"""

import fcntl
import os
import pty
import select
import statistics
import struct
import sys
import tempfile
import termios
import time
from pathlib import Path

PROGRAM = str(Path(sys.argv[1]).resolve())
# It is still solving when the keys and the hang-up come.
LONG_RUN = "usa --effort 50"


class App:
    """The program on a pseudo-terminal, and when each piece of its output came."""

    def __init__(self, line: str, columns: int = 80, rows: int = 24) -> None:
        self.pid, self.line = pty.fork()
        if self.pid == 0:
            fcntl.ioctl(0, termios.TIOCSWINSZ, struct.pack("4H", rows, columns, 0, 0))
            os.execve(PROGRAM, [PROGRAM, *line.split()], {"TERM": "xterm-256color"})
        self.pieces: list[tuple[float, bytes]] = []

    def read(self, seconds: float, until: bytes | None = None) -> float:
        """Reads for a time, or until some bytes come, and returns how long that was."""
        start, seen = time.monotonic(), b""
        while (left := start + seconds - time.monotonic()) > 0:
            if select.select([self.line], [], [], left)[0]:
                piece = os.read(self.line, 1 << 16)
                self.pieces.append((time.monotonic(), piece))
                seen += piece
                if until and until in seen:
                    return time.monotonic() - start
        if until:
            raise TimeoutError(until)
        return seconds

    def press(self, keys: bytes, until: bytes) -> float:
        os.write(self.line, keys)
        return self.read(120, until)

    def cpu_seconds(self) -> float:
        threads = Path(f"/proc/{self.pid}/task").glob("*/schedstat")
        return sum(int(path.read_text().split()[0]) for path in threads) / 1e9

    def hang_up(self) -> float:
        start = time.monotonic()
        os.close(self.line)
        os.waitpid(self.pid, 0)
        return time.monotonic() - start


def spread(seconds: list[float]) -> str:
    median, worst = 1e3 * statistics.median(seconds), 1e3 * max(seconds)
    return f"median {median:.0f} ms, worst {worst:.0f} ms, of {len(seconds)}"


def idle() -> None:
    app = App("usa")
    app.press(b"f", b"finished")
    app.read(1)
    pieces, cpu = len(app.pieces), app.cpu_seconds()
    app.read(10)
    written = sum(len(piece) for _, piece in app.pieces[pieces:])
    print(f"idle for 10 s: {written} bytes, {1e3 * (app.cpu_seconds() - cpu):.3f} ms of CPU")
    app.hang_up()


def rate(example: str, columns: int, rows: int) -> None:
    app = App(example, columns, rows)
    app.read(120, b"paused")
    app.read(0.5)
    app.pieces.clear()
    seconds = app.press(b" ", b"finished")
    sizes = [(at, len(piece)) for at, piece in app.pieces]
    mean = sum(size for _, size in sizes) / seconds
    peak = max(sum(size for at, size in sizes if 0 <= at - start < 1) for start, _ in sizes)
    print(f"{example} at {columns}x{rows}: mean {mean / 1e3:.0f}, peak {peak / 1e3:.0f} kB/s")
    app.hang_up()


def latency() -> None:
    """From `?` to the help page, and from Space to the word `paused`."""
    loading, solving, pausing = [], [], []
    for _ in range(10):
        app = App(LONG_RUN)
        app.read(120, b"Reading")
        app.read(0.02)
        loading.append(app.press(b"?", b"Marks"))
        app.press(b"?f", b"running")
        for _ in range(3):
            app.read(0.03)
            solving.append(app.press(b"?", b"Marks"))
            app.press(b"?", b"A/A*")
        app.press(b"R", b"paused")
        app.press(b">>>>> ", b"running")
        app.read(1)
        pausing.append(app.press(b" ", b"paused"))
        app.hang_up()
    for name, seconds in [("loading", loading), ("solving", solving), ("pausing", pausing)]:
        print(f"key while {name}: {spread(seconds)}")


def hang_up() -> None:
    seconds = []
    for _ in range(10):
        app = App(LONG_RUN)
        app.read(120, b"paused")
        app.press(b"\txf", b"running")
        app.read(1)
        seconds.append(app.hang_up())
    kept = len(list(Path().glob("*.recovery.json")))
    print(f"hang-up while solving: {spread(seconds)}, with {kept} recovery files")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        idle()
        for example in ["uniform-25", "illinois", "usa"]:
            rate(example, 80, 24)
        rate("usa", 200, 50)
        latency()
        hang_up()


if __name__ == "__main__":
    main()
