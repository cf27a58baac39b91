import numpy as np
import pytest

from shanel.errors import InputError
from shanel.journal import Journal
from shanel.project.schedule import SeriesFile
from shanel.timelines import load_releases, load_timeline

pytestmark = pytest.mark.filterwarnings("error")

FLOW = 'withdrawal "Hamura", m3_s'
CONCENTRATION = 'inflow "share m3_s", concentration_ug_l.vitamin_c'
TEMPERATURE = "river.water_temperature_c"
SHARE = 'withdrawal "Hamura", share_of_flow'


def days(*dates):
    return np.array(dates, "datetime64[D]")


@pytest.fixture
def journal():
    return Journal()


@pytest.fixture
def table(tmp_path):
    def write(text, encoding="utf-8", **keys):
        path = tmp_path / "values.csv"
        path.write_text(text.replace("|", "\n") + "\n", encoding)
        return SeriesFile(file=path, **keys)

    return write


def test_a_number_holds_on_every_day(journal):
    timeline = load_timeline(0.1, FLOW, journal)
    timeline.require(days("1900-01-01"), "the run")
    assert timeline.on(days("1900-01-01", "2100-06-30")).tolist() == [0.1, 0.1]
    assert timeline.mean == 0.1


def test_twelve_numbers_follow_the_calendar_and_weigh_by_days(journal):
    timeline = load_timeline([0, 365.25, *[0] * 9, 365.25], FLOW, journal)
    assert (timeline.on(days("2016-02-29", "2016-03-01", "1969-12-31")) > 0).tolist() == [1, 0, 1]
    assert timeline.mean == pytest.approx(28.25 + 31)


def test_a_number_out_of_range_is_refused(journal):
    with pytest.raises(InputError, match="share_of_flow: 2 is outside 0 to 1"):
        load_timeline(2.0, SHARE, journal, highest=1)


def test_gaps_and_empty_cells_are_interpolated(table, journal):
    given = table("date,q|2016-01-11,20|2016-01-01,10|2016-01-04,|2016-01-12,8")
    timeline = load_timeline(given, FLOW, journal)
    assert timeline.on(days("2016-01-12", "2016-01-04", "2016-01-04")).tolist() == [8, 13, 13]
    assert timeline.mean == pytest.approx((11 * 15 + 8) / 12)
    assert "interpolated linearly (9)" in journal.notes[-1]
    assert not journal.warnings


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("2016-01-01,1|2016-04-01,2", "interpolated: 2016-01-02 to 2016-03-31"),
        ("2016-01-01,1|2016-01-02,-|2016-01-03,1", "dash on line 3"),
        ("2016-01-01,1|2016-01-02,99.9", "99.9 on line 3"),
    ],
)
def test_doubtful_values_are_warned_of(table, journal, rows, message):
    load_timeline(table("date,q|" + rows), FLOW, journal)
    assert message in journal.warnings[0]


def test_days_beyond_the_values_are_refused(table, journal):
    given = table("date,q|2016-01-01,|2016-01-02,1|2016-01-09,1")
    timeline = load_timeline(given, FLOW, journal)
    timeline.require(days("2016-01-02", "2016-01-09"), "the run")
    wanted = days("2016-01-01", "2016-01-10", "2016-02-01")
    message = r"values.csv.*Hamura.*the run also needs 2016-01-01 and 2016-01-10 to 2016-02-01. Add"
    with pytest.raises(InputError, match=message):
        timeline.require(wanted, "the run")
    with pytest.raises(InputError, match="also needs 2016-01-01"):
        timeline.on(wanted[:1])


@pytest.mark.parametrize(
    "text",
    [
        "date,q|2016-04,1|2016-05,2",
        "年月,取水量(m3/s)|2016年4月,1|２０１６年５月,２",
        "年月,取水量|平成28年4月,1|H28.5,2|合計,3",
        "年月,取水量|2016/4/1,1|2016/5/1,2",
        "month;q|Apr 2016;1,0|05/2016;2,0",
        "month,q|201604,1|201605,2",
    ],
)
def test_a_month_holds_for_all_its_days(table, journal, text):
    timeline = load_timeline(table(text, "cp932"), FLOW, journal)
    edges = days("2016-04-01", "2016-04-30", "2016-05-01", "2016-05-31")
    assert timeline.on(edges).tolist() == [1, 1, 2, 2]
    assert timeline.mean == pytest.approx((30 + 62) / 61)


