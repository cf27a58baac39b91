"""The cheapest cut against trying every plan, and allowances against closed forms and runs."""

from itertools import product

import numpy as np
import pytest
from builders import lon_lat
from projects import Canal, Run, source, table
from towns import town

import shanel
from shanel.analysis.statistics import parse_statistic
from shanel.api.projects import loaded
from shanel.journal import Journal
from shanel.simulation import cuts, measures
from shanel.simulation.goals import Goal, follow
from shanel.simulation.inquiry import open_inquiry

pytestmark = pytest.mark.usefixtures("no_reports")

# They act together in every way: on one source, through a plant, and through the water.
MEASURES = {
    "use": (30, "scale = { homes = { x = 0.6 } }"),
    "upper": (11, "plant_removal.x.Upper = 0.98"),
    "textiles": (13, "scale_industries = { textiles = 0.1 }"),
    "dye": (7, 'scale_facilities = { "Dye works" = 0.2 }'),
    "sewers": (45, "coverage = 0.95"),
}
SITES = {"bridge": (1, 3), "outlet": (1, 9)}


def as_measures(chosen, more=""):
    return "".join(
        f"[measures.{name}]\ncost = {cost}\n{keys}\n{more}\n"
        for name, (cost, keys) in chosen.items()
    )


def at_sites(results, substance="x"):
    cube = results.substances[substance]["water_concentration"].values.astype(float)
    return np.array([cube[:, row, column] for row, column in SITES.values()])


@pytest.fixture(scope="module")
def every_plan(tmp_path_factory):
    """The cost and the series of each, from a scenario of its own."""
    plans = {
        "s" + "".join(map(str, taken)): [
            one for one, is_taken in zip(MEASURES.values(), taken, strict=True) if is_taken
        ]
        for taken in product((0, 1), repeat=len(MEASURES))
    }
    keys = "".join(
        f"[scenarios.{name}]\n" + "".join(f"{keys}\n" for _, keys in own)
        for name, own in plans.items()
    )
    folder = tmp_path_factory.mktemp("plans")
    keys += '[output]\nvariables = "water_concentration"'
    with shanel.run(town(folder, keys), folder / "out", quiet=True) as results:
        return [
            (sum(cost for cost, _ in own), at_sites(results.scenarios[name]))
            for name, own in plans.items()
        ]


@pytest.mark.parametrize("statistic", ["mean", "p95", "max"])
@pytest.mark.parametrize("share", [0.9, 0.7, 0.55, 0.4])
def test_the_cheapest_cut_is_that_of_brute_force(every_plan, tmp_path, statistic, share):
    def worst(series):
        of = {"mean": np.mean, "max": np.max, "p95": lambda x, axis: np.percentile(x, 95, axis)}
        return of[statistic](series, axis=1).max()

    threshold = share * worst(every_plan[0][1])
    least = min(cost for cost, series in every_plan if worst(series) <= threshold)
    project = town(tmp_path, as_measures(MEASURES, "all_or_nothing = true"))
    plan = shanel.cut(
        project,
        sites=list(SITES),
        statistic=statistic,
        substance="x",
        threshold=threshold,
        quiet=True,
    )
    assert plan.suffices
    assert plan.table["cost"].sum() == least


def test_if_no_plan_suffices_the_nearest_is_given(every_plan, tmp_path):
    project = town(tmp_path, as_measures(MEASURES | {"idle": (5, "scale = { homes = { z = 0 } }")}))
    plan = shanel.cut(
        project, sites="outlet", statistic="mean", substance="x", threshold=0.01, quiet=True
    )
    assert not plan.suffices
    assert plan.targets["after_ug_l"][0] == pytest.approx(
        min(one[1].mean() for _, one in every_plan), 1e-4
    )
    assert plan.table.set_index("measure")["extent"]["idle"] == 0
    assert "No plan suffices" in str(plan)


