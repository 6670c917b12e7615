"""The comparisons. Each prints a Markdown table."""

import sys
import tempfile
from pathlib import Path
from statistics import mean, median

import numpy as np
from scipy.spatial import ConvexHull, KDTree

from deliveries import routes
from drives import country, drives
from measure import RELEASE, Measured, measure, peer, solve
from networks import networks
from roads import Highways, write_streets
from siting import KINDS, seeded
from table import above, heading, row, used
from towns import ROOT, Array, Towns

TOWNS = [("illinois", 10), ("france", 50), ("usa", 200)]
SEEDS = range(1, 6)
# The mean distance to the centre of a hexagon of area 1.
HEXAGON = 0.3771967


def sites(run: Measured, axes: tuple[str, str] = ("lon", "lat")) -> Array:
    terminals = run.answer.get("terminals", [])
    return np.array(run.answer.get("sites") or [[at[axis] for axis in axes] for at in terminals])


def towns(_: Path) -> None:
    heading("Towns, N", "Program", "Median cost", "Worst", "Time", "Memory", "Time over ours")
    for name, count in TOWNS:
        data = Towns.of(name)
        best = solve(data.path, "--terminals", count, "--bound").answer["bound"]["value"]
        runs: dict[str, list[Measured]] = {"catchment": [], "KMeans": [], "FasterPAM": []}
        # The briefest runs vary most, and cost least to repeat.
        for seed in range(1, 22) if len(data.people) < 2000 else SEEDS:
            runs["catchment"].append(solve(data.path, "--terminals", count, "--seed", seed))
            runs["KMeans"].append(peer("kmeans", name, count, seed))
            runs["FasterPAM"].append(peer("fasterpam", name, count, seed))
        ours = median(run.seconds for run in runs["catchment"])
        for program, its in runs.items():
            costs = [data.person_km(sites(run)) for run in its]
            ratio = median(run.seconds for run in its) / ours
            figures = above(median(costs), best, 3), above(max(costs), best, 3), *used(*its)
            row(f"{name} {len(data.people):,}, {count}", program, *figures, f"{ratio:.3g}×")


def gaps(_: Path) -> None:
    heading("Problem", "Proved gap", "Time", "Memory", "Time over the solve")
    cases = {f"{name}, {n}": (Towns.of(name).path, "--terminals", n) for name, n in TOWNS}
    for case, arguments in [*cases.items(), *((it, (it,)) for it in ("uniform-10", "falling-10"))]:
        plain, proved = [solve(*arguments) for _ in range(3)], solve(*arguments, "--bound")
        ratio = proved.seconds / median(run.seconds for run in plain)
        row(case, f"{proved.answer['bound']['gap_percent']:.3f}%", *used(proved), f"{ratio:.0f}×")


def roads(folder: Path) -> None:
    names = "Straight-line design", "FasterPAM", "Proved gap", "Time", "Memory", "Dijkstra's matrix"
    heading("Towns, N", "Junctions", *names, "Its time over ours")
    for name, count in TOWNS[1:]:
        network = Highways.around(Towns.of(name))
        customers, lines = network.write(folder)
        arguments = customers, "--roads", lines, "--terminals", count
        ours, proved = solve(*arguments), solve(*arguments, "--bound")
        # The whole matrix of the USA would take minutes more.
        theirs = peer("dijkstra", name, count if name == "france" else 0)
        cost = network.person_km(sites(ours))
        row(
            f"{name}, {count}",
            f"{len(network.junctions):,}",
            above(ours.answer["roads"]["straight_line"]["cost"], ours.answer["cost"]["total"]),
            above(network.person_km(sites(theirs)), cost) if "sites" in theirs.answer else "",
            f"{proved.answer['bound']['gap_percent']:.2f}%",
            *used(ours),
            used(theirs)[0],
            f"{theirs.seconds / ours.seconds:.0f}×",
        )
    heading("Crossings", "File", "Time", "Memory")
    for side in 250, 791:
        customers, extract = write_streets(folder, side)
        run = solve(customers, "--roads", extract, "--terminals", 10)
        row(f"{side**2:,}", f"{extract.stat().st_size / 1e6:.0f} MB", *used(run))


def estimate(_: Path) -> None:
    heading("Towns, N", "Estimate Z_C\\*", "Disk design")
    for name, count in ("illinois", 10), ("norway", 12), ("france", 50), ("usa", 200):
        answer = solve(ROOT / "fixtures" / f"{name}.toml", "--terminals", count).answer
        costs = answer["estimate"]["cost"], answer["disk_cost"]["total"]
        row(f"{name}, {count}", *(above(cost, answer["cost"]["total"]) for cost in costs))