def test_a_missing_month_is_bridged(table, journal):
    timeline = load_timeline(table("date,q|2016-03,0|2016-05,31"), FLOW, journal)
    assert timeline.on(days("2016-03-31", "2016-04-10", "2016-05-01")).tolist() == [0, 10, 31]


def test_columns_and_date_order_can_be_named(table, journal):
    given = table("when,a,b|02/01/2016,1,2", column="B", date_column="when", date_order="day-first")
    assert load_timeline(given, FLOW, journal).on(days("2016-01-02")).tolist() == [2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("date,a,b|2016-01-01,1,2", '"a", "b" could be meant.*m3_s.column'),
        ("when,a|2016-01-01,1", "m3_s.date_column"),
        ("date,q|2016-01-01,NA", "no numbers"),
        ("date,q|2016-01-01,1|2016-01-02,-1", "line 3.*below 0"),
        ("date,q|2016-01-01,-9999", "line 2.*code for no data"),
        ("date,q|2016-01-01,5000|2016-01-02,9999", "line 3.*code for no data"),
        ("date,q|2016-01-01,5|2016-01-02,999.9", "line 3.*code for no data"),
        ("date,q|2016-01-01,1|2016-01-01,2", "line 3.*also on line 2"),
        ("date,q|2016-01-01 01:00,1|2016-01-01 02:00,1", "line 3.*sub-daily"),
        ("date,q|2016-01-01,<0.01", "line 2.*half the limit"),
        ("date,q|2016-01-01,N.D.", "line 2.*half the limit"),
        ("date,q|2016-01-01,0.01未満", "line 2.*half the limit"),
        ("date,q|2016-01,1|2016-02-15,1", "line 3.*not a month"),
        ("date,q|2016-13,1", "line 2.*not in the calendar"),
        ("年月,q|2016.9,1|2016.1,1", "line 3.*October"),
        ("年月,q|2016/4/15,1", "line 2.*column of months"),
    ],
)
def test_a_fault_is_named_with_its_place(table, journal, text, message):
    with pytest.raises(InputError, match="values.csv.*" + message):
        load_timeline(table(text), FLOW, journal)


def test_a_percentage_is_no_share(table, journal):
    with pytest.raises(InputError, match=r"line 2.*divide percentages by 100"):
        load_timeline(table("date,taken|2016-01-01,40"), SHARE, journal, highest=1)


OTHER_UNITS = {
    FLOW: ["m3/day", "q_m3_d", "取水量(㎥/日)", "取水量（千m³）", "Q [L/s]", "flow_cfs", "水位(m)",
           "取水量(万トン)", "m3 d-1", "Q (1000 m3/s)", "q (mm/day)", "Q (ML/d)", "q|-,m3/h",
           "q_m3_s|-,m3/day", "q_m3d", "Qm3/day", "q_lps"],
    CONCENTRATION: ["mg/L", "LAS(㎎/ℓ)", "las_ng_l", "LAS ppm", "load (kg/day)", "c (mg L-1)",
                    "NH4(mgN/L)", "T-P (mg-P/L)", "las_mgl", "LASmg/L"],
    TEMPERATURE: ["temp (°F)", "temp_f", "T [K]"],
    SHARE: ["取水率(％)", "percent taken", "q (m3/s)"],
}  # fmt: skip
SAME_UNITS = {
    FLOW: ["Discharge (m³/s)", "取水量(㎥/秒)", "q_m3_s", "m3 s-1", "放流量(t/s)", "Canal L", "q",
           "95% flow (m3/s)", "日平均取水量", "取水量(立方メートル毎秒)", "q_m3s", "site_f", "F"],
    CONCENTRATION: ["LAS (µg/L)", "LAS(μg/l)", "las_ug_l", "LAS ㎍/ℓ", "mg/m3", "ppb",
                    "µg Zn/L", "las_ugl"],
    TEMPERATURE: ["水温(℃)", "temp_c", "T", "water_t"],
    SHARE: ["share", "取水率"],
}  # fmt: skip


def pairs(headings):
    return [(key, heading) for key in headings for heading in headings[key]]


@pytest.mark.parametrize(("key", "heading"), pairs(OTHER_UNITS))
def test_another_unit_is_refused(table, journal, key, heading):
    with pytest.raises(InputError, match="shows the unit"):
        load_timeline(table(f"date,{heading}|2016-01-01,0.5"), key, journal)


