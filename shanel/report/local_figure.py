"""The concentrations around a source, each beside that of the substance taken as neutral."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from shanel.report import figures
from shanel.report.layout import shortened
from shanel.report.local_tables import MEDIA
from shanel.screening.local.chain import Exposure

_MOST_PANELS = 4
_COLOUR, _NEUTRAL_COLOUR = figures.COLOURS[:2]


def figure_of(title: str, exposures: dict[str, Exposure]) -> Figure:
    shown = dict(list(exposures.items())[:_MOST_PANELS])
    title = figures.first_of(title, exposures, len(shown))
    keys = [key for key in MEDIA if any(one.result.get(key) for one in shown.values())]
    figure = figures.new_figure(title, 4.5 + 2.8 * len(shown), 2 + 0.26 * len(keys))
    panels = figures.panels(figure, len(shown), len(shown), share_x=True)
    for axes, (name, exposure) in zip(panels, shown.items(), strict=True):
        _draw(axes, keys, exposure)
        axes.set_title(shortened(name), loc="left", fontsize=10)
        axes.set_yticks(range(len(keys)), ["{}, {}".format(*MEDIA[key]) for key in keys])
        axes.tick_params(labelleft=axes is panels[0])
    marks = [
        Line2D([], [], color=_COLOUR, marker="o", ls="", label="as it is"),
        Line2D([], [], color=_NEUTRAL_COLOUR, marker="o", ms=9, mfc="w", ls="", label="as neutral"),
    ]
    if any(one.ionises for one in shown.values()):
        figure.legend(handles=marks, loc="outside lower center", ncols=2)
    return figure


def _draw(axes: Axes, keys: list[str], exposure: Exposure) -> None:
    for row, key in enumerate(keys):
        if not (value := exposure.result.get(key)):
            continue
        if exposure.ionises and (neutral := exposure.as_neutral[key]):
            axes.plot([value, neutral], [row, row], color=figures.GREY, linewidth=1)
            axes.plot(neutral, row, "o", color=_NEUTRAL_COLOUR, ms=9, mfc="w")
        axes.plot(value, row, "o", color=_COLOUR, ms=5)
    axes.set(xscale="log", xlabel="in the unit of each row", ylim=(len(keys) - 0.5, -0.5))
