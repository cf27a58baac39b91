import tomllib

import pytest
from builders import valley

import shanel
from shanel.api.projects import loaded

SUBSTANCE = "[substances.x]\nkoc_l_kg = 1\n"
SOURCE = SUBSTANCE + '[[sources]]\nname = "s"\nsubstance = "x"\nto = "water"\n'


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("[outptu]", 'outptu is not a known key. Did you mean "output"'),
        (
            "[substances.x]\nlog_kwo = 1",
            'substances.x.log_kwo is not a known key. Did you mean "log_kow"',
        ),
        (SUBSTANCE + "half_life_days = { watr = 1 }", 'Did you mean "water"'),
        ('[layers]\na = { file = "weather.csv", valu = "v" }', 'Did you mean "value"'),
        (
            SOURCE + "kg_per_yr = 1",
            r'sources\[1\].kg_per_yr is not a known key. Did you mean "kg_per_year"',
        ),
        ("[hydrology.land_use]\nurban = { pave_share = 0.1 }", 'Did you mean "paved_share"'),
        ("[sewage]\ncoverage = 98", "for 98 % write 0.98"),
        ("[sewage]\ncoverage = true", "not true or false"),
        ('[sewage]\nplants = "nowhere.csv"', "there is no file"),
        ("[substances.x]\nlog_koc = 3", "as koc_l_kg"),
        (SUBSTANCE + "half_life_days = 5", "such as { water = … }"),
        ("[sewage]\nwastewater_m3_person_day = 200", "less than or equal to 5"),
        ("[hydrology]\nchannel_roughness = 30", "less than or equal to 1"),
        ('[river]\nph = "7.5"', "without quotes"),
        ("[river]\nph = 76", "river.ph is 76.*equal to 14"),
        ("[river]\nbed_depth_m = nan", "bed_depth_m is nan"),
        ('[output]\nvariables = ["dischage"]', 'did you mean "discharge"'),
        ('[output]\nevery = "week"', "'day', 'month' or 'run'"),
        (SOURCE + "kg_per_year = 1", "needs the keys lat and lon"),
        (SOURCE + 'kg_per_year = 1\nspread_by = "area"\nlon = 1', "remove lon"),
        (SOURCE + 'kg_per_year = 1\nspread_by = "forrest"', 'did you mean "forest"'),
        (SOURCE + 'kg_per_year = -1\nspread_by = "area"', "greater than or equal to 0"),
        (SOURCE + "g_per_person_year = 1", "it needs people"),
        (SOURCE.replace('"x"', '"y"') + "g_per_person_year = 1", 'no substance "y"'),
        ('[sources]\nname = "s"', r"\[\[sources\]\]"),
        ('[substances."../x"]', "cannot name a result file"),
        ("[substances.Flow]", "cannot name a result file"),
        ("[substances.x]\n[substances.X]", "by case alone"),
        ('[layers]\nforest = "weather.csv"', 'already called "forest"'),
        ('[layers]\na = "C:\\Users\\a.csv"', "no file .*C:/Users/a.csv"),
    ],
)
def test_a_fault_is_named_with_its_file_and_remedy(tmp_path, keys, message):
    with pytest.raises(shanel.InputError, match=message) as error:
        shanel.load_project(valley(tmp_path, keys))
    assert "shanel.toml" in str(error.value)


PLACE = "lon = 1\nlat = 1\n"
WITHDRAWAL = '[[withdrawals]]\nname = "w"\n' + PLACE
LAKE = '[[lakes]]\nname = "d"\n' + PLACE + "surface_km2 = 1\n"
DAM = LAKE.replace("lakes", "dams") + "volume_m3 = 1e6\n"
INFLOW = SUBSTANCE + '[[inflows]]\nname = "i"\n' + PLACE
FLOWING = INFLOW + "m3_s = 1\n"
POINT = SOURCE + PLACE
STEADY = POINT + "kg_per_year = 1\n"
NO_MEDIUM = STEADY.replace('to = "water"\n', "")
PARENT = SUBSTANCE + "molar_mass_g_mol = 100\n"
PRODUCT = "\n[substances.y]\nmolar_mass_g_mol = 90\n"
TYPO = '{ file = "weather.csv", colum = "q" }'

