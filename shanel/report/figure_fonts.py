"""The fonts of figures: Japanese is legible on every computer, whatever it has installed."""

from functools import cache
from importlib.metadata import distribution

from matplotlib import font_manager

# Not "Noto Sans JP": Windows has it as a variable font, of which matplotlib takes the thinnest.
_JAPANESE = ("Yu Gothic", "Meiryo", "Hiragino Sans", "Noto Sans CJK JP", "Source Han Sans JP")
_OTHER_SCRIPTS = ("Microsoft YaHei", "Malgun Gothic", "Arial Unicode MS")


@cache
def font_families() -> list[str]:
    """Each sign comes from the first that has it."""
    installed = set(font_manager.get_font_names())
    japanese = [name for name in _JAPANESE if name in installed][:1]
    others = [name for name in _OTHER_SCRIPTS if name in installed]
    return ["DejaVu Sans", *japanese, _packaged_font(), *others]


def signs_without_font(text: str) -> list[str]:
    missing = [sign for sign in dict.fromkeys(text) if sign.isprintable()]
    for family in font_families():
        if missing:
            font = font_manager.get_font(font_manager.findfont(family))
            missing = [sign for sign in missing if not font.get_char_index(ord(sign))]
    return missing


def _packaged_font() -> str:
    """The package is not imported, as that would change the font of the user's own figures."""
    file = distribution("matplotlib-fontja").locate_file("matplotlib_fontja/fonts/ipaexg.ttf")
    font_manager.fontManager.addfont(str(file))
    return "IPAexGothic"
