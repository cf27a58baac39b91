"""A mix of the sources' parts equals a run of that scenario."""

import netCDF4
import numpy as np
import pytest
from countries import country
from projects import Canal, source

import shanel
from shanel.simulation import parts as following

FACTORS = {"people": 0.25, "fields": 3, "stack": 0, "rain": 2, "tanker": 0.5, "works": 1.5}
SCALE = ", ".join(f"{name} = {factor}" for name, factor in FACTORS.items())
MIXED = f"[scenarios.mixed]\nscale = {{ {SCALE} }}\n"
THREE = "[substances.x]\nkoc_l_kg = 100\n" + "".join(
    source((0, cell), name=name, kg_per_year=kg)
    for name, cell, kg in [("small", 0, 1), ("large", 2, 100), ("middle", 1, 10)]
)


def run(project, name="out", **options):
    return shanel.run(project, project.parent / name, quiet=True, **options)._saved()


def assert_mix_is_scenario(saved, factors=FACTORS, tolerance=1e-6):
    scenario = saved.of_scenario("mixed")
    for substance in saved.summary["substances"]:
        parts = saved.source_parts(substance)
        weights = [factors.get(names[0], 1) if names else 1 for names in parts.sources]
        for variable, maps in parts.means.items():
            wanted = scenario.series(variable, substance).at(range(saved.size)).mean(axis=0)
            np.testing.assert_allclose(weights @ maps, wanted, tolerance, 1e-10 * wanted.max())
        cells = [saved.site_cells.get(name, saved.network.outlets[0]) for name in parts.sites]
        wanted = scenario.series("water_concentration", substance).at(cells).T
        found = np.tensordot(weights, parts.at_sites, 1)
        np.testing.assert_allclose(found, wanted, tolerance, 1e-10 * wanted.max())
        assert wanted.max() > 0


def test_every_kind_of_source_mixes_exactly_also_after_a_restart(tmp_path):
    project = country(tmp_path, MIXED)
    whole = run(project, end="2020-01-08")
    assert [] in whole.source_parts("y").sources  # the background and the inflow
    assert ["tanker"] in whole.source_parts("y").sources  # by way of its parent
    assert_mix_is_scenario(whole)
    with netCDF4.Dataset(whole.folder / "state.nc", "a") as state:
        state["scenario1"].scenario = "another"
    assert_mix_is_scenario(run(project, "on", restart=whole.folder / "state.nc", end="2020-01-12"))


@pytest.mark.parametrize(
    ("start", "tolerance"), [("spinup_years = 1", 1e-6), ("steady_start = true", 1e-3)]
)
def test_the_largest_source_is_what_the_others_leave(tmp_path, start, tolerance):
    more = THREE + "[scenarios.mixed]\nscale = { large = 0.1, small = 7 }\n"
    saved = run(Canal(4).project(tmp_path, more, run=start, river="settling_m_day = 1"))
    parts = saved.source_parts("x")
    assert parts.sources == [["large"], ["middle"], ["small"]]
    assert list(parts.means["water_concentration"][0] > 1e-9) == [False, False, True, True]
    assert_mix_is_scenario(saved, {"large": 0.1, "small": 7}, tolerance)


def test_the_smallest_sources_share_the_last_slider(tmp_path):
    canal = Canal(4)
    parts = run(canal.project(tmp_path, THREE + "[output]\nsliders = 2\n")).source_parts("x")
    assert parts.sources == [["large"], ["middle", "small"]]
    assert parts.at_sites[:, 0, -1] == pytest.approx([canal.ug_l(100), canal.ug_l(11)], rel=1e-5)


@pytest.mark.parametrize("key", ["sliders = 0", "report = false"])
def test_no_source_is_followed_unless_it_is_wanted(tmp_path, key):
    saved = run(Canal(4).project(tmp_path, f"{THREE}[output]\n{key}\n"))
    assert saved.source_parts("x") is None
    assert not (saved.folder / "sources.nc").exists()


def test_too_little_memory_costs_the_sliders_and_not_the_run(tmp_path, monkeypatch):
    def refuse(*_):
        raise shanel.InputError("too large")

    monkeypatch.setattr(following, "require_run", refuse)
    saved = run(Canal(4).project(tmp_path, THREE))
    assert saved.source_parts("x") is None
    assert "no sliders" in " ".join(saved.summary["warnings"])


def test_parts_of_a_later_format_are_refused(tmp_path):
    saved = run(Canal(4).project(tmp_path, THREE))
    with netCDF4.Dataset(saved.folder / "sources.nc", "a") as dataset:
        dataset.format_version = 2
    with pytest.raises(shanel.InputError, match="Upgrade shanel"):
        saved.source_parts("x")