SEVERAL_FORMS = [
    (WITHDRAWAL + "m3_s = -1", "withdrawals[1].m3_s is -1, but should be greater"),
    (WITHDRAWAL + 'm3_s = "5 m3/s"', "m3_s: should be a number alone"),
    (WITHDRAWAL + 'm3_s = "2016.csv"', "m3_s: there is no file"),
    (WITHDRAWAL + f'm3_s = "{"a" * 300}"', "m3_s: there is no file"),
    (WITHDRAWAL + r'm3_s = "data\new.csv"', "m3_s: there is no file"),
    (WITHDRAWAL + "m3_s = [1, 2]", "m3_s: has 2 numbers; give twelve"),
    (WITHDRAWAL + "m3_s = { jan = 1, feb = 2 }", "m3_s: should be a number, a list of twelve"),
    (WITHDRAWAL + 'm3_s = { column = "q" }', "m3_s.file is missing"),
    (WITHDRAWAL + f"m3_s = {TYPO}", 'm3_s.colum is not a known key. Did you mean "column"'),
    (WITHDRAWAL + f"share_of_flow = {[30] * 12}", "share_of_flow[1]: is a share"),
    (f"[river]\nwater_temperature_c = {TYPO}", 'Did you mean "column"'),
    ('[sewage]\ncoverage = "98%"', "sewage.coverage: should be a number alone"),
    ("[sewage]\ncoverage = [0.5, 0.6]", "sewage.coverage: should be a number, or a map"),
    ('[sewage]\ncoverage = { file = "weather.csv", valu = "v" }', 'Did you mean "value"'),
    (POINT + "kg_per_year = { H28 = 1 }", 'kg_per_year cannot have the key "H28"'),
    (POINT + "kg_per_year = { 2020 = -1 }", "kg_per_year.2020 is -1"),
    (POINT + "kg_per_year = {}", "kg_per_year should be a number, or one a year"),
    (POINT + 'kg_per_year = { file = "a.csv" }', "kg_per_year should be a number, or one a year"),
    (POINT + f"series = {TYPO}", 'Did you mean "column"'),
    (STEADY + "monthly = 5", "monthly should be a list of twelve"),
    (NO_MEDIUM + 'to = "watr"', "to is 'watr', but should be 'water'"),
    (NO_MEDIUM + "to = []", "sources[1].to is empty"),
    (SUBSTANCE + 'products = ["y"]', "products should be molar yields by substance"),
    (SUBSTANCE + "products = { y = 50 }", "products.y: is in moles"),
    (SUBSTANCE + "products = { y = { watr = 1 } }", 'Did you mean "water"'),
    (SUBSTANCE + 'plant_removal = "90%"', "plant_removal: should be a number alone"),
    (SUBSTANCE + "plant_removal = { secondry = 0.9 }", 'Did you mean "secondary"'),
    (SUBSTANCE + "half_life_days.hydrolysis = { 7.5 = 3 }", '"8.5" = 2'),
    (DAM + "release_rule = 5", "dams[1].release_rule should be pairs"),
    (DAM + "release_rule = [0.5, 1]", "dams[1].release_rule should be pairs"),
    (DAM + "release_rule = [[0.5]]", "dams[1].release_rule should be pairs"),
    (DAM + "release_rule = [[50, 1]]", "for 50 % write 0.5"),
    ("[hydrology]\ndischarge = 5", "hydrology.discharge should be a table, such as { file"),
    ('[hydrology]\ndischarge = "none.nc"', "hydrology.discharge: there is no file"),
    ('[hydrology]\ndischarge = { file = "weather.csv", units = "m" }', 'Did you mean "unit"'),
    (FLOWING + "concentration_ug_l = 5", "concentration_ug_l should be by substance"),
    (FLOWING + 'concentration_ug_l = { file = "weather.csv", column = "x" }', "by substance"),
    (FLOWING + f"concentration_ug_l.x = {TYPO}", 'Did you mean "column"'),
]
KEYS_THAT_DISAGREE = [
    (WITHDRAWAL, "give m3_s, share_of_flow, or both"),
    (LAKE + "volume_m3 = 1000", "it would be 0.001 m deep"),
    (DAM + "release_rule = [[0.5, 2], [0.6, 1]]", "no falling release"),
    (DAM + "release_rule = [[0.5, 2]]\nrelease_m3_s = 0", "release_m3_s or release_rule"),
    (DAM + LAKE + "volume_m3 = 1e6", 'a lake or dam is already called "d"'),
    (INFLOW, 'inflow "i": m3_s is missing'),
    (FLOWING + "concentration_ug_l.y = 1", 'inflow "i": there is no substance "y"'),
    (STEADY + 'series = "weather.csv"', "remove kg_per_year"),
    (STEADY + 'onto = "paddy"', 'onto needs to = "soil"'),
    (STEADY + f"monthly = {[0] * 12}", "monthly is zero all year"),
    (STEADY + f"monthly = {[1] * 12}\nmonths = 4", "give monthly or months"),
    (NO_MEDIUM + 'to = ["water", "air"]', "to is one medium"),
    (POINT + "kg = 1", "a spill source needs the key at"),
    (POINT + "kg = 1\nat = 2020-01-01T09:00:00Z", "remove the time zone"),
    (POINT.replace("water", "soil") + "kg = 1\nat = 2020-01-01", "a spill goes to water"),
    (
        SOURCE.replace('to = "water"', "air_ug_m3 = 1\ndry_deposition_kg_km2_year = 1"),
        "give air_ug_m3 or the deposition",
    ),
    (SUBSTANCE + "products.y = 1" + PRODUCT, "needs molar_mass_g_mol of x"),
    (PARENT + "products.y = 1" + PRODUCT + "products.x = 1", "the products form a ring"),
]


