"""Towns, their other names, and the states and counties that they lie in."""

import math
import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field

import shapely

from archive import Block, Position, cell, differences, numbers, positions, texts
from names import distinct, key, script
from sources import PostalRow, Record

# Smaller places go in a block of their own, which naming a terminal seldom needs.
LEAST_TOWN = 5000
# Here the postal data names towns that people write in addresses, and the list of towns lacks.
POSTAL_TOWNS = set("AT AU BE BR CH DE DK ES FR GB IT NL NO NZ SE US".split())
REGION_FIELDS = "name name_en gn_name postal abbrev name_de name_es name_fr".split()
DIGRAPHS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe"})


@dataclass(slots=True)
class Town:
    name: str
    at: Position
    people: int
    state: str
    district: bool = False
    aliases: list[str] = field(default_factory=list)
    county: int = -1


def km(a: Position, b: Position) -> float:
    return 111.2 * math.hypot((a[0] - b[0]) * math.cos(math.radians(a[1])), a[1] - b[1])


def town_of(row: Record, scripts: set[str], district: bool) -> Town:
    name, people = row["name"], row["population"]

    def wanted(alias: str) -> bool:
        # Names without a capital are machine transliterations; three capitals are an airport.
        is_code = alias.isupper() and len(alias) <= 4 and people < 2_000_000
        is_machine = script(alias) == "LATIN" and alias.islower()
        return script(alias) in scripts and not is_code and not is_machine

    aliases = [alias for alias in row["alternatenames"] if alias and wanted(alias)]
    # Of spellings with one key, that with accents is kept: the program derives the others from it.
    aliases = sorted(distinct([name, *sorted(aliases, key=str.isascii)])[1:])
    derived = {key(a.translate(DIGRAPHS)) for a in [name, *aliases] if a != a.translate(DIGRAPHS)}
    aliases = [alias for alias in aliases if key(alias) not in derived]
    at = (row["longitude"], row["latitude"])
    return Town(name, at, people, row["admin1code"], district, aliases)


class Finder:
    """Finds the town that a row of postal data names."""

    def __init__(self, towns: list[Town]) -> None:
        self.by_name: dict[str, list[Town]] = defaultdict(list)
        for town in towns:
            self.add(town)

    def add(self, town: Town) -> None:
        for name in [town.name, *town.aliases]:
            self.by_name[key(name)].append(town)

    def find(self, row: PostalRow) -> Town | None:
        near = [town for town in self.by_name.get(key(row.town), []) if km(town.at, row.at) < 40]
        return max(near, key=lambda town: town.people, default=None)


def add_postal_towns(code: str, towns: list[Town], rows: list[PostalRow], finder: Finder) -> None:
    if code not in POSTAL_TOWNS:
        return
    states = state_of_names(rows, finder)
    for row in rows:
        # Long names are firms with a code of their own.
        is_firm = len(row.town.split()) > 3 or re.search(r"\d|\b(AG|GmbH|KG|eG)\b", row.town)
        if row.town and not is_firm and row.state in states and not finder.find(row):
            towns.append(Town(row.town, row.at, 0, states[row.state]))
            finder.add(towns[-1])


def state_of_names(rows: list[PostalRow], finder: Finder) -> dict[str, str]:
    """The GeoNames code of each state's name in the postal data, by its towns' vote."""
    votes: dict[str, Counter[str]] = defaultdict(Counter)
    for row in rows:
        if row.state and (town := finder.find(row)):
            votes[row.state][town.state] += 1
    winners = {name: (*count.most_common(1)[0], count.total()) for name, count in votes.items()}
    return {name: code for name, (code, won, total) in winners.items() if won > 0.7 * total}


def unit_names(unit: Record, scripts: set[str]) -> list[str]:
    names = [unit[name] for name in REGION_FIELDS] + [unit["iso_3166_2"].partition("-")[2]]
    names += f"{unit['name_alt']}|{unit['name_local']}".split("|")
    translations = [unit[f"name_{code}"] for code in "ar el he ja ko ru uk zh".split()]
    names += [name for name in translations if name and script(name) in scripts]
    return [name for name in names if name and not re.search("[~?]", name)]


def regions(
    towns: list[Town],
    states: dict[str, list[str]],
    units: list[tuple[Record, shapely.Geometry]],
    scripts: set[str],
) -> list[list[str]]:
    """Adds names to `states`, and returns the counties: Natural Earth's units that are no state."""
    if not units:
        return []
    tree = shapely.STRtree([shape for _, shape in units])
    points = shapely.points([town.at for town in towns])
    found = dict(zip(*tree.query(points, "dwithin", 0.05).tolist(), strict=True))
    found |= dict(zip(*tree.query(points, "intersects").tolist(), strict=True))
    members = defaultdict(list)
    for index, unit in found.items():
        members[unit].append(towns[index])
    sizes = Counter(town.state for town in towns)
    counties: list[list[str]] = []
    for index, inside in sorted(members.items()):
        record, names = units[index][0], unit_names(units[index][0], scripts)
        state, shared = Counter(town.state for town in inside).most_common(1)[0]
        own = {key(record[name] or "") for name in ("name", "name_en")}
        if state in states and shared > 0.85 * max(len(inside), sizes[state]):
            states[state] += names
        elif namesakes := [code for code, known in states.items() if key(known[0]) in own]:
            states[namesakes[0]] += names
        else:
            for town in inside:
                town.county = len(counties)
            counties.append(names or [record["adm1_code"]])
    return counties


def z_order(at: Position) -> int:
    x, y = (f"{round((value + 180) * 100):b}" for value in at)
    return 2 * int(x, 4) + int(y, 4)


def blocks(
    code: str, towns: list[Town], states: dict[str, list[str]], counties: list[list[str]]
) -> list[Block]:
    number = {state: index + 1 for index, state in enumerate(states)}
    towns.sort(key=lambda town: (number.get(town.state, 0), town.county, z_order(town.at)))
    tiers = {
        "towns": [town for town in towns if town.people >= LEAST_TOWN],
        "villages": [town for town in towns if town.people < LEAST_TOWN],
    }
    made = []
    for tier, some in tiers.items():
        # Six steps to a doubling keep a population to 6%. Parts of towns are negative.
        sizes = [round(6 * math.log2(max(2, t.people))) * (-1 if t.district else 1) for t in some]
        columns = [texts(t.name for t in some), *positions([t.at for t in some]), numbers(sizes)]
        columns.append(differences(number.get(town.state, 0) for town in some))
        made.append(Block(f"{tier}/{code}", columns, sorted({cell(town.at) for town in some})))
    both = tiers["towns"] + tiers["villages"]
    lookup = [
        texts("\t".join(town.aliases) for town in both),
        texts("\t".join(distinct(names)) for names in counties),
        differences(town.county + 1 for town in both),
    ]
    listed = texts("\t".join(distinct(names)) for names in states.values())
    return [*made, Block(f"aliases/{code}", lookup), Block(f"states/{code}", [listed])]
