"""Shares against runs of each contributor alone, and the adjoint against forward lanes."""

import numpy as np
import pytest
from builders import lon_lat
from pathways import everything
from projects import Canal, Run, source, table
from towns import FACTORIES, town

import shanel
from shanel.simulation import adjoint, stepping

pytestmark = pytest.mark.usefixtures("no_reports")

SPUN_UP = "spinup_years = 1"


def shares(project, site="outlet", substance="x", **options):
    return shanel.apportion(project, site=site, substance=substance, quiet=True, **options)


def means(answer):
    return dict(zip(answer.table["contributor"], answer.table.iloc[:, 2], strict=True))


def assert_adds_up(answer):
    total = answer.data["total"].values
    np.testing.assert_allclose(answer.data["part"].sum("contributor"), total, rtol=1e-9)
    assert sum(means(answer).values()) == pytest.approx(total.mean(), rel=1e-9)
    assert answer.table["share"].sum() == pytest.approx(1, abs=1e-9)


def assert_adjoint_is_forward(project, tolerance=1e-9, **options):
    forward, backward = (shares(project, top=top, **options) for top in (99, 0))
    assert means(backward) == pytest.approx(means(forward), rel=tolerance, abs=1e-30)
    assert_adds_up(forward)
    assert_adds_up(backward)
    return forward


@pytest.mark.parametrize(
    ("substance", "variable"),
    [
        ("x", "water_concentration"),
        ("y", "dissolved_concentration"),
        ("y", "sediment_concentration"),
        ("y", "soil_concentration"),
        ("y", "load"),
    ],
)
def test_the_adjoint_follows_every_pathway(tmp_path, monkeypatch, substance, variable):
    monkeypatch.setattr(stepping, "_BLOCK_VALUES", 120 * 40)
    monkeypatch.setattr(adjoint, "_CHECKPOINT_BYTES", 1)
    project = everything(tmp_path, end="2020-01-04", run=SPUN_UP + "\n")
    project.write_text(project.read_text() + "[river]\ndispersion_m2_s = 5000\n")
    found = assert_adjoint_is_forward(
        project, substance=substance, variable=variable, start="2020-01-02"
    )
    assert (found.table["share"] > 0).sum() >= 3


def test_a_product_of_flooded_paddies_is_traced_back_from_the_dry_season(tmp_path, monkeypatch):
    monkeypatch.setattr(stepping, "_BLOCK_VALUES", 120 * 20)
    keys = "[substances.p]\nkoc_l_kg = 300\nmolar_mass_g_mol = 200\nhalf_life_days.water = 5\n"
    keys += "products.q = { water = 1 }\n[substances.q]\nkoc_l_kg = 300\nmolar_mass_g_mol = 100\n"
    for name, at in (("near", (0, 8)), ("far", (0, 1))):
        keys += source(at, name=name, substance="p", to="soil", onto="paddy", kg_per_year=9)
    found = assert_adjoint_is_forward(
        town(tmp_path, keys, end="2020-12-31"), substance="q", start="2020-11-01"
    )
    assert set(means(found)) == {"near", "far"}
    assert found.table["share"].min() > 0.1


@pytest.mark.parametrize("carried", ["true", "false"])
def test_given_flows_that_fall_with_a_background_and_an_inflow(tmp_path, carried):
    keys = "[substances.x]\nkoc_l_kg = 1e4\nbackground_ug_l = 0.3\nhalf_life_days.water = 2\n"
    keys += source((0, 1), name="a", kg_per_year=90) + source((0, 12), name="b", kg_per_year=40)
    keys += table("inflows", (0, 3), name="drain", m3_s=1, concentration_ug_l="{ x = 4 }")
    keys += table("inflows", (0, 4), name="brook", m3_s=2)
    project = Canal(20).project(
        tmp_path, keys, river="settling_m_day = 2", flows=10 + 4 * np.sin(np.arange(20))
    )
    flows = f'discharge = {{ file = "flow.tif", losses_carry_load = {carried} }}'
    project.write_text(project.read_text().replace('discharge = "flow.tif"', flows))
    found = assert_adjoint_is_forward(project)
    assert set(found.table["kind"]) == {"source", "background", "inflow"}
    np.testing.assert_allclose(found.data["total"], Run(project).series()[:, 0, -1], 1e-6)


def test_shares_add_up_from_a_steady_start(tmp_path):
    project = everything(tmp_path, end="2020-01-04", run="steady_start = true")
    found = assert_adjoint_is_forward(project, 1e-3, substance="y")
    assert_adds_up(shares(project, substance="y", top=2))
    np.testing.assert_allclose(
        found.data["total"], Run(project).series(substance="y")[:, 1, 9], 1e-6
    )


def test_a_spill_has_its_own_share(tmp_path):
    found = shares(everything(tmp_path, works=""), top=2)
    assert_adds_up(found)
    spilled = found.data["part"].sel(contributor="spill").values
    assert not spilled[:4].any()
    alone = Run(everything(tmp_path, [0] * 6 + [1], works=""))
    np.testing.assert_allclose(spilled, alone.series()[:, 1, 9], 1e-6, 1e-30)


