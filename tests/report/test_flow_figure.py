import io

import numpy as np
import pytest
from matplotlib import dates

from shanel.journal import Journal
from shanel.report.figures import finish, save_figure
from shanel.report.flow_figure import GaugeFlows, flow_figure

DAYS = np.arange("2001-01-01", "2013-01-01", dtype="datetime64[D]")


def gauge(first="2004-01-01", last="2007-12-31", name="Weir"):
    flow = np.linspace(1, 101, len(DAYS))
    fitted = (np.datetime64(first) <= DAYS) & (np.datetime64(last) >= DAYS)
    return GaugeFlows(name, DAYS, flow.copy(), {"before": 3 * flow, "after": 2 * flow}, fitted)


def texts(legend):
    return [text.get_text() for text in legend.get_texts()]


def lines(axes, label):
    return [line for line in axes.lines if line.get_label() == label]


def test_four_years_around_the_end_of_the_fit_are_shown_and_its_days_shaded():
    figure = flow_figure("Fit", [gauge()])
    series = figure.axes[0]
    assert series.get_title("left") == "Weir: 2006-01-01 to 2009-12-31, of 2001-01-01 to 2012-12-31"
    (shade,) = series.collections[0].get_paths()
    ends = dates.date2num(np.array(["2006-01-01", "2008-01-01"], "datetime64[D]"))
    assert shade.get_extents().intervalx.tolist() == ends.tolist()
    assert series.get_yscale() == "log"
    assert texts(figure.legends[0]) == ["observed", "before", "after", "fitted days"]


@pytest.mark.parametrize(
    ("first", "last", "title", "low"),
    [
        ("2001-01-01", "2012-07-04", "180 observed days, not fitted", ["97.1", "291", "194"]),
        ("2001-01-01", "2012-07-05", "4,204 observed days, fitted", ["5.8", "17.4", "11.6"]),
        ("1990-01-01", "1990-12-31", "4,383 observed days, not fitted", ["6", "18", "12"]),
    ],
)
def test_durations_are_of_the_other_days_if_there_are_enough(first, last, title, low):
    series, durations = flow_figure("", [gauge(first, last)]).axes
    assert durations.get_title("left") == title
    assert [text.split(": ")[1] for text in texts(durations.get_legend())] == low
    assert bool(series.collections) == (first != "1990-01-01")


def test_gaps_stay_gaps_and_zeros_are_marked_at_the_foot():
    days, observed = DAYS[:7], np.array([4, 0, np.nan, 2, np.nan, 8, 6])
    model = np.array([5, 1e-30, 99, 3, 99, 7, 6])
    figure = flow_figure("", [GaugeFlows("Ford", days, observed, {"a": model}, np.ones(7, bool))])
    series, durations = figure.axes
    foot = series.get_ylim()[0]
    assert 0.1 < foot < 0.2
    (line,) = lines(series, "observed")
    np.testing.assert_array_equal(line.get_ydata(), [4, foot, np.nan, 2, np.nan, 8, 6])
    assert np.flatnonzero(line.get_markevery()).tolist() == [3]
    marks = lines(series, "zero, or below the scale")
    assert [list(one.get_xdata()) for one in marks] == [[days[1]]] * 2
    assert "zero, or below the scale" in texts(figure.legends[0])
    assert lines(durations, "a")[0].get_ydata()[:4].tolist() == [7, 6, 5, 3]


def test_an_old_record_is_found_and_an_empty_one_is_named():
    old, empty = gauge(), gauge()
    old.observed_m3_s[365:] = empty.observed_m3_s[:] = np.nan
    axes = flow_figure("", [old, empty]).axes
    assert axes[0].get_title("left").startswith("Weir: 2001-01-01 to 2001-12-31")
    assert axes[3].texts[0].get_text() == "no observations"


def test_gauges_beyond_eight_are_counted():
    figure = flow_figure("Fit", [gauge()] * 9)
    assert figure.get_suptitle() == "Fit (the first 8 of 9)"
    assert len(figure.axes) == 16


def test_a_dry_river_with_any_name_can_be_saved():
    dry = GaugeFlows(r"石原 $\x$", DAYS[:1], np.zeros(1), {r"$\y$": np.zeros(1)}, np.ones(1, bool))
    figure = flow_figure(r"$\z$", [dry])
    finish(figure, Journal())
    save_figure(figure, io.BytesIO(), "png")
    assert figure.axes[0].get_title("left").startswith(dry.name)