def exact(folder: Path) -> None:
    heading("Sites", "Keys", "Our worst", "HiGHS", "Our time", "Memory", "Its time", "Memory")
    data = Towns.of("illinois")
    models: list[tuple[int, dict[str, float]]] = [
        (20, {"terminals": 10}),
        (10, {"terminal": 1.2e7}),
        (10, {"terminal": 1.2e7, "max_distance": 80}),
        (20, {"terminals": 10, "capacity": 2.8e6}),
        (20, {"terminal": 1.2e7, "capacity": 2.8e6}),
        (20, {"terminals": 6, "capacity": 2.8e6}),
    ]
    for every, keys in models:
        candidates = data.places[::every]
        np.savetxt(folder / "sites.csv", candidates, "%.6f", ",", header="lon,lat", comments="")
        design = "".join(f"{key} = {value}\n" for key, value in keys.items() if key != "terminal")
        (folder / "plan.toml").write_text(
            f"format = 1\n[demand]\nfile = '{data.path}'\n"
            f"[cost]\noutbound = 1\nterminal = {keys.get('terminal', 0)}\n"
            f"[design]\ncandidates = 'sites.csv'\n{design}"
        )
        ours = [solve(folder / "plan.toml", "--seed", seed) for seed in SEEDS]
        theirs = peer("highs", "illinois", every, keys)
        costs = max(run.answer["cost"]["total"] for run in ours), theirs.answer["cost"]
        excesses = [above(cost, theirs.answer["bound"]) for cost in costs]
        named = ", ".join(f"{key} {value:g}" for key, value in keys.items())
        row(len(candidates), named, *excesses, *used(*ours), *used(theirs))


def matrices(folder: Path) -> None:
    names = "Our cost", "Our gap", "Its gap", "Our time", "Memory", "Its time", "Memory"
    heading("Kind", "Customers × sites", *names, "Its time over ours")
    for kind in KINDS:
        siting = seeded(kind)
        ours, theirs = solve(*siting.write(folder)), peer("highs", kind)
        gaps = [
            f"{ours.answer['bound']['gap_percent']:.2f}%",
            f"{100 * abs(1 - theirs.answer['bound'] / theirs.answer['cost']):.2f}%",
        ]
        excess = above(ours.answer["cost"]["total"], theirs.answer["cost"])
        size, ratio = " × ".join(map(str, siting.rates.shape)), theirs.seconds / ours.seconds
        row(kind, size, excess, *gaps, *used(ours), *used(theirs), f"{ratio:.0f}×")


def candidates(folder: Path) -> None:
    heading("100,000 customers, 2,000 candidates", "Proved gap", "Time", "Memory")
    customers, data = scattered(folder, 100_000), Towns.of("usa")
    largest = data.places[np.argsort(-data.people)[:2000]]
    np.savetxt(folder / "sites.csv", largest, "%.6f", ",", header="lon,lat", comments="")
    for count in 10, 50, 500:
        run = solve(customers, "--candidates", folder / "sites.csv", "--terminals", count)
        row(f"N = {count}", f"{run.answer['bound']['gap_percent']:.3f}%", *used(run))

    heading("Problem", "Terminals", "Proved gap", "Time", "Memory")
    random = np.random.default_rng(1)
    for name, count in ("shops", 1000), ("sites", 20_000):
        places = 1000 * random.random((count, 2))
        np.savetxt(folder / f"{name}.csv", places, "%.3f", ",", header="x,y", comments="")
    many = solve(folder / "shops.csv", "--candidates", folder / "sites.csv", "--terminals", 10)
    (folder / "shops.csv").write_text("name\n" + "".join(f"C{it}\n" for it in range(100_000)))
    near = (
        np.arange(100_000)[:, None] + [0, 7, 19] + random.integers(6, size=(100_000, 3))
    ) % 100_000
    pairs = (f"S{site},C{it},{random.integers(1, 50)}\n" for (it, _), site in np.ndenumerate(near))
    (folder / "pairs.csv").write_text("site,customer,distance\n" + "".join(pairs))
    sparse = solve(folder / "shops.csv", "--matrix", folder / "pairs.csv", "--max-distance", 50)
    for case, run in ("20,000 sites", many), ("100,000 sites, 300,000 pairs", sparse):
        gap = f"{run.answer['bound']['gap_percent']:.3f}%"
        row(case, len(run.answer["terminals"]), gap, *used(run))


def limits(_: Path) -> None:
    heading("USA", "Terminals", "Least cost", "Span of the seeds", "Time", "Memory")
    cases = "--terminals 20 --capacity 14.5e6", "--terminals 30 --max-distance 450"
    for flags in *cases, "--max-distance 450":
        runs = [solve(Towns.of("usa").path, *flags.split(), "--seed", seed) for seed in SEEDS]
        costs = [run.answer["cost"]["total"] for run in runs]
        counts = ", ".join(map(str, sorted({len(run.answer["terminals"]) for run in runs})))
        row(f"`{flags}`", counts, f"{min(costs):.4g}", above(max(costs), min(costs)), *used(*runs))


