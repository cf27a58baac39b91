"""Layer styles in QML, the XML that QGIS reads."""

from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, tostring

_QGIS_VERSION = "3.22.0"
_MANY_PLANTS = 100
_GREY, _BLACK, _WHITE = "#d8d8d8", "#202020", "#ffffff"


class ColourClass(NamedTuple):
    """Holds the values above `lower`, up to and with `upper`."""

    lower: float
    upper: float
    label: str
    colour: str


class Colouring(NamedTuple):
    field: str
    classes: list[ColourClass]


def river_style(colouring: Colouring, size_field: str, largest: float) -> str:
    """Lines widen with `size_field`, and the widest are drawn last."""
    share = f'max("{size_field}", 0) / {max(largest, 1e-30)!r}'
    width = f"0.12 + 1.9 * ({share}) ^ 0.4"
    root = _document()
    renderer = SubElement(
        root,
        "renderer-v2",
        type="graduatedSymbol",
        attr=colouring.field,
        graduatedMethod="GraduatedColor",
        enableorderby="1",
    )
    ranges, symbols = SubElement(renderer, "ranges"), SubElement(renderer, "symbols")
    for number, one in enumerate(colouring.classes):
        limits = {"lower": repr(float(one.lower)), "upper": repr(float(one.upper))}
        SubElement(ranges, "range", limits, symbol=str(number), label=one.label, render="true")
        line = {"line_color": one.colour, "line_width": "0.8", "capstyle": "round"}
        layer = _add_symbol(symbols, str(number), "line", "SimpleLine", line)
        by_size = {"outlineWidth": {"active": "true", "type": "3", "expression": width}}
        _add_options(SubElement(layer, "data_defined_properties"), {"properties": by_size})
    SubElement(SubElement(renderer, "orderby"), "orderByClause", asc="1").text = f'"{size_field}"'
    return _text(root)


def cell_style(cell_size_m: float) -> str:
    """Unfilled, since QGIS may put any layer on top, and drawn only where a cell spans 15 mm."""
    root = _single_symbol("fill", "SimpleFill", _unfilled(_GREY, 0.1))
    root.attrib |= {"hasScaleBasedVisibilityFlag": "1", "minScale": f"{cell_size_m / 0.015:.0f}"}
    return _text(root)


def outline_style() -> str:
    return _text(_single_symbol("fill", "SimpleFill", _unfilled("#606060", 0.3)))


def plant_style(most_people: float, count: int) -> str:
    """Triangles that grow with the people served, and are small where they would crowd."""
    root = _single_symbol("marker", "SimpleMarker", _marker("triangle", _BLACK, _WHITE))
    least_mm = 2 if count <= _MANY_PLANTS else 0.8
    size = f'{least_mm} + 2.5 * sqrt("people_served" / {max(most_people, 1.0)!r})'
    by_people = {"size": {"active": "true", "type": "3", "expression": size}}
    for layer in root.iter("layer"):
        _add_options(SubElement(layer, "data_defined_properties"), {"properties": by_people})
    return _text(root)


def site_style() -> str:
    root = _single_symbol("marker", "SimpleMarker", _marker("circle", _WHITE, _BLACK))
    root.set("labelsEnabled", "1")
    settings = SubElement(SubElement(root, "labeling", type="simple"), "settings")
    font = {
        "fontSize": "9",
        "fontSizeUnit": "Point",
        "fontWeight": "50",
        "textColor": "32,32,32,255",
    }
    text = SubElement(settings, "text-style", font, fieldName="name", textOpacity="1")
    halo = {"bufferSize": "0.8", "bufferSizeUnits": "MM", "bufferColor": "255,255,255,255"}
    SubElement(text, "text-buffer", halo, bufferDraw="1", bufferOpacity="1")
    SubElement(settings, "placement", placement="0", dist="1.8", distUnits="MM", priority="5")
    SubElement(settings, "rendering", drawLabels="1")
    return _text(root)


def _unfilled(colour: str, width_mm: float) -> dict[str, str]:
    return {"style": "no", "outline_color": colour, "outline_width": str(width_mm)}


def _marker(shape: str, fill: str, edge: str) -> dict[str, str]:
    colours = {"color": fill, "outline_color": edge}
    return colours | {"name": shape, "size": "2.4", "outline_width": "0.2"}


def _document() -> Element:
    return Element("qgis", version=_QGIS_VERSION, maxScale="0")


def _single_symbol(kind: str, layer_class: str, options: dict[str, str]) -> Element:
    root = _document()
    renderer = SubElement(root, "renderer-v2", type="singleSymbol")
    _add_symbol(SubElement(renderer, "symbols"), "0", kind, layer_class, options)
    return root


def _add_symbol(
    symbols: Element, name: str, kind: str, layer_class: str, options: dict[str, str]
) -> Element:
    """Returns the symbol's one layer. Sizes are in millimetres."""
    symbol = SubElement(symbols, "symbol", name=name, type=kind, alpha="1")
    layer = SubElement(symbol, "layer", {"class": layer_class, "enabled": "1"})
    _add_options(layer, options)
    return layer


def _add_options(parent: Element, value: dict | str, name: str | None = None) -> None:
    option = SubElement(parent, "Option", {"name": name} if name else {})
    if isinstance(value, str):
        option.attrib |= {"type": "QString", "value": value}
        return
    option.set("type", "Map")
    for key, one in value.items():
        _add_options(option, one, key)


def _text(root: Element) -> str:
    return tostring(root, encoding="unicode")
