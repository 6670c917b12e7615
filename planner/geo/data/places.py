"""Builds the gazetteer and the base map: `places.py SOURCES OUTPUT`. Run it through `build`."""

import sys
from collections import defaultdict
from pathlib import Path

import basemap
import names
import postal
import sources
import towns
from archive import Block, archive
from sources import Record

MOST_BYTES = 8_000_000


def gazetteer(
    folder: Path, countries: list[Record], units: dict[str, list[basemap.Feature]]
) -> list[Block]:
    districts, codes = sources.districts(folder), sources.postal_rows(folder)
    state_names, rows, blocks = sources.state_names(folder), defaultdict(list), []
    for row in sources.geonames(folder, "cities500"):
        rows[row["countrycode"]].append(row)
    for country in countries:
        code, scripts = country["iso"], names.own_scripts(country)
        own = [towns.town_of(row, scripts, row["geonameid"] in districts) for row in rows[code]]
        finder = towns.Finder(own)
        if code in codes:
            shared = [row for other in postal.TERRITORIES.get(code, []) for row in codes[other]]
            blocks.append(postal.block(code, codes[code] + shared, finder))
        if own:
            local = codes.get(code, [])
            states = {k[3:]: [name] for k, name in state_names.items() if k.startswith(code)}
            for name, state in towns.state_of_names(local, finder).items():
                states.get(state, []).extend(name.split(" / "))
            towns.add_postal_towns(code, own, local, finder)
            counties = towns.regions(own, states, units.get(code, []), scripts)
            blocks += towns.blocks(code, own, states, counties)
    return blocks


def main(folder: Path, output: Path) -> None:
    countries = sorted(sources.geonames(folder, "countries"), key=lambda row: row["iso"])
    countries = [row for row in countries if row["iso"] not in ("AN", "CS")]  # Dissolved.
    atlas, units = sources.natural_earth(folder, "admin_0_countries_lakes"), defaultdict(list)
    for unit in sources.natural_earth(folder, "admin_1_states_provinces_lakes"):
        units[unit[0]["iso_a2"]].append(unit)
    blocks = [names.countries_block(countries, [record for record, _ in atlas])]
    blocks += gazetteer(folder, countries, units)
    blocks += basemap.blocks(atlas, units, sources.natural_earth(folder, "lakes"))
    size = output.write_bytes(archive(blocks))
    print(f"{output}: {len(blocks)} blocks in {size:,} bytes")
    if size > MOST_BYTES:
        sys.exit(f"that is more than {MOST_BYTES:,}")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
