import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shanel.chemistry.speciation import (
    Kind,
    fractions,
    ion_activity_coefficient,
    kind_of,
    neutral_activity_coefficient,
    water_capacity,
)
from shanel.project.substance import Substance

PKA = st.none() | st.integers(-150, 200).map(lambda tenths: tenths / 10)


@pytest.mark.parametrize(
    ("acid", "base", "kind"),
    [
        (None, None, Kind.NEUTRAL),
        (0, None, Kind.ACID),
        (None, 0, Kind.BASE),
        (7.65, 2.65, Kind.AMPHOLYTE),
        (2.34, 9.6, Kind.ZWITTERION),
    ],
)
def test_the_pka_decide_the_kind(acid, base, kind):
    assert kind_of(Substance(pka_acid=acid, pka_base=base)) is kind


@pytest.mark.parametrize(("ph", "neutral"), [(4, 10 / 11), (5, 1 / 2), (7, 1 / 101)])
def test_henderson_hasselbalch(ph, neutral):
    assert fractions(Substance(pka_acid=5), ph) == pytest.approx((neutral, 1 - neutral, 0))
    assert fractions(Substance(pka_base=5), ph) == pytest.approx((1 - neutral, 0, neutral))


def test_without_a_pka_all_is_neutral():
    assert fractions(Substance(), 3.0) == (1, 0, 0)


def test_an_ampholyte_has_no_net_charge_midway_between_its_pka():
    found = fractions(Substance(pka_acid=8, pka_base=4), 6.0)
    assert found == pytest.approx((100 / 102, 1 / 102, 1 / 102))


def test_glycine_is_a_cation_in_acid_a_zwitterion_at_ph_7_and_an_anion_in_lye():
    found = fractions(Substance(pka_acid=2.34, pka_base=9.6), np.array([0.0, 7.0, 12.0]))
    assert min(found.cation[0], found.neutral[1], found.anion[2]) > 0.99


@given(PKA, PKA, st.floats(0, 14))
def test_fractions_sum_to_one(acid, base, ph):
    found = fractions(Substance(pka_acid=acid, pka_base=base), ph)
    assert min(found) >= 0
    assert sum(found) == pytest.approx(1, abs=1e-14)


def test_davies_and_setschenow():
    # At I = 0.25, √I / (1 + √I) is a third.
    assert np.log10(ion_activity_coefficient(0.25)) == pytest.approx(-0.5 * (1 / 3 - 0.075))
    assert np.log10(neutral_activity_coefficient(0.25)) == pytest.approx(0.075)


def test_davies_tends_to_the_debye_huckel_limiting_law():
    assert np.log10(ion_activity_coefficient(1e-8)) == pytest.approx(-0.5e-4, rel=1e-3)


def test_pure_water_is_ideal():
    assert water_capacity(Substance(pka_acid=7), 7.3, 0.0) == pytest.approx(1)