@pytest.mark.parametrize(("keys", "message"), SEVERAL_FORMS + KEYS_THAT_DISAGREE)
def test_one_mistake_gives_one_line(tmp_path, keys, message):
    with pytest.raises(shanel.InputError) as error:
        shanel.load_project(valley(tmp_path, keys))
    (line,) = str(error.value).splitlines()
    assert message in line


def test_all_faults_are_listed_at_once(tmp_path):
    with pytest.raises(shanel.InputError) as error:
        shanel.load_project(valley(tmp_path, "[sewage]\ncoverage = 2\n", run="substeps = 0"))
    assert len(str(error.value).splitlines()) == 2


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_from_notepad_reads_the_same(tmp_path, encoding):
    path = valley(tmp_path, "# 多摩川\n")
    clean = loaded(path)
    text = path.read_text("utf-8").replace('"weather.csv"', "'.\\weather.csv'")
    path.write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert loaded(tmp_path).model_dump() == clean.model_dump()


def test_one_default_is_changed_and_the_others_stay(tmp_path):
    default = loaded(valley(tmp_path)).hydrology
    changed = loaded(valley(tmp_path, "[hydrology.land_use.urban]\npaved_share = 0.9")).hydrology
    assert changed.land_use.urban.paved_share == 0.9
    assert changed.land_use.urban.soil_factor == default.land_use.urban.soil_factor
    assert changed.soil_capacity_mm == default.soil_capacity_mm


def test_a_later_format_is_refused(tmp_path):
    path = valley(tmp_path)
    path.write_text("format_version = 2\n" + path.read_text())
    with pytest.raises(shanel.InputError, match="Upgrade"):
        shanel.load_project(path)


def test_a_loaded_project_tells_what_it_holds(tmp_path):
    path = shanel.init(tmp_path)
    project, keys = shanel.load_project(tmp_path), tomllib.loads(path.read_text("utf-8"))
    assert project.path == path
    assert (project.start, project.end) == (keys["run"]["start"], keys["run"]["end"])
    assert project.substances == list(keys["substances"])
    assert project.scenarios == list(keys.get("scenarios", {}))
