"""Japanese is legible in figures, also on a computer that has no font for it."""

import io
import warnings

import matplotlib
import pytest

from shanel.journal import Journal
from shanel.report import figure_fonts, figures


@pytest.fixture(autouse=True)
def no_system_font(monkeypatch):
    monkeypatch.setattr(figure_fonts, "_JAPANESE", ())
    monkeypatch.setattr(figure_fonts, "_OTHER_SCRIPTS", ())
    figure_fonts.font_families.cache_clear()
    yield
    figure_fonts.font_families.cache_clear()


def finished(title):
    figure, journal = figures.new_figure(title, 4, 1), Journal()
    figures.finish(figure, journal)
    return figure, journal.warnings


def test_the_packaged_font_has_the_signs_and_leaves_the_users_settings_alone():
    before = list(matplotlib.rcParams["font.family"])
    figure, warned = finished("多摩川上流水再生センター 髙﨑 ㈱ ｶﾅ µg/m³")
    with warnings.catch_warnings():
        warnings.simplefilter("error")  # as matplotlib tells of a missing sign
        figure.savefig(io.BytesIO(), format="png")
    assert not warned and matplotlib.rcParams["font.family"] == before


def test_an_svg_needs_no_font_whatever_the_users_settings():
    picture = io.BytesIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        figures.save_figure(finished("多摩川")[0], picture, "svg")
    assert b"<text" not in picture.getvalue() and b'<path id="IPAexGothic' in picture.getvalue()


@pytest.mark.filterwarnings("error::UserWarning")
def test_signs_that_no_font_has_are_named_once():
    figure, (warning,) = finished("한강 한강\t")
    figures.save_figure(figure, io.BytesIO(), "png")
    assert "the signs 한, 강, which" in warning
