"""What the screening models share, with the fugacity model as the example."""

import json
import re

import pytest
from manual import run_all
from typer.testing import CliRunner

import shanel
from shanel.cli import app

TABLE = """name,log Kow,Henry (Pa m3/mol),BCF
=solvent,2,500,8
no henry,3,,8
no sorption,,5,8
slip,300,5,8
"""


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "made-up.csv"
    path.write_text(TABLE)
    return path


@pytest.mark.parametrize("model", [one for one in dir(shanel.screen) if one != "defaults"])
def test_every_parameter_has_an_origin(model):
    (output,) = run_all([["screen", model.replace("_", "-"), "--defaults", "--json"]])
    assert [key for key, one in json.loads(output).items() if not one["origin"]] == []


def test_rows_that_lack_a_property_are_reported_beside_the_json(table, tmp_path):
    out = tmp_path / "out.csv"
    outcome = CliRunner().invoke(app, ["screen", "fugacity", str(table), "--json", "--out", out])
    assert list(json.loads(outcome.stdout)) == ["=solvent"]
    assert re.findall("Skipped ([a-z ]+):", outcome.stderr) == ["no henry", "no sorption", "slip"]
    assert "\n'=solvent,air,air," in out.read_text("utf-8-sig")


def test_one_row_can_be_picked(table):
    assert list(shanel.screen.fugacity(table, substance="2").values) == ["=solvent"]
    with pytest.raises(shanel.InputError, match="no henry: Henry's constant is missing"):
        shanel.screen.fugacity(table, substance="No Henry")


def test_a_setting_goes_before_the_file_and_both_are_noted(table, tmp_path):
    path = tmp_path / "world.toml"
    path.write_text("amount_kg = 5\n[soil]\norganic_carbon_share = 0.04\n")
    command = ["screen", "fugacity", str(table), "--parameters", str(path)]
    (output,) = run_all([[*command, "--set", "amount_kg＝７"]])
    assert "defaults: amount_kg = 7, soil.organic_carbon_share = 0.04." in output
    plain = shanel.screen.fugacity(table).values["=solvent"]
    richer = shanel.screen.fugacity(table, parameters=path).values["=solvent"]
    assert richer["soil"] / richer["air"] == pytest.approx(2 * plain["soil"] / plain["air"])


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("wind_m_s=3", 'Did you mean "air.wind_m_s"'),
        ("amount_kg", "write KEY=VALUE"),
        ("amount_kg=1,5", "--set: amount_kg is '1,5', but should be a number"),
        ("amount_kg=1e300", "Check its exponent"),
        ("amount_kg=nan", "finite number"),
        ("amount_kg.air=1", "amount_kg is .* should be a number"),
        ("soil.organic_carbon_share=4", "for 4 % write 0.04"),
        ("soil.density_kg_m3=1.5", "greater than or equal to 100"),
    ],
)
def test_a_bad_setting_is_refused(table, setting, message):
    with pytest.raises(shanel.InputError, match=message):
        run_all([["screen", "fugacity", str(table), "--set", setting]])


def test_a_fault_in_the_file_has_its_line(table, tmp_path):
    path = tmp_path / "world.toml"
    path.write_text("amount_kg = 5\n[soil]\nvolume = 3\n")
    with pytest.raises(shanel.InputError, match=r"world.toml, line 3: soil.volume is not a known"):
        shanel.screen.fugacity(table, parameters=path)


def test_the_input_is_not_overwritten(table):
    with pytest.raises(shanel.InputError, match="is there already"):
        run_all([["screen", "fugacity", str(table), "--json", "--out", str(table)]])
    assert table.read_text() == TABLE
