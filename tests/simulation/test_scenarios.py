"""A scenario gives what the project gives when it is edited by hand."""

import numpy as np
import pytest
import xarray
from builders import lon_lat
from projects import Canal, Run, source, spill, table
from towns import FACTORIES, town

import shanel
from shanel.simulation import starting, stepping, threads
from shanel.variables import RELEASE_MAPS, SUBSTANCE_SERIES

pytestmark = pytest.mark.usefixtures("no_reports")

SPUN_UP = "spinup_years = 1"
NEW = source((1, 4), name="new", kg_per_year=70, months=[2, 3])
MILL = "Mill ({:.4f}, {:.4f})".format(*lon_lat(2, 3))


def factories(*factors):
    return [
        (*one[:3], *(kg * k for kg in one[3:])) for one, k in zip(FACTORIES, factors, strict=True)
    ]


# The keys of a scenario, and the same change made to the project.
CHANGES = {
    "half": ("scale = { homes = 0.5 }", {"grams": (50, 5)}),
    "one": ("scale = { homes = { z = 3 } }", {"grams": (100, 30)}),
    "closed": ("scale = { factories = 0 }", {"factories": factories(0, 0, 0, 0)}),
    "industry": ("scale_industries = { textiles = 0.2 }", {"factories": factories(0.2, 0.2, 1, 1)}),
    "namesakes": ("scale_facilities = { Mill = 0 }", {"factories": factories(1, 0, 0, 1)}),
    "facility": (
        f'scale_facilities = {{ "{MILL}" = 2, "=Solvents" = 0.5 }}\nscale = {{ factories = 3 }}',
        {"factories": factories(3, 6, 3, 1.5)},
    ),
    "added": (NEW.replace("[[sources]]", "[[scenarios.added.sources]]"), {"more": NEW}),
    "plants": ("plant_removal = { x = 0.95 }", {"removals": (0.95, 0.95)}),
    "plant": ("plant_removal = { x = { Lower = 0.95 } }", {"removals": ("", 0.95)}),
    "substitute": (
        'substitute = { replace = "x", by = "z", share = 0.4, kg_per_kg = 2, sources = "homes" }',
        {"grams": (60, 90)},
    ),
    # Each half of the valley has 3,000 people, and is nearest to one plant.
    "sewers": ("coverage = 0.9", {"coverage": 0.9, "served": (2600, 2800)}),
    "intake": ("withdrawals = { intake = { m3_s = 0.05 } }", {"intake": 0.05}),
}
ALL = "".join(f"[scenarios.{name}]\n{keys}\n" for name, (keys, _) in CHANGES.items())


def values(folder, name, scenario=None):
    path = folder / "scenarios" / scenario / f"{name}.nc" if scenario else folder / f"{name}.nc"
    with xarray.open_dataset(path) as cube:
        names = ["discharge"] if name == "flow" else [*SUBSTANCE_SERIES, *RELEASE_MAPS]
        return np.concatenate([cube[one].values.reshape(-1, 3, 10) for one in names])


@pytest.fixture(scope="module")
def together(tmp_path_factory):
    return Run(town(tmp_path_factory.mktemp("town"), ALL, run=SPUN_UP))


@pytest.mark.parametrize("name", CHANGES)
def test_a_scenario_is_the_edited_project(together, tmp_path, name):
    edited = Run(town(tmp_path, run=SPUN_UP, **CHANGES[name][1]))
    own = together.summary["scenarios"][name]
    assert own["changes_water"] == (name in ("sewers", "intake"))
    assert (together.folder / "scenarios" / name / "flow.nc").exists() == own["changes_water"]
    for file in ["x", "z"] + ["flow"] * own["changes_water"]:
        np.testing.assert_allclose(
            values(together.folder, file, name), values(edited.folder, file), rtol=1e-6, atol=1e-12
        )
    for substance in "xz":
        terms = own["budgets"]["substances"][substance]["outputs"]
        assert terms["river_outflow"] == pytest.approx(edited.terms(substance)["river_outflow"])
    assert own["outlet"] == pytest.approx(edited.summary["outlet"])


def test_scenarios_leave_the_project_alone(together, tmp_path):
    alone = Run(town(tmp_path, run=SPUN_UP))
    for file in ("flow", "x", "z"):
        np.testing.assert_array_equal(values(together.folder, file), values(alone.folder, file))
    assert 'scenarios.namesakes: "Mill" is the name of 2 places' in together.warnings
    assert "scenarios.sewers: 1,200 more people have a sewer" in together.notes
    assert (
        "homes (in place of x)"
        in together.summary["scenarios"]["substitute"]["substances"]["z"]["sources"]
    )


