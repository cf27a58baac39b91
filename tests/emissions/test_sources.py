"""On the valley of `builders`: 30 cells of 1 km², with 1,000 people in each of the southern ten."""

import numpy as np
import pytest
from builders import lon_lat, position, valley, write_raster

import shanel

pytestmark = pytest.mark.usefixtures("no_reports")

PEOPLE = '[layers]\npopulation = "people.tif"\njobs = "jobs.tif"\n'
SUBSTANCE = "[substances.x]\nkoc_l_kg = 0\nplant_removal = 0.9\n"
SOURCE = '[[sources]]\nname = "s"\nsubstance = "x"\n'
PER_PERSON = 'to = "wastewater"\ng_per_person_year = 100\n'
PLANTS = [("Upper", (1, 2), 2000, ""), ("Lower", (1, 8), 4000, "0.5"), ("Away", (5, 0), 9000, "")]


def project(folder, source, coverage=0.8, plants=PLANTS, layers=PEOPLE, substance=SUBSTANCE):
    write_raster(folder / "people.tif", np.repeat([[0.0], [0.0], [1000.0]], 10, 1))
    write_raster(
        folder / "jobs.tif", np.pad([[30.0, 0, 0, 0, 0, 0, 0, 0, 0, 10]], ((0, 2), (0, 0)))
    )
    sewage = f"[sewage]\ncoverage = {coverage}\n"
    if plants:
        rows = [
            f"{name},{lon_lat(*at)[0]},{lon_lat(*at)[1]},{served},{removal}"
            for name, at, served, removal in plants
        ]
        (folder / "plants.csv").write_text(
            "\n".join(["name,lon,lat,population_served,removal", *rows])
        )
        sewage += 'plants = "plants.csv"\n'
    return valley(folder, layers + sewage + substance + SOURCE + source, end="2020-01-10")


class Outcome:
    def __init__(self, folder, source, **keys):
        with shanel.run(project(folder, source, **keys), folder / "out", quiet=True) as results:
            self.local = results.substances["x"].local_release.values
            self.plants = results.substances["x"].plant_release.values
        self.summary = results.summary
        budget = self.summary["budgets"]["substances"]["x"]
        self.per_year = {k: v * 36.525 for k, v in (budget["inputs"] | budget["outputs"]).items()}
        self.warnings = " ".join(self.summary["warnings"])


def only(**cells):
    """A map that is zero but for cells given as r<row>c<column>."""
    expected = np.zeros((3, 10))
    for name, value in cells.items():
        expected[int(name[1]), int(name[3])] = value
    return pytest.approx(expected)


def test_use_per_person_splits_by_coverage_and_people_served(tmp_path):
    outcome = Outcome(tmp_path, PER_PERSON)
    assert outcome.local == pytest.approx(np.repeat([[0], [0], [20]], 10, 1))
    assert outcome.plants == only(r1c2=20, r1c8=200)  # Lower has a removal of its own
    assert outcome.per_year["emitted"] == pytest.approx(1000)
    assert outcome.per_year["sewer_export"] == pytest.approx(200)
    assert outcome.per_year["removed_at_plants"] == pytest.approx(380)
    assert outcome.summary["sewage"]["wastewater_m3_day"] == pytest.approx(8000 * 0.2)


def test_plants_that_serve_more_than_live_here_import_load(tmp_path):
    outcome = Outcome(tmp_path, PER_PERSON, coverage=0.4)
    assert outcome.per_year["sewer_import"] == pytest.approx(200)
    assert outcome.per_year["sewer_export"] == 0
    assert "from outside" in outcome.warnings


@pytest.mark.parametrize("coverage", [1.0, 0.75])
def test_with_no_population_layer_the_people_served_are_the_population(tmp_path, coverage):
    outcome = Outcome(tmp_path, PER_PERSON, coverage=coverage, layers="")
    assert outcome.per_year["emitted"] == pytest.approx(600)
    assert outcome.plants == only(r1c2=20 * coverage, r1c8=200 * coverage)
    assert outcome.per_year["sewer_import"] == outcome.per_year["sewer_export"] == 0


def test_sewers_with_no_plant_lead_out_of_the_catchment_with_a_warning(tmp_path):
    outcome = Outcome(tmp_path, PER_PERSON, plants=[])
    assert outcome.per_year["sewer_export"] == pytest.approx(800)
    assert "has no plant" in outcome.warnings


def test_a_national_total_is_shared_by_a_layer(tmp_path):
    source = 'to = "water"\nkg_per_year = 8000\nspread_by = "jobs"\n'
    source += "national_total = 4000\nshare_to_water = 0.25"
    assert Outcome(tmp_path, source).local == only(r0c0=15, r0c9=5)


def test_without_a_national_total_all_is_released_here(tmp_path):
    outcome = Outcome(tmp_path, 'to = "water"\nkg_per_year = 60\nspread_by = "area"')
    assert outcome.local == pytest.approx(np.full((3, 10), 2.0))


def test_a_total_is_spread_by_the_square_kilometres_of_a_land_use(tmp_path):
    outcome = Outcome(
        tmp_path, 'to = "water"\nkg_per_year = 500\nspread_by = "urban"\nnational_total = 100'
    )
    urban_km2 = 30 * outcome.summary["catchment"]["land_use"]["urban"]
    assert outcome.local[2] == pytest.approx(np.full(10, 5 * urban_km2 / 10))
    assert not outcome.local[:2].any()