@pytest.mark.parametrize(("key", "heading"), pairs(SAME_UNITS))
def test_the_same_unit_or_none_is_read(table, journal, key, heading):
    assert load_timeline(table(f"date,{heading}|2016-01-01,0.5"), key, journal).mean == 0.5


def test_a_column_of_units_counts(table, journal):
    with pytest.raises(InputError, match="shows the unit mg/l"):
        load_timeline(
            table("採水日,測定値,単位|2016-01-01,5,μg/L|2016-02-01,5,mg/L"), "ug_l", journal
        )
    with pytest.raises(InputError, match="shows the unit g"):
        load_releases(table("date,amount,unit|2016-01-01,5,g"), "series", journal)
    assert load_timeline(table("採水日,測定値,単位|2016-01-01,5,μg/L"), "ug_l", journal).mean == 5


def test_a_unit_in_the_title_counts_unless_the_heading_has_one(table, journal):
    with pytest.raises(InputError, match="m3/day"):
        load_timeline(table("単位：m3/日|日付,取水量|2016-01-01,5"), FLOW, journal)
    assert load_timeline(table("単位：m3/日|日付,q_m3_s|2016-01-01,5"), FLOW, journal).mean == 5


@pytest.mark.parametrize(
    "heading", ["amount (grams)", "放出量(ミリグラム)", "pounds", "kg/wk", "kt"]
)
def test_releases_in_another_unit_are_refused(table, journal, heading):
    with pytest.raises(InputError, match="shows the unit"):
        load_releases(table(f"date,{heading}|2016-01-01,5"), "series", journal)


def test_a_substance_that_ends_like_a_unit_is_none(table, journal):
    assert load_releases(table("日付,アセトン|2016-01-01,5"), "series", journal).mean == 5


def test_releases_add_up_and_are_zero_on_other_days(table, journal):
    given = table("date,kg|2016-01-04,1|2016-01-01 09:00,2|2016-01-01 15:00,5")
    releases = load_releases(given, "series", journal)
    asked = days("2015-12-31", "2016-01-01", "2016-01-02", "2016-01-04", "2016-01-05")
    releases.require(asked, "the run")
    assert releases.on(asked).tolist() == [0, 7, 0, 1, 0]
    assert releases.mean == 2
    assert any("added up (line 3, 4)" in note for note in journal.notes)
    assert not journal.warnings


def test_a_month_of_releases_is_spread_over_its_days(table, journal):
    releases = load_releases(table("年月,排出量(kg/月)|2016/2,58|2016/4,30"), "series", journal)
    year = np.arange("2016-01-01", "2017-01-01", dtype="datetime64[D]")
    releases.require(year, "the run")
    assert releases.on(days("2016-02-29", "2016-03-01", "2016-04-01")).tolist() == [2, 0, 1]
    assert releases.on(year).sum() == pytest.approx(88)
    assert not journal.warnings


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("date,kg|2016-01-01,|2016-01-02,1", "line 2.*or 0 for none"),
        ("date,kg|2016-01-01,-1", "line 2.*below 0"),
        ("date,release (g)|2016-01-01,1", "unit g,"),
        ("date,排出量(t)|2016-01-01,1", "unit t,"),
        ("date,release_mg|2016-01-01,1", "unit mg,"),
        ("date,kg_per_year|2016-01-01,1", "unit kg/year"),
        ("date,排出量(kg/年)|2016-01-01,1", "unit kg/year"),
        ("date,kg-TEQ/年|2016-01-01,1", "unit kg/year"),
        ("date,kg/month|2016-01-01,1", "kg on each day"),
        ("date,kg/day|2016-01,1", "kg in each month"),
    ],
)
def test_a_fault_in_releases_is_refused(table, journal, text, message):
    with pytest.raises(InputError, match=message):
        load_releases(table(text), "series", journal)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("2015-06-03,1", "releases nothing in the run"),
        ("2016-01-01,1|2016-02-01,1|2016-03-01,1", "write months as 2016-04"),
        ("2016-01-31,1|2016-02-29,1|2016-03-31,1", "write months as 2016-04"),
        ("2015-04-01,1|2016-04-01,1", "use kg_per_year"),
    ],
)
def test_doubtful_releases_are_warned_of(table, journal, rows, message):
    releases = load_releases(table("date,kg|" + rows), "series", journal)
    releases.require(np.arange("2016-01-01", "2017-01-01", dtype="datetime64[D]"), "the run")
    assert len(journal.warnings) == 1
    assert message in journal.warnings[0]
