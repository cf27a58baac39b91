import json
import math
import zipfile

import pytest
from builders import valley
from typer.testing import CliRunner

import shanel
from shanel.api.projects import loaded
from shanel.cli import app
from shanel.formats.substance_table import read_substance_table

LN_2, DAY = math.log(2), 86_400
OWN = """\
Substance,CAS,ChemClass,pKa,MW_g_mol,Tm_C,Kow,logKow,halflife_d_air,halflife_d_water
Alphazine,11-22-3,acid,4.5,200,80,1000,3,1,15
Betanol,44-55-6,,,100,,10,1,,
Gamma,,,7,150,,100,2,,<1
Delta,,,,150,,,,,2
Twin,,,,150,,100,2,,2
twin,,,,150,,100,2,,40
"""
EPIE = """\
API,CAS,class,MW,KOW_n,Pv,S,pKa,f_uf,Kp_ps_n,Kp_as_n,KOC_n,KOC_alt,k_bio_wwtp_n,k_bio_sw1_n,\
k_bio_sw1_alt,T_bio_sw_n,k_hydro_sw_n,k_photo12_sw_n,custom_wwtp_primary_removal,\
custom_wwtp_secondary_removal
Acidin,1-1-1,acid,200,100,0.1,20,7.4,0.2,NA,370,900,100,1e-4,4e-6,0,303.15,0,1e-5,0.5,0.8
Celsin,2-2-2,neutral,200,100,0.1,20,NA,0.2,NA,NA,NA,NA,NA,4e-6,NA,20,NA,NA,NA,NA
"""


def read(folder, text, encoding="utf-8"):
    (folder / "table.csv").write_text(text, encoding=encoding)
    return read_substance_table(folder / "table.csv")


def values(row):
    return {key: one.value for key, one in row.values.items()}


def project(folder, keys, name="x", text=OWN):
    path = valley(folder, f'[substances.{name}]\ntable = "table.csv"\n{keys}\n')
    (folder / "table.csv").write_text(text, encoding="utf-8")
    return path


@pytest.mark.parametrize(
    ("heading", "cell", "key", "value"),
    [
        ("log Kow", "-1.5", "log_kow", -1.5),
        ("LogP", "2", "log_kow", 2),
        ("Kow", "1000", "log_kow", 3),
        ("オクタノール/水分配係数 (log Pow)", "２．５", "log_kow", 2.5),
        ("log Koc", "2", "koc_l_kg", 100),
        ("Koc (mL/g)", "2", "koc_l_kg", 2),
        ("分子量", "200", "molar_mass_g_mol", 200),
        ("Pvap25", "3", "vapour_pressure_pa", 3),
        ("Vapour pressure at 20 °C (mPa)", "3", "vapour_pressure_pa", 3e-3),
        ("蒸気圧(mmHg)", "3", "vapour_pressure_pa", 399.966),
        ("水溶解度 (µg/L)", "3", "solubility_mg_l", 3e-3),
        ("Henry's law constant (atm·m³/mol)", "1e-5", "henry_pa_m3_mol", 1.01325),
        ("half_life_days.sediment", "3", "half_life_days.sediment", 3),
        ("Half-life in water (h)", "48", "half_life_days.water", 2),
        ("t1/2 soil [y]", "2", "half_life_days.soil", 730.5),
        ("水中光分解半減期(時間)", "12", "half_life_days.photolysis", 0.5),
        ("加水分解半減期(日)", "12", "half_life_days.hydrolysis", 12),
        ("decay_rate_water_per_day", "0.1", "half_life_days.water", LN_2 / 0.1),
        ("k soil (h⁻¹)", "0.01", "half_life_days.soil", LN_2 / 0.24),
        ("底質の分解速度定数(/日)", "0.1", "half_life_days.sediment", LN_2 / 0.1),
        ("kdeg.water", "1e-6", "half_life_days.water", LN_2 / 1e-6 / DAY),
        ("除去率(%)", "90", "plant_removal", 0.9),
        ("plant_removal", "90 %", "plant_removal", 0.9),
        ("PNEC (ng/L)", "50", "threshold_ug_l", 0.05),
    ],
)
def test_headings_and_units(tmp_path, heading, cell, key, value):
    (row,) = read(tmp_path, f"物質名,{heading}\nA,{cell}\n").rows
    assert values(row) == {key: pytest.approx(value)}


def test_a_unit_may_stand_under_its_heading(tmp_path):
    (row,) = read(tmp_path, "name;DT50 water;Solubility\n;h;g/L\nA;36;1,5\n").rows
    assert values(row) == {"half_life_days.water": 1.5, "solubility_mg_l": 1500}


@pytest.mark.parametrize(
    "heading", ["half-life water", "half-life water (1/d)", "rate water (d)", "solubility"]
)
def test_a_unit_is_never_guessed(tmp_path, heading):
    with pytest.raises(shanel.InputError, match="unit"):
        read(tmp_path, f"name,log_kow,{heading}\nA,1,2\n")


@pytest.mark.parametrize(
    ("heading", "cells", "doubt"),
    [
        ("Kow", (2.5, 4), "looks like log Kow"),
        ("log Kow", (3, 5000), "looks like Kow"),
        ("half-life water (d)", (1e-6, 1e-7), "a rate is not taken for a half-life"),
        ("rate water (1/d)", (30, 100), "a rate is not taken for a half-life"),
        ("Solubility (mol/L)", (1, 2), "was not understood"),
        ("半減期(日)", (1, 2), "was not understood"),
    ],
)
def test_a_likely_mix_up_is_a_warning(tmp_path, heading, cells, doubt):
    table = read(tmp_path, f"name,MW,{heading}\nA,100,{cells[0]}\nB,100,{cells[1]}\n")
    assert doubt in " ".join(table.doubts + table.rows[0].doubts)


