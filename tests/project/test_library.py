"""The substance library: its data, and naming and overriding its entries."""

import json
import re
import tomllib
from pathlib import Path

import pytest
from builders import valley
from typer.testing import CliRunner

import shanel
from shanel.api.projects import loaded, read_substance_table
from shanel.chemistry.caveats import doubts, methods
from shanel.chemistry.description import describe
from shanel.cli.commands import app
from shanel.errors import InputError
from shanel.project.library import entries
from shanel.project.loading import load_substances
from shanel.project.schema import FORMAT_VERSION
from shanel.resources import SUBSTANCE_LIBRARY

ATOMIC_WEIGHTS = {
    **{"H": 1.008, "C": 12.011, "N": 14.007, "O": 15.999, "F": 18.998},
    **{"Na": 22.990, "P": 30.974, "S": 32.06, "Cl": 35.45},
}
RAW = tomllib.loads(SUBSTANCE_LIBRARY.read_text(encoding="utf-8"))
MANUAL = (Path(__file__).parents[2] / "docs" / "substances.md").read_text(encoding="utf-8")
each_entry = pytest.mark.parametrize("entry", entries().values(), ids=entries())


def table(name, library, keys=""):
    return f'[substances.{name}]\nlibrary = "{library}"\n{keys}\n'


@pytest.fixture
def load(tmp_path):
    def substances(*tables):
        path = tmp_path / "mine.toml"
        path.write_text("".join(tables), encoding="utf-8")
        return load_substances(path, read_substance_table)[0]

    return substances


def leaves(values):
    for item in values.values():
        yield from [item] if "value" in item else leaves(item)


def test_every_value_has_a_source_or_is_an_estimate():
    assert RAW["format_version"] == FORMAT_VERSION
    values = [one for entry in RAW["substances"].values() for one in leaves(entry["values"])]
    forms = [{"value", "estimate"}, {"value", "source"}, {"value", "source", "note"}]
    assert [one for one in values if set(one) not in forms or "" in one.values()] == []
    assert {one["source"] for one in values if "source" in one} == set(RAW["sources"])


@each_entry
def test_an_entry_loads_whole_and_raises_no_doubt(load, entry):
    substance = load(*(table(name, name) for name in entries()))[entry.id]
    assert substance.name == entry.name
    assert substance.library_values() == entry.values
    assert doubts(substance) == []
    assert [row.key for row in describe(substance) if row.origin == "given"] == []
    assert substance.threshold_ug_l is None or entry.values["threshold_ug_l"].reference


@each_entry
def test_cas_numbers_have_their_check_digit(entry):
    for number in [entry.cas, *(one for one in entry.also if re.fullmatch(r"[\d-]+", one))]:
        assert re.fullmatch(r"\d{2,7}-\d\d-\d", number)
        check, *digits = map(int, reversed(number.replace("-", "")))
        assert sum(place * digit for place, digit in enumerate(digits, 1)) % 10 == check


@each_entry
def test_the_molar_mass_agrees_with_the_formula(entry):
    atoms = re.findall(r"([A-Z][a-z]?)(\d*)", entry.formula)
    mass = sum(ATOMIC_WEIGHTS[element] * int(count or 1) for element, count in atoms)
    assert entry.values["molar_mass_g_mol"].value == pytest.approx(mass, abs=0.01)


@each_entry
def test_each_name_leads_to_its_own_entry(load, entry):
    found = load(*(table(f"x{number}", name) for number, name in enumerate(entry.names)))
    assert {one.library for one in found.values()} == {entry.id}


@each_entry
def test_the_manual_lists_the_entry(entry):
    estimates = sum(one.reference is None for one in entry.values.values())
    threshold = entry.values.get("threshold_ug_l")
    start = f"| `{entry.id}` | {entry.name} | {entry.name_ja} | {entry.cas} | "
    (row,) = [line for line in MANUAL.splitlines() if line.startswith(start)]
    assert row.removeprefix(start).startswith(f"{threshold.value:g}," if threshold else " |")
    assert row.endswith(f"| {estimates} of {len(entry.values)} |")


def test_the_manuals_example_loads_without_doubts(load):
    substances = load(re.search(r"```toml\n(.*?)```", MANUAL, re.DOTALL)[1])
    assert substances["npeo"].products["np"].plant == 0.1
    assert [doubt for one in substances.values() for doubt in doubts(one)] == []


