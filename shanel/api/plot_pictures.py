"""The figures that `plot` can write. Each kind lists its pictures, or says why it has none."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from matplotlib.figure import Figure

from shanel.analysis.quantities import FIXED, WATER
from shanel.analysis.skill import skill
from shanel.api.answer import Answer
from shanel.api.answer_parts import titled
from shanel.api.at_sites import series_answer
from shanel.api.budget import budget_answer, water_budget_answer
from shanel.api.comparing import comparison
from shanel.api.mapping import map_answer
from shanel.api.monitoring import monitoring
from shanel.api.plot_request import Request
from shanel.api.profile import profile_answer
from shanel.errors import InputError
from shanel.formats.gauge_series import GaugeSeries
from shanel.formats.source_parts import SourceParts
from shanel.formats.spill_frames import Frames
from shanel.journal import some_of
from shanel.report.figure_words import say
from shanel.report.flow_figure import GaugeFlows, flow_figure
from shanel.report.layout import number
from shanel.report.source_figure import source_figure
from shanel.report.spill_animation import SpillAnimation

_SITES_IN_A_FIGURE = 6
_PROFILE_PERCENTILE = 95
_NO_SUBSTANCE = "the run has no substance"
_NOT_IN_TIME = "the variable is one map for the whole run"


class Picture(NamedTuple):
    names: list[str | None]  # that tell it from the others of its kind
    make: Callable[[], Answer | Figure | SpillAnimation]


Pictures = list[Picture] | str


def maps(asked: Request) -> Pictures:
    def picture(substance: str | None) -> Picture:
        variable, statistic, month = asked.variable, asked.statistic, asked.month
        if variable not in FIXED:
            statistic = asked.statistic_of(variable, substance, month)
        span = (None, None) if variable in FIXED else (asked.start, asked.end)
        make = partial(map_answer, asked.run, variable, substance, statistic, None, *span)
        names = [substance, _variable(asked), statistic, f"month{month:02}" if month else None]
        return Picture(names, partial(make, asked.threshold, asked.min_area_km2, month))

    return list(map(picture, asked.subjects))


def profiles(asked: Request) -> Pictures:
    if asked.variable in FIXED:
        return _NOT_IN_TIME
    rest = (None, None), _PROFILE_PERCENTILE, None, asked.start, asked.end, asked.threshold
    make = partial(profile_answer, asked.run, asked.variable)
    return [Picture([one, _variable(asked)], partial(make, one, *rest)) for one in asked.subjects]


def series(asked: Request) -> Pictures:
    if asked.variable in FIXED:
        return _NOT_IN_TIME
    if len(asked.periods) == 1:
        return "the results have only one value for the period"
    sites, most = asked.sites, _SITES_IN_A_FIGURE
    groups = [sites[first : first + most] for first in range(0, len(sites), most)]
    make = partial(series_answer, asked.run, asked.variable)
    return [
        Picture(
            [substance, _variable(asked), str(place) if len(groups) > 1 else None],
            partial(make, substance, group, ["mean"], asked.start, asked.end, asked.threshold),
        )
        for substance in asked.subjects
        for place, group in enumerate(groups, 1)
    ]


def sources(asked: Request) -> Pictures:
    if asked.run.scenario:
        return "the sources' parts are kept for the baseline only"
    kept = {one: parts for one in asked.substances if (parts := asked.run.source_parts(one))}
    lack = "the run kept no source's part (see shanel apportion)"
    pictures = [Picture([one], partial(_shares, asked, one, kept[one])) for one in kept]
    return pictures or (lack if asked.substances else _NO_SUBSTANCE)


def budgets(asked: Request) -> Pictures:
    own = [Picture([one], partial(budget_answer, asked.run, one)) for one in asked.substances]
    water = Picture(["water"], partial(water_budget_answer, asked.run))
    return own + [water] * (asked.substance is None)


def gauges(asked: Request) -> Pictures:
    stored = asked.run.gauge_series().items()
    pictures = [Picture([name], partial(_hydrograph, asked, name, one)) for name, one in stored]
    return pictures or "the project has no gauges"


def measurements(asked: Request) -> Pictures:
    if asked.measured is None:
        return "no table of measurements was given (--monitoring)"
    # Read now, so that a fault in the table leaves no files.
    pairs, in_time = (monitoring(asked.run, *asked.measured, one) for one in (False, True))
    names = [asked.substance, asked.measured.concentration]
    return [Picture(names, lambda: pairs), Picture([*names, "series"], lambda: in_time)]


def scenarios(asked: Request) -> Pictures:
    def picture(substance: str) -> Picture:
        statistic, sites = asked.statistic_of(WATER, substance, None), asked.given_sites
        make = partial(
            comparison, asked.run.of_scenario(None), asked.run.scenario, substance, sites
        )
        rest = statistic, asked.threshold_in_water, asked.min_area_km2, asked.periods
        return Picture([substance, statistic], partial(make, *rest))

    if not asked.run.scenario_names:
        return "the run has no scenarios"
    return list(map(picture, asked.substances)) or _NO_SUBSTANCE


def spills(asked: Request) -> Pictures:
    listed = asked.run.summary["spills"]
    pictures = [
        Picture([listed[one.spill]["name"], one.substance], partial(_animation, asked, one))
        for one in asked.run.spill_frames()
        if one.substance in asked.substances and one.ug_l.any()
    ]
    return pictures or "the run has no spill" + f" of {asked.substance}" * bool(asked.substance)


KINDS: dict[str, Callable[[Request], Pictures]] = {
    "map": maps,
    "profile": profiles,
    "series": series,
    "sources": sources,
    "budget": budgets,
    "gauge": gauges,
    "monitoring": measurements,
    "compare": scenarios,
    "spill": spills,
}


def _variable(asked: Request) -> str | None:
    """As it stands in a file's name."""
    return None if asked.variable == WATER else asked.variable.removesuffix("_concentration")