def test_the_rain_is_scaled_by_month_in_the_same_channels(tmp_path):
    factors = [0.5, 2] + [1] * 10
    run = Run(town(tmp_path / "a", f"[scenarios.odd]\nrain_factor = {factors}"))
    runoff = run.summary["parameters"]["hydrology"]["mean_runoff_mm_year"]
    project = town(tmp_path / "b", f"[hydrology]\nmean_runoff_mm_year = {runoff}")
    heading, *rows = (one.split(",") for one in (tmp_path / "b/weather.csv").read_text().split())
    for row in rows:
        row[1] = str(float(row[1]) * factors[int(row[0][5:7]) - 1])
    (tmp_path / "b/weather.csv").write_text("\n".join(map(",".join, [heading, *rows])))
    edited = Run(project)
    for file in ("flow", "x"):
        np.testing.assert_allclose(
            values(run.folder, file, "odd"), values(edited.folder, file), 1e-6
        )


def test_only_a_change_to_the_water_takes_another_pass(tmp_path, monkeypatch):
    passes, rivers = [], stepping._rivers
    monkeypatch.setattr(stepping, "_rivers", lambda *given: passes.append(1) or rivers(*given))
    few = Run(town(tmp_path, ALL), end="2020-01-10")
    assert len(passes) == 3
    monkeypatch.setattr(starting, "_MOST_OPEN_FILES", 4)
    many = Run(tmp_path / "shanel.toml", "many", end="2020-01-10")
    assert len(passes) > 6
    assert many.summary["scenarios"] == few.summary["scenarios"]


@pytest.mark.parametrize("count", [1, 5])
def test_results_do_not_depend_on_the_threads(together, tmp_path, monkeypatch, count):
    monkeypatch.setattr(threads, "thread_count", lambda: count)
    monkeypatch.setattr(stepping, "_BLOCK_VALUES", 120 * 9)
    run = Run(town(tmp_path, ALL, run=SPUN_UP))
    for name in CHANGES:
        np.testing.assert_array_equal(
            values(run.folder, "x", name), values(together.folder, "x", name)
        )


def test_each_scenario_goes_on_from_its_own_state(tmp_path):
    leak = spill((1, 1), "2020-01-20T20:00:00", kg=5)
    project = town(
        tmp_path, f"{leak}{ALL}[scenarios.less]\nscale = {{ spill = 0.5 }}", end="2020-01-31"
    )
    whole, first = Run(project), Run(project, "first", end="2020-01-20")
    second = Run(project, "second", restart=first.folder / "state.nc")
    for name in [*CHANGES, "less"]:
        for substance in "xz":
            np.testing.assert_array_equal(
                values(second.folder, substance, name)[:11],
                values(whole.folder, substance, name)[20:31],
            )
    passages = [
        one["spills"][0]["passages"][-1]
        for one in (whole.summary, whole.summary["scenarios"]["less"])
    ]
    assert passages[1]["peak_ug_l"] == pytest.approx(passages[0]["peak_ug_l"] / 2)
    assert (whole.folder / "scenarios/less/spills.csv").exists()


def test_a_scenario_that_the_state_lacks_begins_at_the_restart(tmp_path):
    first = Run(town(tmp_path), "first", end="2020-03-31")
    second = Run(
        town(tmp_path, "[scenarios.stop]\nscale = { homes = 0 }"), restart=first.folder / "state.nc"
    )
    assert "scenarios.stop: it is not in state.nc" in second.warnings
    at_outlet = values(second.folder, "z", "stop")[:30, 1, 9]
    assert at_outlet[0] > 10 * at_outlet[-1] > 0


def test_a_scenario_that_is_edited_at_a_restart_keeps_its_own_state(tmp_path):
    lake = table("lakes", (1, 8), surface_km2=0.3, volume_m3=2e6)
    first = Run(
        town(tmp_path, lake + "[scenarios.s]\nrain_factor = 0.2\nscale.homes.z = 10"),
        "first",
        end="2020-03-31",
    )
    plain, as_water = (
        Run(town(tmp_path, f"{lake}[scenarios.s]\n{keys}"), name, restart=first.folder / "state.nc")
        for name, keys in (("plain", ""), ("as_water", "rain_factor = 1"))
    )
    for file in ("flow", "z"):
        np.testing.assert_array_equal(
            values(plain.folder, file, "s"), values(as_water.folder, file, "s")
        )
    assert values(plain.folder, "z", "s")[0, 1, 9] > 2 * values(plain.folder, "z")[0, 1, 9]


def test_the_summary_holds_all_that_two_substitutions_release(tmp_path):
    swaps = ", ".join(f'{{ replace = "x", by = "z", share = {one} }}' for one in (0.5, 0.2))
    own = Run(town(tmp_path, f"[scenarios.s]\nsubstitute = [{swaps}]")).summary["scenarios"]["s"]
    yearly = sum(one["emitted_kg_year"] for one in own["substances"]["z"]["sources"].values())
    assert yearly * 121 / 365.25 == pytest.approx(
        own["budgets"]["substances"]["z"]["inputs"]["emitted"]
    )


