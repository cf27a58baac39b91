import io
import math

import pytest
from rich.console import Console

from shanel.chemistry.caveats import assumptions
from shanel.chemistry.description import describe
from shanel.cli.substance_table import print_substance
from shanel.errors import InputError
from shanel.project.substance import Substance

FULL = Substance(
    molar_mass_g_mol=278.33,
    log_kow=0.9,
    pka_acid=7.65,
    pka_base=2.65,
    vapour_pressure_pa=1e-6,
    solubility_mg_l=1500,
    half_life_days={"water": 2},
    plant_removal=0.3,
    threshold_ug_l=1,
)


def by_key(substance, **settings):
    values = describe(substance, **settings)
    assert len({row.key for row in values}) == len(values)
    assert all(type(row.value) is float and math.isfinite(row.value) for row in values)
    return {row.key: row for row in values}


def test_every_given_number_is_echoed():
    others = {"library", "table", "row", "name", "half_life_days", "products", "sludge_kd_l_kg"}
    others |= {"log_d", "apparent_henry_pa_m3_mol", "apparent_solubility_mg_l"}
    numbers = dict.fromkeys(Substance.model_fields.keys() - others, 1.0)
    values = by_key(Substance(**numbers))
    assert {key: values[key].value for key in numbers} == numbers
    assert {values[key].origin for key in numbers} == {"given"}


def test_the_numbers_of_tables_are_echoed():
    values = by_key(
        Substance(
            half_life_days={"photolysis": 3, "plant": 4, "hydrolysis": {"9": 2, "6.5": 30}},
            products={"a": 0.5, "b": {"soil": 0.25}},
            plant_removal={"primary": 0.1, "advanced": 0.9},
            sludge_kd_l_kg={"primary": 20, "activated": 40},
        )
    )
    assert {key: row.value for key, row in values.items() if row.origin == "given"} == {
        "half_life_photolysis_days": 3,
        "half_life_plant_days": 4,
        "half_life_hydrolysis_ph6.5_days": 30,
        "half_life_hydrolysis_ph9_days": 2,
        "yield_a": 0.5,
        "yield_b_soil": 0.25,
        "plant_removal_primary": 0.1,
        "plant_removal_advanced": 0.9,
        "sludge_kd_l_kg_primary": 20,
        "sludge_kd_l_kg_activated": 40,
    }
    assert values["decay_rate_hydrolysis_ph9_per_day"].value == pytest.approx(math.log(2) / 2)


def test_simpletreat_shows_where_the_load_goes():
    keys = [f"plant_{fate}_fraction" for fate in ("effluent", "sludge", "air", "degraded")]
    properties = {"plant_removal": "simpletreat", "half_life_days": {"plant": 0.1}}
    values = by_key(Substance(koc_l_kg=1000, henry_pa_m3_mol=5, **properties))
    assert all(values[key].value > 0 for key in keys)
    assert sum(values[key].value for key in keys) == pytest.approx(1)
    assert not set(keys) & {*by_key(FULL), *by_key(Substance(**properties))}


def test_values_say_where_they_came_from():
    values = by_key(FULL)
    assert values["henry_pa_m3_mol"].origin == "vapour pressure × molar mass / solubility"
    assert values["koc_neutral"].origin == "estimated from log Kow, guidance X-20"
    assert values["ph_freshwater"].origin.startswith("assumed")
    assert values["decay_rate_water_per_day"].value == pytest.approx(math.log(2) / 2)
    assert values["decay_rate_soil_per_day"].origin == "assumed: no decay"


@pytest.mark.parametrize("setting", [{"ph": 0}, {"ionic_strength_mol_l": 0}])
def test_a_setting_changes_fresh_water_and_its_bed_only(setting):
    default, changed = by_key(FULL), by_key(FULL, **setting)
    differing = {key for key in default if default[key] != changed[key]}
    assert {"sorbed_fraction_freshwater", "k_sediment_water_freshwater"} <= differing
    assert all(key.endswith("freshwater") for key in differing)


@pytest.mark.parametrize(
    "setting",
    [{"ph": 76}, {"ph": math.nan}, {"ionic_strength_mol_l": -1}, {"ionic_strength_mol_l": 3}],
)
def test_impossible_water_is_refused(setting):
    with pytest.raises(InputError, match="should be from 0 to"):
        describe(FULL, **setting)


def test_what_cannot_be_derived_is_left_out():
    values = by_key(Substance(pka_acid=7.6))
    assert values["anion_fraction_freshwater"].value == pytest.approx(0.5)
    assert not [key for key in values if key.startswith(("koc", "k_", "sorbed", "soil", "henry"))]


def test_a_measured_koc_stands_for_the_species_that_exist():
    values = by_key(Substance(koc_l_kg=80, pka_acid=4))
    assert [values[f"koc_{name}"].value for name in ("neutral", "anion", "cation")] == [80, 80, 0]
    assert values["sorbed_fraction_freshwater"].origin == "guidance X-95, at its 50 mg/L of solids"
    assert values["soil_gas_fraction"].origin.startswith("assumed")


@pytest.mark.parametrize(
    ("properties", "phrases"),
    [
        ({"koc_l_kg": 300, "log_kow": 3}, []),
        ({"koc_l_kg": 0, "log_kow": 3, "pka_acid": 4}, []),
        ({"koc_l_kg": 300, "pka_acid": 4}, ["ions alike"]),
        ({"koc_l_kg": 2.5, "log_kow": 3}, ["neither log Koc nor Kd"]),
        ({"log_kow": 3}, ["0.81 log Kow + 0.10"]),
        ({"log_kow": -1}, ["X-12", "log_kow = -1 is outside 1 to 7.5"]),
        ({"log_kow": 3, "pka_acid": -2}, ["acids", "give koc_l_kg"]),
        ({"log_kow": 3, "pka_base": -2}, ["bases", "leave pka_base out"]),
        ({"log_kow": 1, "pka_acid": 8, "pka_base": 3}, ["ampholytes"]),
        ({"log_kow": 1, "pka_acid": 3, "pka_base": 8}, ["zwitterion"]),
        ({}, ["Koc is unknown"]),
    ],
)
def test_assumptions(properties, phrases):
    for phrase, sentence in zip(phrases, assumptions(Substance(**properties)), strict=True):
        assert phrase in sentence


def test_the_table_is_whole_at_80_columns_and_shows_names_as_written():
    output = io.StringIO()
    values = describe(FULL)
    print_substance(Console(file=output, width=80), "[/x]", "benzo[a]pyrene :smile:", values)
    text = output.getvalue()
    assert "[/x]: benzo[a]pyrene :smile:" in text
    assert "278.33" in text
    assert "…" not in text
    assert all(row.key in text for row in values)
