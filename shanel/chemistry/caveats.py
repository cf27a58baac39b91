"""What a user should be told about how a substance's sorption was arrived at."""

from collections.abc import Iterator

from shanel.chemistry.koc_estimates import NEUTRAL_FORM, can_estimate, why_no_estimate
from shanel.chemistry.media import SOIL
from shanel.chemistry.sorption import has_koc, koc_in_bed
from shanel.chemistry.speciation import Kind, kind_of
from shanel.project.substance import Substance

# The guidance states no range for its regressions. These are shanel's own limits for a caution.
TRUSTED_NEUTRAL = {"log_kow": (1.0, 7.5)}
TRUSTED_IONISABLE = {"log_kow": (-2.0, 7.0), "pka_acid": (0.0, 12.0), "pka_base": (2.0, 12.0)}
NOTABLE_KOC_RATIO = 10.0

_IONISABLE_EQUATIONS = {
    Kind.ACID: "acids (guidance X-13 to X-15)",
    Kind.BASE: "bases (guidance X-16 to X-18)",
    Kind.AMPHOLYTE: "ampholytes (guidance X-19 to X-22), which were tested on four substances",
}


def assumptions(substance: Substance) -> list[str]:
    """Sentences for a run's report. They do not name the substance."""
    return [*methods(substance), *doubts(substance)]


def methods(substance: Substance) -> list[str]:
    """How the substance's Koc is arrived at, where that is not plain."""
    kind = kind_of(substance)
    if substance.koc_l_kg is None:
        return [_relation_used(kind)] if has_koc(substance) else []
    if substance.koc_l_kg and kind is not Kind.NEUTRAL:
        return [
            "koc_l_kg applies to the neutral form and the ions alike, so sorption does not "
            "change with pH (guidance X-95, X-98)."
        ]
    return []


def doubts(substance: Substance) -> list[str]:
    """Why that Koc may be wrong."""
    if not has_koc(substance):
        return [f"Koc is unknown; {why_no_estimate(substance)}."]
    if substance.koc_l_kg is None:
        return list(_extrapolations(substance))
    return list(_about_measured_koc(substance, substance.koc_l_kg))


def _relation_used(kind: Kind) -> str:
    if kind is Kind.NEUTRAL:
        slope, intercept, equation = NEUTRAL_FORM[kind]
        return (
            f"Koc is estimated as log Koc = {slope:.2f} log Kow + {intercept:.2f} "
            f"(Sabljić et al. 1995, guidance {equation}); give koc_l_kg if it has been measured."
        )
    return (
        "Koc is estimated for each species from the neutral form's log Kow, by Franco and "
        f"Trapp's (2008) relations for {_IONISABLE_EQUATIONS[kind]}."
    )


def _extrapolations(substance: Substance) -> Iterator[str]:
    trusted = TRUSTED_NEUTRAL if kind_of(substance) is Kind.NEUTRAL else TRUSTED_IONISABLE
    for key, (lowest, highest) in trusted.items():
        value = getattr(substance, key)
        if value is None or lowest <= value <= highest:
            continue
        inert = (key == "pka_acid" and value > highest) or (key == "pka_base" and value < lowest)
        remedy = f"the group hardly ionises, so leave {key} out" if inert else "give koc_l_kg"
        yield (
            f"{key} = {value:g} is outside {lowest:g} to {highest:g}, "
            f"so the estimate of Koc is doubtful; {remedy}."
        )


def _about_measured_koc(substance: Substance, koc_l_kg: float) -> Iterator[str]:
    if koc_l_kg and can_estimate(substance):
        # Section X.2.2.1 (3) advises this comparison. Koc is mostly measured on soil.
        unmeasured = substance.model_copy(update={"koc_l_kg": None})
        estimate = koc_in_bed(unmeasured, SOIL.ph, SOIL.ionic_strength_mol_l)
        if not 1 / NOTABLE_KOC_RATIO <= koc_l_kg / estimate <= NOTABLE_KOC_RATIO:
            yield (
                f"koc_l_kg = {koc_l_kg:g} is used, though log Kow suggests {estimate:.3g} L/kg "
                "in soil; check that it is neither log Koc nor Kd."
            )