def test_industry_goes_to_the_nearest_plant(tmp_path):
    outcome = Outcome(tmp_path, 'to = "wastewater"\nkg_per_year = 400\nspread_by = "jobs"')
    assert outcome.local == only(r0c0=60, r0c9=20)
    assert outcome.plants == only(r1c2=24, r1c8=40)


def test_a_point_goes_to_its_cell_or_to_the_plant_that_it_names(tmp_path):
    point = "kg_per_year = 120\n" + position(0, 1)
    assert Outcome(tmp_path, point + 'to = "water"').local == only(r0c1=120)
    named = Outcome(tmp_path, point + 'to = "wastewater"\nplant = "Lower"')
    assert (named.local, named.plants) == (only(), only(r1c8=60))
    away = Outcome(tmp_path, point + 'to = "wastewater"\nplant = "Away"')
    assert away.per_year["sewer_export"] == pytest.approx(120)


def test_no_removal_is_a_warning(tmp_path):
    outcome = Outcome(tmp_path, PER_PERSON, substance="[substances.x]\nkoc_l_kg = 0\n")
    assert outcome.plants == only(r1c2=200, r1c8=200)
    assert "no plant_removal" in outcome.warnings


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ('to = "water"\nkg_per_year = 1\nlon = 52.0\nlat = 10.0', "outside the catchment"),
        ('to = "wastewater"\nkg_per_year = 1\nplant = "Lowe"\n' + position(0, 1), 'mean "Lower"'),
        ('to = "water"\nkg_per_year = 1\nspread_by = "paddy"', "has no paddy"),
        (
            'to = "water"\nkg_per_year = 1\nspread_by = "population"\nnational_total = 126',
            "less than",
        ),
    ],
)
def test_a_source_that_cannot_be_placed_is_refused(tmp_path, source, message):
    with pytest.raises(shanel.InputError, match=message):
        shanel.check(project(tmp_path, source), quiet=True)


def write_prtr(folder):
    rows = [
        ("Mill", "paper", (0, 1), 10, 100, 7, ""),
        ("Dyer", "textiles", (2, 3), 0, 40, 0, "Lower"),
        ("Far", "paper", (-20, 3), 5, 30, 0, "Upper"),
        ("Lost", "paper", None, 3, 0, 0, ""),
    ]
    lines = [
        ",".join(map(str, [name, industry, *(lon_lat(*at) if at else ("", "")), *rest]))
        for name, industry, at, *rest in rows
    ]
    (folder / "prtr.csv").write_text(
        "\n".join(["facility,industry,lon,lat,water,sewer,air,plant", *lines])
    )


def test_prtr_facilities_release_to_water_and_transfer_to_sewers(tmp_path):
    write_prtr(tmp_path)
    outcome = Outcome(tmp_path, 'prtr = "prtr.csv"')
    assert outcome.local == only(r0c1=10)
    assert outcome.plants == only(r1c2=13, r1c8=20)
    assert outcome.per_year["sewer_import"] == pytest.approx(30)
    source = outcome.summary["substances"]["x"]["sources"]["s"]
    assert source["emitted_by_industry_kg_year"] == {"paper": 117, "textiles": 40}
    assert "Lost (3 kg)" in outcome.warnings
    assert source["air_release_kg_year"] == pytest.approx(7)


def test_a_prtr_table_is_narrowed_by_industry_or_route(tmp_path):
    write_prtr(tmp_path)
    assert Outcome(tmp_path, 'prtr = "prtr.csv"\nindustries = "textiles"').plants == only(r1c8=20)
    to_water = Outcome(tmp_path, 'prtr = "prtr.csv"\nto = "water"')
    assert (to_water.local, to_water.plants) == (only(r0c1=10), only())
    with pytest.raises(shanel.InputError, match="paper, textiles"):
        Outcome(tmp_path, 'prtr = "prtr.csv"\nindustries = "steel"')


def test_the_nearest_plant_is_one_that_works_and_one_outside_is_a_warning(tmp_path):
    point = 'kg_per_year = 100\nto = "wastewater"\n' + position(2, 0)
    plants = [("Idle", (2, 0), 0, ""), ("Lower", (1, 8), 4000, "")]
    assert Outcome(tmp_path, point, coverage=1, plants=plants).plants == only(r1c8=10)
    outcome = Outcome(tmp_path, point, coverage=1, plants=[*plants, ("Away", (4, 0), 50, "")])
    assert outcome.per_year["sewer_export"] == pytest.approx(100)
    assert "outside the catchment: Away" in outcome.warnings


def test_what_is_counted_twice_is_a_warning(tmp_path):
    write_prtr(tmp_path)
    second = SOURCE.replace('"s"', '"t"') + 'prtr = "prtr.csv"\nindustries = "textiles"'
    plants = [*PLANTS, PLANTS[2], ("Twin", (0, 0), 1, ""), ("Twin", (0, 0), 1, "")]
    warnings = Outcome(tmp_path, 'prtr = "prtr.csv"\n' + second, plants=plants).warnings
    assert "both take Dyer" in warnings
    assert "counted each time: Twin" in warnings


def test_a_plants_own_removal_for_several_substances_is_a_warning(tmp_path):
    two = SUBSTANCE + "[substances.y]\nkoc_l_kg = 0\n"
    assert "every substance alike" in Outcome(tmp_path, PER_PERSON, substance=two).warnings