def test_the_ranking_of_facilities_is_that_of_separate_runs(tmp_path):
    found = shares(town(tmp_path / "all", run=SPUN_UP), by="facility", top=2)
    assert_adds_up(found)
    alone = {
        "homes": Run(
            town(tmp_path / "homes", run=SPUN_UP, factories=[(*FACTORIES[0][:3], 0, 0, 0, 0)])
        )
    }
    for number, one in enumerate(FACTORIES):
        name = one[0] + " ({:.4f}, {:.4f})".format(*lon_lat(*one[2])) * (one[0] == "Mill")
        alone[name] = Run(town(tmp_path / str(number), run=SPUN_UP, factories=[one], grams=(0, 0)))
    expected = {name: run.series()[:, 1, 9] for name, run in alone.items()}
    assert means(found) == pytest.approx({name: one.mean() for name, one in expected.items()}, 1e-6)
    ranking = sorted(expected, key=lambda name: -expected[name].mean())
    assert list(means(found)) == ranking
    assert list(found.data["contributor"]) == [*ranking[:2], "all others"]
    np.testing.assert_allclose(found.data["part"][:, 1], expected[ranking[1]], 1e-6)


def test_a_thousand_facilities_take_one_pass_back(tmp_path, monkeypatch):
    random = np.random.default_rng(4)
    cells = zip(random.integers(0, 3, 1000), random.integers(0, 10, 1000), strict=True)
    factories = [(f"F{n}", "any", at, *random.lognormal(0, 1, 3), 0) for n, at in enumerate(cells)]
    lanes, add_lane = [], stepping.Simulation.add_lane
    monkeypatch.setattr(
        stepping.Simulation, "add_lane", lambda *given: lanes.append(1) or add_lane(*given)
    )
    found = shares(town(tmp_path, factories=factories), by="facility", top=3)
    assert len(found.table) == 1001
    assert len(lanes) < 10
    assert_adds_up(found)
    followed = found.data["part"].mean("time")[:3]
    np.testing.assert_allclose(followed, found.table["mean_ug_l"][:3], 1e-9)


def test_industries_and_plants(tmp_path):
    project = town(tmp_path)
    of_facility, of_industry = (
        means(assert_adjoint_is_forward(project, by=by)) for by in ("facility", "industry")
    )
    assert of_industry["chemicals"] == pytest.approx(of_facility["=Solvents"])
    assert set(of_industry) == {"homes", "textiles", "paper", "chemicals"}
    of_plant = means(assert_adjoint_is_forward(project, by="plant"))
    whole, without = (
        Run(town(tmp_path, removals=(one, ""))).series()[:, 1, 9].mean() for one in ("", 1)
    )
    assert of_plant["Upper"] == pytest.approx(whole - without, rel=1e-5)
    assert means(shares(project, "bridge", by="plant"))["Lower"] == pytest.approx(0, abs=1e-12)


def test_the_days_above_a_value_in_a_scenario(tmp_path):
    project = town(tmp_path, "[scenarios.half]\nscale = { homes = 0.5 }")
    whole = shares(project, scenario="half").data
    assert whole["part"].sel(contributor="homes").values == pytest.approx(
        shares(project).data["part"].sel(contributor="homes").values / 2
    )
    high = float(whole["total"].quantile(0.9))
    expected = whole["part"][whole["total"] > high].mean("time").to_series().to_dict()
    assert means(shares(project, scenario="half", above=high, top=0)) == pytest.approx(expected)
    by_day = shares(project, scenario="half", above=high, daily=True).table
    np.testing.assert_allclose(by_day.groupby("date")["share"].sum(), np.ones(12))


@pytest.mark.parametrize("top", [0, 8])
def test_no_load_passes_an_intake_that_takes_all(tmp_path, top):
    project = town(tmp_path, table("withdrawals", (1, 5), name="farm", share_of_flow=1))
    assert not any(means(shares(project, "farm", variable="load", top=top)).values())


def test_the_centre_of_a_cell_means_that_cell_and_a_move_to_the_river_is_told(tmp_path):
    project, (lon, lat) = town(tmp_path), lon_lat(0, 6)
    exact, beside = (shares(project, f"{lon + off:.4f},{lat:.4f}") for off in (0, 0.002))
    whole = Run(project).series()
    np.testing.assert_allclose(exact.data["total"], whole[:, 0, 6], 1e-6)
    np.testing.assert_allclose(beside.data["total"], whole[:, 1, 6], 1e-6)
    assert not exact.warnings
    assert "moved from a stream of 1.0 km² onto a river of 21 km²" in beside.warnings[0]


def test_a_quiet_answer_says_that_the_project_gave_warnings(tmp_path):
    keys = "[substances.x]\nkoc_l_kg = 1\n" + source((0, 20), kg_per_year=1)
    project = Canal().project(tmp_path, keys + "[substances.sourceless]\nkoc_l_kg = 1\n")
    room = shanel.allow(project, "outlet", substance="x", threshold=10, quiet=True)
    for answer in (shares(project), room):
        assert "The project itself gave 1 warning, as a run will." in answer.notes


def test_a_site_that_nothing_reaches_has_no_shares(tmp_path):
    project = Canal().project(
        tmp_path, "[substances.x]\nkoc_l_kg = 1\n" + source((0, 20), kg_per_year=1)
    )
    found = shares(project, lon_lat(0, 2), top=0)
    assert found.table["mean_ug_l"].tolist() == [0]
    assert found.table["share"].isna().all()
    assert found.save(tmp_path / "nothing.png").stat().st_size


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"top": 2.5}, "Give a whole number"),
        ({"by": "plants"}, 'Did you mean "plant"'),
        ({"site": "brigde"}, 'Did you mean "bridge"'),
        ({"substance": None}, "Say which substance"),
        ({"variable": "discharge"}, "no variable"),
        ({"scenario": "half"}, "no scenario"),
        ({"end": "2021-01-01"}, "not within the project's run"),
        ({"above": 1e9}, "No day is above"),
    ],
)
def test_a_faulty_question_is_refused(tmp_path, options, message):
    with pytest.raises(shanel.InputError, match=message):
        shares(town(tmp_path), **options)