def test_the_polynomial_is_exact_for_any_extents(tmp_path):
    more = {
        "swap": (1, 'substitute = { replace = "x", by = "z", share = 0.7, kg_per_kg = 2 }'),
        "other": (1, "scale = { factories = { z = 0.3 } }"),
        "all": (1, "plant_removal = { x = 0.9, z = 0.6 }"),
        "both": (1, 'scale_facilities = { "=Solvents" = 0.5 }\nplant_removal.z.Lower = 0.9'),
    }
    project = loaded(town(tmp_path, as_measures(MEASURES | more), end="2020-01-15"))
    inquiry = open_inquiry(project, None, None, None, Journal(), lambda *_: None)
    goal = Goal(
        {"x": 1, "z": 1},
        np.array([*inquiry.model.sites.values(), 29]),
        parse_statistic("max"),
    )
    own = measures.Measures(inquiry.model, Journal())
    assert own.choices.alternatives == [[1, 7], [7, 8]]
    assert np.flatnonzero(own.choices.all_or_nothing).tolist() == [4, 8]
    responses = cuts._responses(inquiry, goal, own)
    assert len(responses) < 2**8
    random = np.random.default_rng(0)
    for sewers, both in product((0, 1), repeat=2):
        extents = random.random(9) * [1, 0.5, 1, 1, 0, 1, 1, 0.5 * (1 - both), 0]
        extents[[4, 8]] = sewers, both
        model = cuts._changed(inquiry.model, own.scenario_keys(dict(enumerate(extents.tolist()))))
        predicted = sum(extents[list(term)].prod() * one for term, one in responses.items())
        np.testing.assert_allclose(predicted, follow(inquiry, goal, [model], Journal())[0], 1e-8)


@pytest.mark.parametrize("water", ["coverage = 0.75", "withdrawals.intake.m3_s = 0.02"])
def test_a_measure_may_change_the_water_and_the_loads_together(tmp_path, water):
    chosen = {
        "works": (1, f"{water}\nplant_removal.x = 0.99\nscale.homes.x = 0.9"),
        "swap": (1, 'substitute = { replace = "x", by = "z", share = 0.5 }'),
    }
    project = town(tmp_path, as_measures(chosen, "all_or_nothing = true"))
    for substance in "xz":
        plan = shanel.cut(
            project, substance=substance, threshold=1e-3, statistic="mean", quiet=True
        )
        assert not plan.warnings
    assert shanel.cut(project, substance="x", threshold=1e-3, quiet=True).table["extent"].all()


def test_plants_that_no_name_tells_apart_are_upgraded_whole(tmp_path):
    project = town(tmp_path, as_measures({"all": (1, "plant_removal.x = 0.99")}))
    rows = ["W,{},{},2000,{}".format(*lon_lat(1, 2), one) for one in (0.9, 0.2)]
    (tmp_path / "plants.csv").write_text(
        "\n".join(["name,lon,lat,population_served,removal_x", *rows])
    )
    plan = shanel.cut(
        project, sites="outlet", substance="x", statistic="mean", threshold=30, quiet=True
    )
    assert plan.suffices
    assert plan.scenario == {"plant_removal": {"x": {"W": 0.99}}}


def test_a_reach_that_an_outfall_gets_to_on_few_days_still_limits_it(tmp_path):
    canal = Canal()
    keys = f"[substances.x]\nkoc_l_kg = 0\nthreshold_ug_l = {canal.ug_l(100)}\n"
    keys += table("withdrawals", (0, 12), area_km2=13, share_of_flow=[1] * 8 + [0] * 4)
    keys += table("inflows", (0, 14), m3_s=10) + source(
        (0, 15), kg_per_year=100, months=[1, 2, 3, 4]
    )
    project = canal.project(tmp_path, keys, end="2020-12-31")
    plan = shanel.allow(
        project, (*lon_lat(0, 5), 6), sites="outlet", statistic="median", quiet=True
    )
    assert plan.table["allowed_kg_year"][0] == pytest.approx(200, rel=0.01)