def unit_square(folder: Path) -> Path:
    (folder / "square.toml").write_text(
        "format = 1\n[region]\npolygon = [[0, 0], [1, 0], [1, 1], [0, 1]]\n[demand]\ndensity = 1\n"
    )
    return folder / "square.toml"


def covers(folder: Path) -> None:
    heading("Radius", "Terminals", "Hexagons", "Farthest place", "Time", "Memory")
    probes = np.mgrid[0:1:2001j, 0:1:2001j].reshape(2, -1).T
    for radius in 0.171, 0.1535, 0.123, 0.05, 0.025:
        run = solve(unit_square(folder), "--max-distance", radius)
        terminals = sites(run, ("x", "y"))
        farthest = KDTree(terminals).query(probes, workers=-1)[0].max()
        hexagons = 1 / (1.5 * 3**0.5 * radius**2)
        row(radius, len(terminals), f"{hexagons:.0f}", f"{farthest:.5f}", *used(run))


def scattered(folder: Path, count: int) -> Path:
    """A file of customers around the towns of the USA."""
    data, random = Towns.of("usa"), np.random.default_rng(1)
    homes = random.choice(data.places, count, p=data.people / data.people.sum())
    table = np.column_stack([random.normal(homes, 0.1), random.integers(1, 100, len(homes))])
    np.savetxt(folder / "many.csv", table, "%.5f,%.5f,%d", header="lon,lat,demand", comments="")
    return folder / "many.csv"


def scale(folder: Path) -> None:
    heading("Case", "Cost", "Time", "Memory")
    runs = [solve("uniform-25", "--method", "paper", "--seed", seed) for seed in SEEDS]
    gap = median(run.answer["gap_percent"] for run in runs)
    row("The paper's method, L = 25", f"{gap:+.2f}% on the estimate", *used(*runs))

    # A Fibonacci lattice, which no row of terminals lines up with.
    step = np.arange(5_702_887) + 0.5
    probes = np.column_stack([step / len(step), step * (5**0.5 - 1) / 2 % 1])
    for count in 2_500, 25_000, 250_000:
        run = solve(unit_square(folder), "--terminals", count)
        cost = KDTree(sites(run, ("x", "y"))).query(probes, workers=-1)[0].mean()
        excess = above(cost * count**0.5, HEXAGON)
        row(f"Even demand, N = {count:,}", f"{excess} on hexagons", *used(run))

    many = scattered(folder, 1_000_000)
    run = solve(many, "--terminals", 500)
    limited = solve(many, "--terminals", 500, "--max-distance", 120)
    row("A million customers, N = 500", "", *used(run))
    excess = above(limited.answer["cost"]["total"], run.answer["cost"]["total"])
    verdict = ", limit not met" if limited.answer["unmet"] else ""
    row("The same, `--max-distance 120`", f"{excess}{verdict}", *used(limited))


def starts(_: Path) -> None:
    heading("Case", "Start", "Before refining", "After", "Worst after", "Time")
    for name, count in TOWNS:
        data = Towns.of(name)
        flat = data.flat()
        customers = np.column_stack([flat, data.people])
        compare_starts(f"{name}, {count}", count, flat[ConvexHull(flat).vertices], customers)
    square = np.array([[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])
    for count in 40, 1_000:
        compare_starts(f"Even demand, {count:,}", count, square, np.empty((0, 3)))


def compare_starts(case: str, count: int, outline: Array, customers: Array) -> None:
    given = "\n".join(" ".join(map(str, line)) for line in [*outline, *customers])
    program = RELEASE / "examples" / "starts"
    runs = {
        start: [measure(program, start, count, seed, given=given) for seed in SEEDS]
        for start in ("disks", "random")
    }
    best = min(run.answer[1] for its in runs.values() for run in its)
    for start, its in runs.items():
        before, after = zip(*(run.answer for run in its), strict=True)
        costs = [above(cost, best) for cost in (mean(before), mean(after), max(after))]
        row(case, start, *costs, used(*its)[0])


if __name__ == "__main__":
    every = [towns, gaps, roads, estimate, exact, matrices, candidates]
    every += [limits, covers, scale, starts, drives, networks, routes]
    groups = {group.__name__: group for group in [*every, country]}
    if unknown := set(sys.argv[1:]) - set(groups):
        sys.exit(f"there is no {', '.join(unknown)}; choose from {', '.join(groups)}")
    with tempfile.TemporaryDirectory() as scratch:
        for chosen in sys.argv[1:] or [group.__name__ for group in every]:
            groups[chosen](Path(scratch))
