import pytest
from pydantic import ValidationError

from shanel.project.substance import Substance


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("log_kow", 9332.5, "for Kow = 9332.5 write 3.97"),
        ("log_kow", -40, "from -10 to 15"),
        ("pka_acid", 48.5, "from -15 to 20"),
        ("pka_base", -30, "from -15 to 20"),
        ("pka_acid", 1.75e-5, "write 4.76"),
        ("molar_mass_g_mol", 0.206, "write 206"),
    ],
)
def test_a_slip_of_scale_is_refused_with_its_remedy(key, value, message):
    with pytest.raises(ValidationError, match=message):
        Substance(**{key: value})


@pytest.mark.parametrize(
    "properties", [{"log_kow": -3.2}, {"log_kow": 12.1}, {"pka_acid": -3.3}, {"pka_base": 0}]
)
def test_extreme_but_real_values_pass(properties):
    assert Substance(**properties).model_dump(exclude_unset=True) == properties