def _shares(asked: Request, substance: str, parts: SourceParts) -> Figure:
    run, periods = asked.run, asked.periods
    sites = list(map(str, asked.sites)) if asked.given_sites else parts.sites
    if unknown := [site for site in sites if site not in parts.sites]:
        raise InputError(
            f"The run kept no shares of the sources at {some_of(unknown)}. Use shanel apportion."
        )
    first = (periods.start - run.periods().start).astype(int)
    days = parts.at_sites[:, list(map(parts.sites.index, sites)), first : first + periods.days]
    names = [_part_name(one, run.summary["period"]["restarted"]) for one in parts.sources]
    subject = say("sources of the mean concentration of {substance}", substance=substance)
    return source_figure(titled(run, subject, periods), names, sites, days.mean(2, float))


def _part_name(sources: list[str], restarted: bool) -> str:
    if len(sources) > 1:
        return say("{count:,} smaller sources", count=len(sources))
    others = say("carried over, background and inflows" if restarted else "background and inflows")
    return sources[0] if sources else others


def _hydrograph(asked: Request, name: str, stored: GaugeSeries) -> Figure:
    is_shown = (stored.days >= asked.periods.start) & (stored.days <= asked.periods.end)
    days, simulated, observed = (one[is_shown] for one in stored)
    found = skill(simulated, observed)
    scores = [f"{key.upper()} {found[key]:.2f}" for key in ("kge", "nse") if found[key] is not None]
    if found["volume_error"] is not None:
        scores.append(say("volume {error:+.1%}", error=found["volume_error"]))
    title = titled(asked.run, say("flow against the gauge"), asked.periods, *scores)
    return flow_figure(title, [GaugeFlows(name, days, observed, {say("model"): simulated})])


def _animation(asked: Request, frames: Frames) -> SpillAnimation:
    run, shown = asked.run, frames.substance
    name, kg, spilled = (
        run.summary["spills"][frames.spill][key] for key in ("name", "kg", "substance")
    )
    subject = say(
        "spill {name}: {kg} kg of {substance}", name=name, kg=number(kg), substance=spilled
    )
    product = say("its product {substance}", substance=shown) * (shown != spilled)
    threshold = run.threshold(shown, asked.threshold_in_water)
    return SpillAnimation(titled(run, subject, product), run, frames, threshold)
