"""The screening models, which need no catchment.

    import shanel
    print(shanel.screen.fugacity("shanel.toml", level=3))
    print(shanel.screen.defaults("fugacity"))

Each takes `parameters`, a TOML file with values in place of its defaults, and `settings`, a dict
of them by dotted key, which go before the file's. `substance` picks one of a file's substances.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from shanel.errors import InputError
from shanel.journal import no_such

if TYPE_CHECKING:
    from shanel.api.screen.answer import Screening
    from shanel.api.screen.dioxin_dose import dioxin_dose
    from shanel.api.screen.dioxin_fate import dioxin_fate
    from shanel.api.screen.fugacity import fugacity
    from shanel.api.screen.intake import intake
    from shanel.api.screen.local import local
    from shanel.api.screen.reach import reach
    from shanel.api.screen.teq import teq
    from shanel.api.screen.turbo import turbo

# A model is the function of that name in the module of that name, imported on first use.
__all__ = [
    "defaults",
    "dioxin_dose",
    "dioxin_fate",
    "fugacity",
    "intake",
    "local",
    "reach",
    "teq",
    "turbo",
]


def defaults(model: str) -> "Screening":
    """Each parameter of a `model`, such as "fugacity", with its default, unit and origin."""
    from shanel.api.screen.defaults import list_defaults

    name, models = model.replace("-", "_"), [one for one in __all__ if one != "defaults"]
    if name not in models:
        raise InputError(no_such("screening model", model, models))
    return list_defaults(model, import_module(f"shanel.api.screen.{name}").PARAMETERS)


def __getattr__(name: str) -> Any:
    if name in __all__:
        return getattr(import_module(f"shanel.api.screen.{name}"), name)
    raise AttributeError(f"module 'shanel.screen' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