def test_a_plan_in_parts_just_meets_the_goal_when_it_is_run_as_a_scenario(tmp_path):
    project = town(tmp_path, as_measures(MEASURES), run="spinup_years = 1")
    plan = shanel.cut(project, min_area_km2=12, substance="x", threshold=60, quiet=True)
    assert ((plan.table["extent"] > 0) & (plan.table["extent"] < 1)).any()
    written = plan.save(tmp_path / "plan.toml")
    with shanel.run(project, tmp_path / "out", scenarios=written, quiet=True) as results:
        river = results.scenarios["cheapest"].substances["x"]["water_concentration"][:, 1, 3:]
        highest = np.percentile(river, 95, axis=0)
    assert sorted(highest) == pytest.approx(sorted(plan.targets["after_ug_l"]), 1e-6)
    assert 60 * 0.999 < highest.max() <= 60


def test_two_sources_in_a_canal_are_cut_by_their_cost_per_kilogram(tmp_path):
    canal = Canal()
    keys = f"[substances.x]\nkoc_l_kg = 0\nthreshold_ug_l = {canal.ug_l(100)}\n"
    keys += source((0, 1), name="a", kg_per_year=200) + source((0, 5), name="b", kg_per_year=100)
    keys += as_measures({"a": (400, "scale = { a = 0 }"), "b": (80, "scale = { b = 0.2 }")})
    plan = shanel.cut(
        canal.project(tmp_path, keys), statistic="mean", start="2020-01-10", quiet=True
    )
    assert plan.table["cost"].tolist() == pytest.approx([2 * 120, 80], rel=1e-4)
    assert plan.scenario["scale"] == pytest.approx({"a": 0.4, "b": 0.2}, rel=1e-4)


def test_a_substitute_must_keep_to_its_own_threshold(tmp_path):
    canal = Canal()
    keys = "".join(
        f"[substances.{name}]\nkoc_l_kg = 0\nthreshold_ug_l = {canal.ug_l(kg)}\n"
        for name, kg in (("x", 40), ("z", 25))
    )
    keys += source((0, 1), name="a", kg_per_year=100)
    keys += as_measures(
        {
            "swap": (1, 'substitute = { replace = "x", by = "z" }'),
            "less": (100, "scale = { a = 0 }"),
        }
    )
    plan = shanel.cut(canal.project(tmp_path, keys), start="2020-01-10", quiet=True)
    extents = plan.table.set_index("measure")["extent"].to_dict()
    assert extents == pytest.approx({"less": 0.35, "swap": 25 / 65}, rel=1e-3)


def test_a_goal_that_is_met_costs_nothing(tmp_path):
    plan = shanel.cut(
        town(tmp_path, as_measures(MEASURES)), substance="x", threshold=1e5, quiet=True
    )
    assert plan.suffices
    assert plan.scenario == {}
    assert "met already" in str(plan)


def test_the_allowance_in_a_canal_is_what_the_flow_can_still_take(tmp_path):
    canal = Canal()
    keys = f"[substances.x]\nkoc_l_kg = 0\nthreshold_ug_l = {canal.ug_l(1000)}\n"
    keys += source((0, 20), kg_per_year=300) + table("sites", (0, 12), name="above", area_km2=13)
    project, at = canal.project(tmp_path, keys), (*lon_lat(0, 10), 11)
    plan = shanel.allow(project, at, start="2020-01-10", quiet=True)
    assert plan.table["allowed_kg_year"][0] == pytest.approx(700, rel=2e-4)
    assert len(plan.targets) == 20
    nearby = shanel.allow(project, at, sites="above", start="2020-01-10", quiet=True)
    assert "leaves about 10 km of river that is no target above" in nearby.warnings[0]
    assert nearby.table["allowed_kg_year"][0] == pytest.approx(1000, rel=1e-3)
    full = shanel.allow(project, at, threshold=canal.ug_l(250), start="2020-01-10", quiet=True)
    assert full.table["allowed_kg_year"][0] == 0
    assert not full.suffices
    with pytest.raises(shanel.InputError, match="reaches those sites"):
        shanel.allow(project, "outlet", sites=(*lon_lat(0, 0), 1), quiet=True)


