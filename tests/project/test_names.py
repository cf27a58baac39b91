"""No name can write outside the result folder, or break what is made from the results."""

import json
from xml.etree import ElementTree

import pytest
from builders import position, valley

import shanel

ODD = ["../../up", "C:\\a\\b", "'; DROP TABLE cells; --", "=1+1", "$\\frac{$ <b>&amp;", "a\nb\tc"]
ODD += ["{0} %s", "多摩" * 200, "a\0b\x1b[31m", ""]


def quoted(name):
    return json.dumps(name, ensure_ascii=False)


@pytest.mark.parametrize("table", ["substances.{}]\nkoc_l_kg = 1", "scenarios.{}]"])
@pytest.mark.parametrize(
    "name", [*ODD, "..", "/tmp/x", "..\\x", "c:x", "x.", "x ", "x\n", "／", "NUL", "com¹", "Flow"]
)
def test_an_id_or_scenario_that_is_no_plain_file_name_is_refused(tmp_path, table, name):
    project = valley(tmp_path, "[" + table.format(quoted(name)))
    with pytest.raises(shanel.InputError, match="cannot name a result file"):
        shanel.run(project, tmp_path / "out", quiet=True)
    assert not (tmp_path / "out").exists()


def test_so_is_one_in_a_file_of_scenarios(tmp_path):
    (tmp_path / "more.toml").write_text('[scenarios."../../up"]\nrain_factor = 2\n')
    with pytest.raises(shanel.InputError, match="cannot name a result file"):
        shanel.run(valley(tmp_path), tmp_path / "out", scenarios=tmp_path / "more.toml")


def test_other_names_stay_text_in_results_and_exports(tmp_path):
    keys = f"[substances.x]\nname = {quoted(''.join(ODD))}\nkoc_l_kg = 1\nthreshold_ug_l = 1\n"
    for column, name in enumerate(map(quoted, ODD)):
        keys += f"[[sites]]\nname = {name}\n{position(1, column)}"
        keys += f'[[sources]]\nname = {name}\nsubstance = "x"\nto = "water"\nkg_per_year = 1\n'
        keys += position(1, column)
    folder = tmp_path / "a/b"
    project = valley(folder, keys, end="2020-01-03")
    before = set(tmp_path.rglob("*"))
    with shanel.run(project, folder / "out", quiet=True) as results:
        assert list(results.summary["substances"]["x"]["sites"]) == ODD
        for suffix in ("gpkg", "shp", "geojson", "tif", "csv"):
            results.export(folder / f"out/maps.{suffix}")
        results.series().save(folder / "out/series.svg")
    ElementTree.parse(folder / "out/series.svg")
    assert all(path.is_relative_to(folder / "out") for path in set(tmp_path.rglob("*")) - before)