def test_a_steady_start_is_each_scenarios_own(tmp_path):
    run = Run(
        town(tmp_path, "[scenarios.half]\nscale = { homes = 0.5 }", run="steady_start = true")
    )
    np.testing.assert_allclose(values(run.folder, "z", "half"), values(run.folder, "z") / 2, 1e-3)


def test_a_rerun_removes_the_scenarios_that_are_gone_and_nothing_else(tmp_path):
    keys = "[scenarios.a]\nscale = { homes = 0 }\n[scenarios.b]\nscale = { homes = 2 }"
    run = Run(town(tmp_path, keys, end="2020-01-03"))
    (run.folder / "scenarios/b/notes.txt").write_text("mine")
    assert "and so its scenarios a, b" in Run(town(tmp_path, end="2020-01-03")).warnings
    assert sorted(one.name for one in (run.folder / "scenarios").rglob("*")) == ["b", "notes.txt"]
    (run.folder / "scenarios/b/x.nc").write_text("mine")
    with pytest.raises(shanel.InputError, match=r"scenarios/b/x\.nc, which shanel did not write"):
        Run(town(tmp_path, keys, end="2020-01-03"))


def test_a_file_of_scenarios_replaces_the_projects(tmp_path):
    project = town(tmp_path, "[scenarios.own]\nscale = { homes = 0 }", end="2020-01-03")
    (tmp_path / "more.toml").write_text("[scenarios.other]\nscale = { homes = 2 }")
    run = Run(project, scenarios=tmp_path / "more.toml")
    assert list(run.summary["scenarios"]) == ["other"]
    assert run.summary["scenarios"]["other"]["changes"] == {"scale": {"homes": 2}}
    assert "more.toml" in run.summary["input_sha256"]
    (tmp_path / "more.toml").write_text("[scenarios.other]\nscale = { home = 2 }")
    with pytest.raises(shanel.InputError, match=r'more.toml, line \d+: .*did you mean "homes"'):
        Run(project, scenarios=tmp_path / "more.toml")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('[scenarios."../up"]', "cannot name a result file"),
        ("[scenarios.a]\n[scenarios.A]", "by case alone"),
        ("[scenarios.a]\nscale = 0.5", "factors by source"),
        ("[scenarios.a]\nscale = { homes = -1 }", "greater than or equal to 0"),
        ("[scenarios.a]\nscale = { homes = { y = 1 } }", 'no substance "y"'),
        ("[scenarios.a]\nscales = { homes = 1 }", 'Did you mean "scale"'),
        ("[scenarios.a]\nscale_industries = { textile = 0 }", 'Did you mean "textiles"'),
        ("[scenarios.a]\nscale_facilities = { Bakery = 0 }", 'no PRTR facility "Bakery". It has'),
        ("[scenarios.a]\nplant_removal = 0.9", "should be by substance"),
        ("[scenarios.a]\nplant_removal = { x = 95 }", "for 95 % write 0.95"),
        ("[scenarios.a]\nplant_removal = { x = { Uper = 0.9 } }", 'Did you mean "Upper"'),
        ("[scenarios.a]\nrain_factor = 80", "write 0.8"),
        ("[scenarios.a]\nwithdrawals = { weir = { m3_s = 1 } }", 'no withdrawal "weir"'),
        ('[scenarios.a]\nsubstitute = { replace = "x", by = "x" }', "the same substance"),
        (
            '[scenarios.a]\nsubstitute = { replace = "z", by = "x", sources = "factories" }',
            "no source of z",
        ),
        (NEW.replace("sources", "scenarios.a.sources").replace("new", "homes"), "already called"),
    ],
)
def test_a_faulty_scenario_is_refused_by_a_check(tmp_path, keys, message):
    with pytest.raises(shanel.InputError, match=message):
        shanel.check(town(tmp_path, keys), quiet=True)


def test_a_scenario_with_no_effect_is_reported(tmp_path):
    warnings = shanel.check(
        town(tmp_path, "[scenarios.a]\ncoverage = 0.5\n[scenarios.b]"), quiet=True
    ).summary["warnings"]
    assert any("scenarios.a: coverage is nowhere above" in one for one in warnings)
    assert any("scenarios.b: it changes nothing" in one for one in warnings)


def test_the_rain_cannot_change_given_flows(tmp_path):
    with pytest.raises(shanel.InputError, match="cannot change the flows"):
        shanel.load_project(Canal().project(tmp_path, "[scenarios.dry]\nrain_factor = 0.8"))