def test_an_allowance_just_meets_a_percentile_and_a_little_more_does_not(tmp_path):
    plan = shanel.allow(town(tmp_path), "bridge", substance="z", threshold=30, quiet=True)
    allowed = plan.table["allowed_kg_year"][0]
    for factor, is_met in ((1, True), (1.002, False)):
        run = Run(town(tmp_path, source((1, 3), substance="z", kg_per_year=allowed * factor)))
        assert (
            np.percentile(run.series(substance="z")[:, 1, 3:], 95, axis=0).max() <= 30
        ) == is_met


def test_the_room_after_a_scenario_is_written_with_that_scenario(tmp_path):
    added = source((0, 2), name="old", kg_per_year="{ 2020 = 3 }").replace(
        "sources", "scenarios.s.sources"
    )
    project = town(tmp_path, '[scenarios.s]\nsubstitute = { replace = "x", by = "z" }\n' + added)
    plan = shanel.allow(project, "bridge", substance="x", scenario="s", quiet=True)
    with shanel.run(
        project, tmp_path / "out", scenarios=plan.save(tmp_path / "room.toml"), quiet=True
    ) as results:
        highest = np.percentile(at_sites(results.scenarios["allowed"]), 95, axis=1).max()
    assert 20 * 0.999 < highest <= 20


def test_a_second_outfall_gets_a_name_of_its_own(tmp_path):
    project, options = town(tmp_path), {"substance": "z", "quiet": True}
    first = shanel.allow(project, "bridge", threshold=30, **options).save(tmp_path / "first.toml")
    second = shanel.allow(project, "outlet", scenario="allowed", scenarios=first, **options)
    own = Run(project, scenarios=second.save(tmp_path / "second.toml")).summary["scenarios"]
    assert list(own["allowed"]["substances"]["z"]["sources"])[1:] == [
        "new outfall",
        "new outfall 2",
    ]


def test_a_cut_tells_of_the_river_that_is_no_target(tmp_path):
    canal = Canal()
    keys = f"[substances.x]\nkoc_l_kg = 0\nthreshold_ug_l = {canal.ug_l(100)}\n"
    keys += source((0, 1), name="a", kg_per_year=400) + table("inflows", (0, 21), m3_s=10)
    keys += as_measures({"a": (1, "scale = { a = 0 }")})
    plan = shanel.cut(canal.project(tmp_path, keys), start="2020-01-10", quiet=True)
    assert plan.suffices
    assert "leaves about 20 km of river that is no target" in " ".join(str(plan).split())


@pytest.mark.parametrize(
    ("keys", "options", "message"),
    [
        ("", {}, "no measures"),
        ("[measures.a]\nscale = { homes = 0 }", {}, "cost is missing"),
        (
            "[measures.a]\ncost = 1\nplant_removal.x.Middle = 1",
            {},
            'measures.a.plant_removal: .* no plant "Middle"',
        ),
        (as_measures(MEASURES), {"statistic": "days_above"}, "cannot be a goal"),
        (as_measures(MEASURES), {"threshold": 3}, "Say which substance"),
        (as_measures(MEASURES), {"min_area_km2": 99}, "the largest drains 30"),
        (
            as_measures({f"m{n}": (1, "scale = { homes = 0.9 }") for n in range(13)}),
            {},
            "more than 5,000 ways",
        ),
    ],
)
def test_a_faulty_cut_is_refused(tmp_path, keys, options, message):
    with pytest.raises(shanel.InputError, match=message):
        shanel.cut(town(tmp_path, keys), quiet=True, **options)
