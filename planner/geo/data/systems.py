"""Writes systems.zst: every EPSG and Esri coordinate system, with one place as PROJ converts it."""

import functools
import re
import sys
import warnings
from collections import defaultdict
from math import degrees
from pathlib import Path

import zstandard
from pyproj import CRS, Transformer
from pyproj.database import query_crs_info
from pyproj.enums import PJType
from pyproj.exceptions import CRSError, ProjError

Place = tuple[float, float]
Box = tuple[float, float, float, float]

WGS_84 = "EPSG:4326"
# Where a system's area is sampled, as shares of its width and height.
SHARES = (0.3, 0.5, 0.7)
HELMERT = ("x", "y", "z", "rx", "ry", "rz", "s")


def samples(area: Box) -> list[Place]:
    west, south, east, north = area
    width = east - west if east > west else east - west + 360
    return [
        ((west + across * width + 180) % 360 - 180, south + up * (north - south))
        for across in SHARES
        for up in SHARES
    ]


@functools.cache
def from_wgs_84(geodetic: str) -> Transformer:
    return Transformer.from_crs(WGS_84, geodetic, always_xy=True)


def helmert(pipeline: str) -> list[float] | None:
    """The parameters towards WGS 84 of a pipeline from it that is one Helmert transformation."""
    steps = [step for step in pipeline.split("step") if re.search("helmert|molo|offset", step)]
    if len(steps) != 1 or "helmert" not in steps[0] or "exact" in steps[0]:
        return None
    given = dict(re.findall(r"(\w+)=(\S+)", steps[0]))
    sign = 1 if "inv" in steps[0].split() else -1
    turn = -1 if given.get("convention") == "coordinate_frame" else 1
    return [sign * float(given.get(key, 0)) * (turn if key[0] == "r" else 1) for key in HELMERT]


def translation(geodetic: CRS, own: Place, place: Place) -> list[float]:
    """The shift of the Earth's centre that takes `own` to `place`."""
    meridian, ellipsoid = geodetic.prime_meridian, geodetic.ellipsoid
    assert meridian and ellipsoid
    unit = degrees(geodetic.axis_info[0].unit_conversion_factor)
    lon = own[0] * unit + degrees(meridian.longitude * float(meridian.unit_conversion_factor))
    axes = f"+a={ellipsoid.semi_major_metre} +b={ellipsoid.semi_minor_metre}"
    start = Transformer.from_pipeline(f"+proj=cart {axes}").transform(lon, own[1] * unit, 0)
    end = Transformer.from_pipeline("+proj=cart +ellps=WGS84").transform(*place, 0)
    return [round(b - a, 2) for a, b in zip(start, end, strict=True)] + [0] * 4


@functools.cache
def datum_shift(geodetic: str, area: Box) -> tuple[str, Place, Place]:
    """The shift that PROJ takes in most of `area`, and a place there: in WGS 84, and shifted."""
    transformer, places = from_wgs_84(geodetic), defaultdict(list)
    for place in samples(area):
        own = transformer.transform(*place)
        try:
            used = transformer.get_last_used_operation()
        except ProjError:
            used = transformer
        places["allpark" not in used.description, used.definition].append((place, own))
    is_known, pipeline = max(places, key=lambda key: (key[0], len(places[key])))
    found = places[is_known, pipeline]
    if not is_known:
        return "", *found[0]
    if not re.search("helmert|molo|offset", pipeline):
        return " +towgs84=0,0,0,0,0,0,0", *found[0]
    place, own = found[len(found) // 2]
    values = helmert(pipeline) or translation(CRS(geodetic), own, place)
    return " +towgs84=" + ",".join(f"{value + 0:.10g}" for value in values), *found[0]


def esri(crs: CRS) -> tuple[str, float]:
    """Its name in a .prj file, and the sum of the parameters there."""
    try:
        text = crs.to_wkt("WKT1_ESRI")
    except CRSError:
        return "", 0
    values = re.findall(r'PARAMETER\["[^"]*",([^\]]*)\]', text)
    return text.split('"')[1], sum(map(float, values))


def line(crs: CRS, name: str, area: Box) -> str:
    geodetic = crs.geodetic_crs
    assert geodetic
    shift, place, own = datum_shift(geodetic.to_wkt(), area)
    unit = crs.axis_info[0].unit_conversion_factor
    try:
        definition = re.sub(r" \+(type=crs|towgs84=\S+)", "", crs.to_proj4())
        x, y = Transformer.from_crs(geodetic, crs, always_xy=True).transform(*own)
    except (CRSError, ProjError):
        definition, x, y = "", 0, 0
    for datum, ellipsoid in [("NAD27", "clrk66"), ("NAD83", "GRS80")]:
        definition = definition.replace(f"+datum={datum}", f"+ellps={ellipsoid}")
    if definition and "+datum" not in definition and "+nadgrids=@null" not in definition:
        # PROJ's own order, in which saved runs have their definitions.
        definition = re.sub(r"(?= \+(pm|units|to_meter|no_defs))", shift, definition, count=1)
    decimals = 6 if crs.is_geographic else 1 if unit < 100 else 4
    esri_name, parameters = esri(crs)
    unit = degrees(unit) if crs.is_geographic else unit
    fields = [name, esri_name, f"{parameters:.3f}", f"{unit:.15g}", definition]
    fields += [f"{x:.{decimals}f}", f"{y:.{decimals}f}", f"{place[0]:.6f}", f"{place[1]:.6f}"]
    return "\t".join(fields) + "\n"


def main(output: Path) -> None:
    warnings.simplefilter("ignore")
    kinds = [PJType.PROJECTED_CRS, PJType.GEOGRAPHIC_2D_CRS, PJType.GEOGRAPHIC_3D_CRS]
    systems = query_crs_info(pj_types=kinds, allow_deprecated=True)
    systems = [it for it in systems if it.auth_name in ("EPSG", "ESRI")]
    # Of several with one name, the first is taken.
    systems.sort(key=lambda it: (it.deprecated, it.auth_name, int(it.code)))
    lines: dict[str, str] = {}
    for system in systems:
        name = f"{system.auth_name}:{system.code}"
        try:
            # A system is listed once for each of its areas.
            if system.area_of_use and name not in lines:
                lines[name] = line(CRS(name), name, system.area_of_use.bounds)
        except ProjError:
            print(f"{name} is left out: PROJ has no way from it to WGS 84")
    output.write_bytes(zstandard.compress("".join(lines.values()).encode(), 19))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
