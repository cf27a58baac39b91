import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shanel.chemistry.koc_estimates import estimated_koc
from shanel.chemistry.sorption import has_koc, koc_in_bed, koc_in_water
from shanel.errors import InputError
from shanel.project.substance import Substance

ACID = Substance(log_kow=4, pka_acid=7)
BASE = Substance(log_kow=3, pka_base=4.5)
AMPHOLYTE = Substance(log_kow=1, pka_acid=9, pka_base=5)
NEUTRAL = Substance(log_kow=3)
MEASURED = Substance(koc_l_kg=250, log_kow=4, pka_acid=7)

either_koc = pytest.mark.parametrize("koc", [koc_in_water, koc_in_bed])


@either_koc
def test_a_neutral_substance_follows_sabljic_in_any_water(koc):
    assert koc(NEUTRAL, 4.0, 0.0) == pytest.approx(10**2.53)
    assert koc(NEUTRAL, 9.0, 0.5) == pytest.approx(10**2.53)


def test_an_acid_goes_from_the_neutral_forms_koc_to_the_anions():
    neutral, anion = 10**3.27, 10**1.98
    assert koc_in_water(ACID, 0.0, 0.003) == pytest.approx(neutral, rel=1e-5)
    assert koc_in_water(ACID, 7.0, 0.0) == pytest.approx((neutral + anion) / 2)
    assert koc_in_water(ACID, 14.0, 0.003) == pytest.approx(anion, rel=1e-5)


def test_salt_favours_the_ion():
    assert koc_in_water(ACID, 7.0, 0.5) < koc_in_water(ACID, 7.0, 0.0)


@pytest.mark.parametrize(("substance", "beside"), [(ACID, 7.4), (BASE, 4.5), (AMPHOLYTE, 5.0)])
def test_the_bed_sorbs_at_the_ph_beside_particles(substance, beside):
    assert koc_in_bed(substance, 8.0, 0.0) == pytest.approx(koc_in_water(substance, beside, 0.0))


@either_koc
@pytest.mark.parametrize("substance", [NEUTRAL, ACID, BASE, AMPHOLYTE, MEASURED])
def test_a_map_of_ph_gives_each_cell_its_own_koc(koc, substance):
    ph = np.linspace(4, 9, 6).reshape(2, 3)
    one_by_one = [[koc(substance, float(value), 0.003) for value in row] for row in ph]
    np.testing.assert_allclose(koc(substance, ph, 0.003), one_by_one, rtol=1e-14, strict=True)
    assert isinstance(one_by_one[0][0], float)


@either_koc
@pytest.mark.parametrize("measured", [0, 250.5])
@pytest.mark.parametrize("pka", [{}, {"pka_base": 8}, {"pka_acid": 3, "pka_base": 9}])
def test_a_measured_koc_holds_at_any_ph(koc, measured, pka):
    substance = Substance(koc_l_kg=measured, log_kow=4, **pka)
    assert koc(substance, np.array([4, 7, 9]), 0.5).tolist() == [measured] * 3


@either_koc
@pytest.mark.parametrize(
    ("substance", "reason"),
    [
        (Substance(pka_acid=4), "log_kow"),
        (Substance(log_kow=0.3, pka_acid=6.1, pka_base=8.7), "zwitterion"),
    ],
)
def test_a_koc_that_cannot_be_estimated_is_asked_for(koc, substance, reason):
    assert not has_koc(substance)
    with pytest.raises(InputError, match=f"{reason}.*koc_l_kg = 0 means no sorption"):
        koc(substance, 7.0, 0.003)


@given(st.floats(-10, 15), st.integers(-15, 20), st.booleans(), st.floats(0, 14), st.floats(0, 1))
def test_koc_in_water_lies_between_those_of_the_species(log_kow, pka, acid, ph, ionic_strength):
    substance = Substance(log_kow=log_kow, **{"pka_acid" if acid else "pka_base": pka})
    species = [koc for koc in estimated_koc(substance) if koc]
    found = koc_in_water(substance, ph, ionic_strength)
    assert min(species) * (1 - 1e-12) <= found <= max(species) * (1 + 1e-12)