@pytest.mark.parametrize("name", ["BPA", "Bisphenol  a", "ﾋﾞｽﾌｪﾉｰﾙＡ"])
def test_case_spaces_and_width_do_not_matter(load, name):
    assert load(table("x", name))["x"].library == "bpa"


def test_given_keys_override_and_the_others_stay(load):
    keys = 'name = "mine"\nlog_kow = 4\nhalf_life_days.water = 2\nsludge_kd_l_kg.primary = 7'
    both = load(table("changed", "ibuprofen", keys), table("plain", "ibuprofen"))
    changed, plain = both.values()
    assert (changed.name, changed.log_kow, changed.half_life_days.water) == ("mine", 4, 2)
    assert changed.sludge_kd_l_kg.primary == 7
    overridden = plain.library_values().keys() - changed.library_values().keys()
    assert overridden == {"log_kow", "half_life_days.water", "sludge_kd_l_kg.primary"}


def test_hydrolysis_and_removal_are_replaced_whole(load):
    keys = "half_life_days.hydrolysis = { 8 = 5 }\nplant_removal = { secondary = 0.5 }"
    substance = load(table("x", "fenitrothion", keys))["x"]
    assert substance.half_life_days.hydrolysis == {8: 5}
    assert substance.plant_removal.secondary == 0.5


def test_false_drops_a_value_or_a_table(load):
    one, none = load(
        table("one", "np", "koc_l_kg = false\npka_base = false\nhalf_life_days.soil = false"),
        table("none", "ibuprofen", "half_life_days = false\nsludge_kd_l_kg = false"),
    ).values()
    assert (one.koc_l_kg, one.half_life_days.soil) == (None, None)
    assert one.half_life_days.water
    assert none.half_life_days.model_dump(exclude_none=True) == {}
    assert none.sludge_kd_l_kg is None


def test_zero_is_a_value_and_not_false(load):
    assert load(table("x", "np", "koc_l_kg = 0"))["x"].koc_l_kg == 0


@pytest.mark.parametrize(
    ("library", "keys", "remedy"),
    [
        ("np", "log_kow = 4.5", "koc_l_kg = false"),
        ("toluene", "vapour_pressure_pa = 2900", "henry_pa_m3_mol = false"),
        ("las", "half_life_days.plant = 0.01", 'plant_removal = "simpletreat"'),
        ("ibuprofen", "koc_l_kg = 100", "sludge_kd_l_kg = false"),
    ],
)
def test_a_masked_override_is_reported_with_a_remedy_that_works(load, library, keys, remedy):
    (doubt,) = doubts(load(table("x", library, keys))["x"])
    assert f"add {remedy}" in doubt
    assert doubts(load(table("x", library, f"{keys}\n{remedy}"))["x"]) == []


def test_simpletreat_in_place_of_a_share_asks_for_a_half_life(load):
    (doubt,) = doubts(load(table("x", "las", 'plant_removal = "simpletreat"'))["x"])
    assert "no half_life_days.plant" in doubt


def test_a_half_life_in_water_is_said_to_add_to_the_librarys_photolysis(load):
    notes = methods(load(table("x", "np", "half_life_days.water = 3"))["x"])
    assert any("half_life_days.photolysis = false" in note for note in notes)


@pytest.mark.parametrize("key", ["np", "phenol"])
def test_a_product_is_followed_under_any_id_and_its_yields_merge(load, key):
    keys = f"products.{key} = {{ water = 0.5, soil = false }}"
    parent = load(table("x", "npeo", keys), table("phenol", "104-40-5"))["x"]
    yields = parent.products["phenol"]
    assert list(parent.products) == ["phenol"]
    assert (yields.water, yields.soil) == (0.5, 0)
    assert yields.plant == entries()["npeo"].values["products.np.plant"].value
    assert not any("not followed;" in note for note in methods(parent))


@pytest.mark.parametrize("other", ["", "[substances.np]\nkoc_l_kg = 1\n"])
def test_a_product_that_is_not_followed_is_noted(load, other):
    parent = load(table("x", "npeo"), other)["x"]
    assert parent.products == {}
    assert 'library = "np"' in methods(parent)[-1]
    assert not any("products." in note for note in methods(parent))


