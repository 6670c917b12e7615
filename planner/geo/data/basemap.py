"""Land by country, the borders of states, and lakes."""

from collections import defaultdict
from collections.abc import Iterable

import shapely

from archive import CELL_DEGREES, Block, cell, numbers, positions
from sources import Record

Feature = tuple[Record, shapely.Geometry]

# Natural Earth at 1:10 million has a vertex about every kilometre and a half.
STEPS_PER_DEGREE = 250
COAST_TOLERANCE_DEGREES = 0.004
STATE_TOLERANCE_DEGREES = 0.015
# The units of these countries are a level below those that a map of the country shows.
BY_REGION = {"BE", "ES", "FR", "GB", "IT", "LV", "MK", "MT", "PH", "SI", "UG"}
LEAST_COUNTRY_WITH_STATES_SQUARE_DEGREES = 4

CELLS = [
    shapely.box(x, y, x + CELL_DEGREES, y + CELL_DEGREES)
    for y in range(-90, 90, CELL_DEGREES)
    for x in range(-180, 180, CELL_DEGREES)
]
CELL_TREE = shapely.STRtree(CELLS)


def block(name: str, shapes: list[shapely.Geometry], lines: Iterable[shapely.Geometry]) -> Block:
    parts = [[(x, y) for x, y in shapely.get_coordinates(line).tolist()] for line in lines]
    vertices = positions([at for part in parts for at in part], STEPS_PER_DEGREE)
    cells = sorted(set(CELL_TREE.query(shapes, "intersects")[1].tolist())) if shapes else []
    return Block(name, [numbers(map(len, parts)), *vertices], cells)


def polygons_block(name: str, shapes: list[shapely.Geometry]) -> Block:
    """Outer rings run anticlockwise, and holes clockwise."""
    simple = shapely.get_parts(shapely.get_parts(shapely.simplify(shapes, COAST_TOLERANCE_DEGREES)))
    polygons = [shapely.orient_polygons(part) for part in simple if part.geom_type == "Polygon"]
    return block(name, polygons, shapely.get_rings(polygons))


def state_borders(code: str, units: list[Feature]) -> Block:
    groups = defaultdict(list)
    for record, shape in units:
        level = "geonunit" if code == "GB" else "region" if code in BY_REGION else "adm1_code"
        groups[record[level]].append(shape.buffer(0))
    outlines = [shapely.union_all(shapes).boundary for shapes in groups.values()]
    pairs = zip(*shapely.STRtree(outlines).query(outlines, "intersects").tolist(), strict=True)
    shared = [shapely.line_merge(outlines[a] & outlines[b]) for a, b in pairs if a < b]
    lines = [line for line in shapely.get_parts(shared) if line.length > 0] if shared else []
    simple = [line.simplify(STATE_TOLERANCE_DEGREES) for line in lines]
    return block(f"borders/{code}", simple, simple)


def blocks(
    countries: list[Feature], units: dict[str, list[Feature]], lakes: list[Feature]
) -> list[Block]:
    land, water = defaultdict(list), defaultdict(list)
    for record, shape in countries:
        land[record["iso_a2_eh"].replace("-99", record["adm0_a3"])].append(shape)
    for _, shape in lakes:
        # Lakes are grouped in squares of 30°.
        corner = shape.bounds[0] // 30 * 30, shape.bounds[1] // 30 * 30
        water[cell(corner)].append(shape)
    large = [
        code
        for code in sorted(land.keys() & units.keys())
        if sum(shape.area for shape in land[code]) > LEAST_COUNTRY_WITH_STATES_SQUARE_DEGREES
    ]
    return [
        *(polygons_block(f"land/{code}", shapes) for code, shapes in land.items()),
        *(polygons_block(f"lakes/{square}", shapes) for square, shapes in water.items()),
        *(state_borders(code, units[code]) for code in large),
    ]
