"""The package gives what the program gives."""

import io
import json
import re

import pandas as pd
import pytest
from conftest import FIXTURES, ROOT, TOWNS, printed, run

import catchment
from catchment._options import Options

TARIFFS = [FIXTURES / "tariffs" / name for name in ("stores.csv", "rates.csv", "sites.csv")]


def test_a_path_and_a_frame_give_the_programs_answer(towns):
    theirs = printed("solve", TOWNS, "--terminals", 4, "--seed", 3)
    for given, threads in ((TOWNS, 1), (towns, 3)):
        design = catchment.solve(given, terminals=4, seed=3, threads=threads)
        assert json.loads(design.to_json()) == theirs
        assert (design.digest, design.cost) == (theirs["digest"], theirs["cost"]["total"])
        assert design.terminals["name"].tolist() == [it["name"] for it in theirs["terminals"]]
        served = design.assignments
        assert (served.population * served.distance).sum() == pytest.approx(design.cost)
    assert repr(catchment.solve("tariffs")) == run("solve", "tariffs").stdout.rstrip()


def test_every_flag_is_a_keyword():
    flags = set(re.findall(r"(?m)^ +(?:-\w, )?--([a-z-]+)", run("solve", "-h").stdout))
    keywords = {flag.replace("_", "-") for flag in Options.__optional_keys__}
    assert keywords - {"progress"} == flags - {
        "terminals",
        "out",
        "json",
        "details",
        "write-model",
        "help",
    }


@pytest.mark.parametrize("keyword", sorted(Options.__optional_keys__ - {"progress"}))
def test_no_keyword_is_dropped(keyword):
    with pytest.raises(catchment.CatchmentError, match=keyword):
        catchment.solve(TOWNS, terminals=2, **{keyword: {"no": "value"}})


def test_it_writes_the_same_files_and_a_run_that_replays(tmp_path):
    run("solve", TOWNS, "--terminals", 3, "--out", tmp_path / "theirs")
    design = catchment.solve(TOWNS, terminals=3, out=tmp_path / "ours")
    theirs, ours = (
        {it.name: it.read_bytes() for it in (tmp_path / side).iterdir()}
        for side in ("theirs", "ours")
    )
    assert ours == theirs and "report.html" in ours
    design.save(tmp_path / "saved.json")
    assert design.digest in run("replay", tmp_path / "saved.json").stdout
    assert catchment.solve(tmp_path / "saved.json").digest == design.digest


def test_sweep_and_score(tmp_path):
    stores, rates, sites = TARIFFS
    flags = [stores, "--matrix", rates, "--candidates", sites]
    swept = catchment.sweep(stores, matrix=rates, candidates=sites, terminals=range(3, 6))
    assert json.loads(swept.to_json()) == printed("sweep", *flags, "--terminals", "3..5")
    assert swept.table.index.tolist() == [3, 4, 5]
    assert swept.table.cost.min() == swept.best.cost == pytest.approx(swept.best.bound)

    today = pd.DataFrame({"site": ["Joliet", "Elgin", "Belleville"]})
    today.to_csv(tmp_path / "today.csv", index=False)
    scored = catchment.score(stores, matrix=rates, candidates=sites, sites=today, out=tmp_path)
    assert json.loads(scored.to_json()) == printed(
        "score", *flags, "--sites", tmp_path / "today.csv"
    )
    assert scored.saving == scored.today.cost - scored.redesign.cost > 0
    assert (tmp_path / "redesign/report.html").exists()


@pytest.mark.filterwarnings("ignore")
def test_routes_are_the_programs_and_read_back(tmp_path):
    roads, customers = FIXTURES / "roads/helsinki.osm.pbf", tmp_path / "few.csv"
    pd.read_csv(FIXTURES / "roads/restaurants.csv").head(20).to_csv(customers, index=False)
    routes = catchment.matrix(customers, roads=roads)
    theirs = run("matrix", customers, "--roads", roads).stdout
    pd.testing.assert_frame_equal(
        routes, pd.read_csv(io.StringIO(theirs), dtype={"from": str, "to": str})
    )
    on_roads = catchment.solve(customers, roads=roads, candidates=customers, terminals=2)
    assert catchment.solve(customers, matrix=routes, terminals=2).cost == pytest.approx(
        on_roads.cost
    )


@pytest.mark.filterwarnings("ignore")
def test_the_examples_in_the_docs_run(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "fixtures").symlink_to(FIXTURES)
    blocks = re.findall(r"(?s)```python\n(.*?)```", (ROOT / "docs/python.md").read_text())
    names = {}
    for block in blocks:
        exec(block, names)
    assert names["design"].cost < names["kmeans_cost"]
    assert names["chosen"].cost == pytest.approx(names["model"].problem.objective.value())
