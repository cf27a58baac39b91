import numpy as np
import pytest

from shanel.errors import InputError
from shanel.formats.series import read_series
from shanel.journal import Journal

WEATHER = dict.fromkeys(["precipitation", "temperature", "pet"])


def read(path, columns=WEATHER, **options):
    journal = Journal()
    options = {"date_column": None, "date_order": None, "key": "weather.columns"} | options
    return read_series(path, journal, columns=columns, **options), journal


@pytest.fixture
def write(tmp_path):
    def write(text):
        (tmp_path / "series.csv").write_text(text, encoding="utf-8")
        return tmp_path / "series.csv"

    return write


@pytest.mark.parametrize("headings", ["date,precip_mm,temp_c", "年月日,降水量（mm）,平均気温(℃)"])
def test_usual_headings_sorted_dates_and_gaps(write, headings):
    series, _ = read(write(f"{headings}\n2016-01-02,,4\n2016-01-01,1.5,-3\nTotal,1.5,\n"))
    assert series.dates.astype(str).tolist() == ["2016-01-01", "2016-01-02"]
    assert list(series.values) == ["precipitation", "temperature"]
    np.testing.assert_array_equal(series.values["precipitation"], [1.5, np.nan])


def test_a_named_heading_must_be_there_unless_optional(write):
    path, columns = write("date,P\n2016-01-01,1\n"), {"precipitation": "p", "temperature": "T2"}
    with pytest.raises(InputError, match=r"weather\.columns\.temperature"):
        read(path, columns)
    assert list(read(path, columns, optional=["temperature"])[0].values) == ["precipitation"]


@pytest.mark.parametrize("headings", ["date,rain,temp (F)", "date,rain,temp\n,mm,°F"])
def test_a_column_in_another_unit_is_not_taken_unasked(write, headings):
    series, journal = read(write(f"{headings}\n2016-01-01,1,40\n"))
    assert "temperature" not in series.values
    assert "weather.columns.temperature" in journal.warnings[0]


def test_sentinels_become_missing(write):
    series, journal = read(write("date,rain\n2016-01-01,-9999\n2016-01-02,999.9\n2016-01-03,99\n"))
    np.testing.assert_array_equal(series.values["precipitation"], [np.nan, np.nan, 99])
    assert len(journal.warnings) == 1


def test_a_discharge_of_nines_is_a_discharge(write):
    series, _ = read(write("date,discharge\n2016-01-01,9999\n"), {"discharge": None})
    assert series.values["discharge"].tolist() == [9999]


def test_identical_repeats_count_once(write):
    series, journal = read(write("date,rain\n2016-01-01,1\n2016-01-01,1.0\n"))
    assert series.values["precipitation"].tolist() == [1]
    assert "line 3" in journal.notes[0]


def test_dew_counts_as_no_evaporation(write):
    series, journal = read(write("date,pet\n2016-01-01,-0.1\n"))
    assert series.values["pet"].tolist() == [0]
    assert journal.warnings


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("date,rain\n2016-01-01,1\n2016-01-01,2", "line 3.*also on line 2"),
        ("date,rain\n2016-01-01 01:00,0\n2016-01-01 02:00,0", "sub-daily"),
        ("date,rain\n2016-01-01,1\n2016-02-01,2\n2016-03-01,2", "monthly"),
        ("date,rain\n2016-01-01,1\n2016-01-02,-2", 'line 3: "-2".*impossible'),
        ("date,rain\n2016-01-01,2001", "2,000 mm"),
        ("date,temp\n2016-01-01,278.1", "kelvin"),
        ("date,rain\n2016-01-01,1\n,2", "line 3: the empty cell"),
        ("date,rain,precip\n2016-01-01,1,2", r"weather\.columns\.precipitation"),
        ("date,Ptot\n2016-01-01,1", r'"Ptot".*weather\.columns\.precipitation'),
        ("when,rain\n2016-01-01,1", r"weather\.columns\.date"),
    ],
)
def test_faults(write, text, message):
    with pytest.raises(InputError, match=message):
        read(write(text))


def test_real_day_first_gauge(cases):
    series, journal = read(cases / "sitter/discharge.csv", {"discharge": None})
    assert (np.diff(series.dates).astype(int) == 1).all()
    assert series.values["discharge"].mean() == pytest.approx(10.1, abs=0.05)
    assert not journal.warnings


def test_real_gauge_in_litres_with_gaps(cases):
    series, _ = read(cases / "france/K265401001.csv", {"discharge": "Qls"})
    assert len(series.dates) == 7305
    assert np.isnan(series.values["discharge"]).any()


def test_real_monthly_download_is_refused(cases):
    with pytest.raises(InputError, match="monthly series"):
        read(cases.parent / "formats/jma/tokyo_monthly.csv")