@pytest.mark.parametrize(
    ("headings", "cells", "fault"),
    [
        ("Kow,logKow", "3,3", "disagree"),
        ("MW,Kow", "100,-1", "cannot be a Kow"),
        ("MW,log Kow", "100,5000", "base-10 logarithm"),
        ("MW,log Koc", "100,5000", "out of range"),
        ("MW,DT50 soil (d)", "100,1e-320", "out of range"),
        ("MW,removal", "100,90", "share"),
        ("MW,sludge_kd_l_kg.primary", "100,90", "activated is missing"),
    ],
)
def test_a_fault_stays_in_its_row(tmp_path, headings, cells, fault):
    bad, good = read(tmp_path, f"name,{headings}\nA,{cells}\nB,100,\n").rows
    assert "line 2" in str(bad.faults) and fault in str(bad.faults)
    assert good.values and not good.faults


def test_epie_weighs_the_forms_of_an_ampholyte_by_both_its_pka(tmp_path):
    text = "API,KOW_n,pka_acid,pka_base,KOC_n,KOC_alt\nAmphin,100,8.4,6.4,1200,0\n"
    assert values(read(tmp_path, text).rows[0])["koc_l_kg"] == pytest.approx(1000)


def test_epie_values_are_converted(tmp_path):
    acid, neutral = read(tmp_path, EPIE).rows
    assert values(acid) == pytest.approx(
        {
            **{"molar_mass_g_mol": 200, "log_kow": 2, "pka_acid": 7.4, "koc_l_kg": 500},
            **{"vapour_pressure_pa": 0.1, "solubility_mg_l": 20},
            "half_life_days.plant": LN_2 / 1e-4 / DAY,
            "half_life_days.water": LN_2 / 1e-6 / DAY,  # half of it neutral, and 10 K cooler
            "half_life_days.photolysis": LN_2 / 5e-6 / DAY,  # half the day is dark
            **{"sludge_kd_l_kg.primary": 300, "sludge_kd_l_kg.activated": 370},
            **{"plant_removal.primary": 0.5, "plant_removal.secondary": 0.9},
        }
    )
    assert "kelvin" in neutral.faults["half_life_days.water"]
    assert "half_life_days.water" not in neutral.values


@pytest.mark.parametrize(
    ("name", "row"), [("alphazine", ""), ("x", 'row = "11-22-3"'), ("x", "row = 2")]
)
def test_a_project_takes_a_row_beneath_its_own_keys(tmp_path, name, row):
    path = project(tmp_path, f"{row}\nlog_kow = 4\nhalf_life_days.soil = 9", name)
    one = loaded(path).substances[name]
    assert (one.name, one.log_kow, one.pka_acid) == ("Alphazine", 4, 4.5)
    assert (one.half_life_days.water, one.half_life_days.soil) == (15, 9)
    described = shanel.substance(path)[name]
    assert described.log_kow.origin == "given"
    assert described.half_life_water_days.origin == "table, halflife_d_water"
    assert described.half_life_air_days.origin == "table, halflife_d_air"
    assert described.melting_point_c.origin == "table, Tm_C"
    assert described.references == "table.csv, line 2"


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('row = "alfazine"', 'nearest are "Alphazine"'),
        ('row = "twin"', "lines 6, 7.*row = 6"),
        ("row = 1", "from 2 to 7"),
        ('row = "gamma"', '(?s)line 4: "<1".*pka_acid or pka_base'),
        ('library = "las"', "both library and table"),
    ],
)
def test_a_row_that_cannot_be_taken(tmp_path, keys, message):
    with pytest.raises(shanel.InputError, match=message):
        shanel.load_project(project(tmp_path, keys))


def test_the_projects_keys_mend_a_row_and_the_table_is_an_input(tmp_path):
    path = project(tmp_path, "pka_base = 7\nhalf_life_days.water = false", "gamma")
    assert loaded(path).substances["gamma"].half_life_days.water is None
    summary = shanel.check(path, quiet=True).summary
    assert "table.csv" in str({key: one for key, one in summary.items() if key != "notes"})


def test_the_command_lists_every_row(tmp_path):
    with zipfile.ZipFile(tmp_path / "table.zip", "w") as archive:
        archive.writestr("table.csv", OWN)
    command = ["substance", str(tmp_path / "table.zip")]
    listed = CliRunner().invoke(app, command)
    assert "Alphazine [11-22-3]" in listed.stdout and "Delta: It cannot be run" in listed.stdout
    rows = json.loads(CliRunner().invoke(app, [*command, "--json"]).stdout)
    assert list(rows)[3:] == ["Delta", "Twin (line 6)", "twin (line 7)"]
    assert rows["Betanol"]["log_kow"] == 1


def test_the_published_tables(cases):
    folder = cases.parent / "formats/substances"
    simplebox = read_substance_table(folder / "simplebox_substances.csv")
    assert len(simplebox.rows) == 1015 and not simplebox.doubts
    assert sum(bool(row.faults or row.doubts) for row in simplebox.rows) == 1  # a Kow of 1e23
    drugs = read_substance_table(folder / "drugs_oldenkamp_2018.xlsx")
    assert len({row.name for row in drugs.rows}) == 35
    assert not any(row.faults or row.doubts for row in drugs.rows)
    assert drugs.find("ibuprofen", "").values["log_kow"].value == pytest.approx(3.97)
    assert 1 < drugs.find("298-46-4", "").values["half_life_days.photolysis"].value < 2
