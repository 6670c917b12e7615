"""Networks, scenarios and routes, as frames."""

import pytest
from conftest import printed

import catchment


def test_flows_add_up_to_the_cost_of_transport():
    design = catchment.solve("manufacturer", effort=0.05, close="Reno")
    costs = printed("solve", "manufacturer", "--effort", 0.05, "--close", "Reno")["cost"]
    assert design.flows["cost"].sum() == pytest.approx(costs["inbound"] + costs["outbound"])
    assert "Reno" not in set(design.terminals["name"])


def test_scenarios_are_priced_in_each_other():
    compared = catchment.compare("manufacturer", effort=0.05)
    assert list(compared.table.index) == ["base", "fuel", "west", "next-day"]
    assert compared.costs.loc["fuel", "fuel"] == pytest.approx(compared.designs["fuel"].cost)
    assert compared.costs.loc["base"].isna().tolist() == [False, False, False, True]
    assert "Dallas" in compared.robust


def test_a_score_needs_no_sites_where_the_problem_has_them():
    score = catchment.score("manufacturer", effort=0.05)
    assert set(score.today.terminals["name"]) == {"Atlanta", "Chicago", "Denver"}
    assert score.saving == pytest.approx(score.today.cost - score.redesign.cost)


def test_routes_visit_every_stop_once():
    routes = catchment.solve("vans", effort=0.01, set="vehicles.capacity=50").routes
    assert routes["customer"].is_unique and len(routes) == 400
    assert routes.groupby("route")["load"].sum().max() <= 50


def test_a_scenario_writes_its_own_rows(tmp_path):
    (tmp_path / "now.csv").write_text("name,x,y,demand\nA,0,0,1\nB,900,0,2\n")
    (tmp_path / "later.csv").write_text("name,x,y,demand\nC,0,0,1\nD,900,0,2\nE,900,400,3\n")
    (tmp_path / "plan.toml").write_text(
        'format = 1\ncoordinates = "planar"\n[demand]\nfile = "now.csv"\n'
        '[design]\nterminals = 1\n[scenarios.later]\ndemand.file = "later.csv"\n'
    )
    catchment.compare(tmp_path / "plan.toml").designs["later"].write(tmp_path / "out")
    lines = (tmp_path / "out" / "assignments.csv").read_text().splitlines()
    assert [line[0] for line in lines[1:]] == ["C", "D", "E"]
