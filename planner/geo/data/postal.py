"""One position for each postal code."""

import re
from collections import defaultdict
from statistics import median

from archive import Block, Position, differences, numbers, positions, texts
from sources import PostalRow
from towns import Finder

# Territories whose codes belong to another country's system, and are often written under its name.
TERRITORIES = {
    "FI": ["AX"],
    "FR": ["GF", "GP", "MC", "MQ", "NC", "PF", "PM", "RE", "WF", "YT"],
    "GB": ["GG", "IM", "JE"],
    "NO": ["SJ"],
    "US": ["AS", "GU", "MP", "PR", "VI"],
}


def normal(country: str, code: str) -> str:
    """As `src/gazetteer/postal.rs` spells a code."""
    code = re.sub(r"[^0-9A-Z]", "", re.sub(r" (CEDEX|SP|AIR|CITYSSIMO).*", "", code.upper()))
    if country == "AE":
        # A Makani number is a UTM easting and northing in metres; this is its square kilometre.
        return code[:2] + code[5:7]
    bare = re.fullmatch(rf"(?:{country}|L)(\d+)", code)
    return bare[1] if bare and country not in ("GB", "IM", "JE") else code


def centre(rows: list[PostalRow], finder: Finder) -> Position:
    """Where a code covers several places, most of its people live in the largest."""
    if len(rows) > 1:
        sizes = [town.people if (town := finder.find(row)) else 0 for row in rows]
        largest = max(sizes)
        rows = [row for row, size in zip(rows, sizes, strict=True) if size == largest]
    return median(row.at[0] for row in rows), median(row.at[1] for row in rows)


def block(country: str, rows: list[PostalRow], finder: Finder) -> Block:
    by_code = defaultdict(list)
    for row in rows:
        by_code[normal(country, row.code)].append(row)
    codes = sorted(by_code)
    places = positions([centre(by_code[code], finder) for code in codes])
    if all(code.isdigit() for code in codes):
        lengths = numbers(len(code) for code in codes)
        return Block(f"postal/{country}", [*places, lengths, differences(map(int, codes)), b""])
    return Block(f"postal/{country}", [*places, b"", b"", texts(codes)])
