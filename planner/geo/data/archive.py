"""Writes the format that README.md describes and `src/archive.rs` reads."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import zstandard

Position = tuple[float, float]

CELL_DEGREES = 5
STEPS_PER_DEGREE = 1000


@dataclass
class Block:
    name: str
    columns: list[bytes]
    cells: Sequence[int] = ()


def varint(value: int) -> bytes:
    out = bytearray()
    while value > 127:
        out.append(value & 127 | 128)
        value >>= 7
    return bytes([*out, value])


def numbers(values: Iterable[int]) -> bytes:
    return b"".join(varint(2 * value if value >= 0 else -2 * value - 1) for value in values)


def differences(values: Iterable[int]) -> bytes:
    return numbers(b - a for a, b in pairwise([0, *values]))


def texts(lines: Iterable[str]) -> bytes:
    return "".join(line + "\n" for line in lines).encode()


def positions(places: Sequence[Position], steps: int = STEPS_PER_DEGREE) -> list[bytes]:
    axes = [differences(round(at[axis] * steps) for at in places) for axis in (0, 1)]
    return [numbers([steps]), *axes]


def cell(at: Position) -> int:
    columns, rows = 360 // CELL_DEGREES, 180 // CELL_DEGREES
    column, row = int((at[0] + 180) // CELL_DEGREES), int((at[1] + 90) // CELL_DEGREES)
    return min(row, rows - 1) * columns + min(column, columns - 1)


def packed(columns: list[bytes]) -> bytes:
    plain = b"".join(varint(len(column)) + column for column in columns)
    # LZMA packs 5% smaller, and unpacks too slowly for the naming of terminals.
    return bytes(zstandard.compress(plain, 19))


def archive(blocks: list[Block]) -> bytes:
    blocks = sorted(blocks, key=lambda block: block.name)
    bodies = [packed(block.columns) for block in blocks]
    index = packed(
        [
            texts(block.name for block in blocks),
            numbers(len(body) for body in bodies),
            numbers(len(block.cells) for block in blocks),
            differences(cell for block in blocks for cell in block.cells),
        ]
    )
    return len(index).to_bytes(4, "little") + index + b"".join(bodies)