@pytest.mark.parametrize("keys", ["products = false", "products.np = false"])
@pytest.mark.parametrize("other", ["", table("np", "np"), table("phenol", "np")])
def test_a_product_can_be_dropped(load, keys, other):
    parent = load(table("x", "npeo", keys), other)["x"]
    assert parent.products == {}
    assert parent.provenance.unfollowed == {}


def test_one_yield_replaces_all(load):
    parent = load(table("x", "npeo", "products.np = 0.3"), table("np", "np"))["x"]
    assert parent.products == {"np": 0.3}


def test_of_two_substances_for_one_product_the_user_picks(load):
    twins = table("a", "np"), table("b", "np")
    with pytest.raises(InputError, match=r"substances.x.products: a and b .* products.a = \{\}"):
        load(table("x", "npeo"), *twins)
    products = load(table("x", "npeo", "products.b = {}"), *twins)["x"].products
    assert list(products) == ["b"]
    assert products["b"].plant > 0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table("x", "tolune"), 'x.library: the library has no "tolune". Did you mean "toluene"?'),
        (table("x", "108-88-4"), 'Did you mean "108-88-3" (toluene)?'),
        (table("x", "zzz"), "`shanel substance` lists the library"),
        ("[substances.x]\nlibrary = 3", "x.library should be a name in quotes"),
        (table("x", "np", "koc_l_k = false"), 'Did you mean "koc_l_kg"?'),
        (table("x", "np", "half_life_days.watr = false"), 'Did you mean "water"?'),
        (table("x", "np", "half_life_days = 3"), "x.half_life_days should be a table"),
        (table("x", "np", "koc_l_kg = true"), "x.koc_l_kg: should be a number"),
        (table("x", "npeo", "products = 3"), "x.products should be"),
        (table("x", "npeo", "products.nq = false"), "x.products.nq: should be a number"),
        (table("x", "npeo", "products.np = 0.1"), 'there is no substance "np"'),
        ("[substances.x]\nkoc_l_kg = false", "x.koc_l_kg: should be a number"),
    ],
)
def test_a_fault_is_named_with_its_file_and_place(load, text, message):
    with pytest.raises(InputError, match=rf"mine\.toml.*: .*{re.escape(message)}"):
        load(text)


def test_only_the_estimates_in_force_are_noted(load):
    keys = "half_life_days = { soil = 9, sediment = false }\nplant_removal = 0.9"
    (note,) = [one for one in methods(load(table("x", "toluene", keys))["x"]) if "estimates" in one]
    assert "estimates: half_life_days.water;" in note


def test_origins_survive_a_copy_except_where_it_differs(load):
    substance = load(table("x", "toluene", "solubility_mg_l = 526"))["x"]
    origins = {row.key: row.origin for row in describe(substance.model_copy(update={"log_kow": 3}))}
    assert origins["henry_pa_m3_mol"] == "library, PhysProp"
    assert origins["half_life_water_days"].startswith("library, estimate: ")
    assert origins["log_kow"] == origins["solubility_mg_l"] == "given"


def test_a_project_uses_the_library_too(tmp_path):
    substance = loaded(valley(tmp_path, table("x", "las"))).substances["x"]
    assert substance.library_values() == entries()["las"].values


def test_the_command_lists_the_library():
    listing = CliRunner().invoke(app, ["substance"]).stdout
    assert all(entry.id in listing and entry.cas in listing for entry in entries().values())
    as_json = json.loads(CliRunner().invoke(app, ["substance", "--json"]).stdout)
    assert as_json["toluene"] == {"name": "toluene", "name_ja": "トルエン", "cas": "108-88-3"}


def test_the_command_cites_sources_and_keeps_its_json_to_numbers(tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text(table("x", "fenitrothion"))
    assert RAW["sources"]["SWAT"] in CliRunner().invoke(app, ["substance", str(path)]).stdout
    assert RAW["sources"]["SWAT"] in shanel.substance(path)["x"].attrs["references"]
    values = json.loads(CliRunner().invoke(app, ["substance", str(path), "--json"]).stdout)["x"]
    assert {type(value) for value in values.values()} == {float}
