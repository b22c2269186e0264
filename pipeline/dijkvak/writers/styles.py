"""A layer's QGIS style, as the XML that both a GeoPackage and a project file hold."""

from collections.abc import Mapping
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

from dijkvak.core.layers import Layer
from dijkvak.core.text import Text, translated

QGIS_VERSION = "3.22.0"
MAP_TIP = (
    "section_id",
    "profile_id",
    "verdict",
    "reason",
    "governing_mechanism",
    "governing_profile",
    "review",
    "message",
)


def qml(layer: Layer, language: str) -> str:
    root = Element("qgis", version=QGIS_VERSION)
    add_style(root, layer, language)
    return tostring(root, encoding="unicode")


def add_style(parent: Element, layer: Layer, language: str) -> None:
    if layer.style and layer.geometry:
        _add_renderer(parent, layer.style, layer.geometry, language)
        if "label" in layer.style:
            _add_labels(parent, layer.style["label"], layer.geometry)
    aliases = SubElement(parent, "aliases")
    for column in layer.columns:
        alias = translated(column.alias, language)
        twins = (
            {column.name: "en", f"{column.name}_nl": "nl"}
            if column.type == "words"
            else {column.name: language}
        )
        for name, spoken in twins.items():
            SubElement(
                aliases,
                "alias",
                field=name,
                name=alias if spoken == language else f"{alias} ({spoken})",
            )
    SubElement(parent, "mapTip").text = _map_tip(layer, language)


def _map_tip(layer: Layer, language: str) -> str:
    lines = []
    for column in layer.columns:
        if column.name in MAP_TIP:
            value = (
                f'"{column.name}_nl"'
                if column.type == "words" and language == "nl"
                else f'"{column.name}"'
            )
            if layer.style and layer.style.get("field") == column.name:
                cases = (
                    f"WHEN {value} = '{c['value']}' THEN '{_label(c, language)}'"
                    for c in layer.style["classes"]
                )
                value = f"CASE {' '.join(cases)} END"
            # Users' names end up in these values, and must not become markup.
            escaped = f"replace(replace({value}, '&', '&amp;'), '<', '&lt;')"
            lines.append(f"<b>{translated(column.label, language)}</b>: [% {escaped} %]")
    return "<br>".join(lines)


def _label(style_class: Mapping[str, Any], language: str) -> str:
    return translated(Text(*style_class["label"]), language)


def _add_renderer(parent: Element, style: Mapping[str, Any], geometry: str, language: str) -> None:
    if "classes" in style:
        renderer = SubElement(parent, "renderer-v2", type="categorizedSymbol", attr=style["field"])
        categories = SubElement(renderer, "categories")
        for index, item in enumerate(style["classes"]):
            SubElement(
                categories,
                "category",
                value=item["value"],
                label=_label(item, language),
                symbol=str(index),
                render="true",
            )
    else:
        renderer = SubElement(parent, "renderer-v2", type="singleSymbol")
    symbols = SubElement(renderer, "symbols")
    for index, item in enumerate(style.get("classes", [style])):
        kind, painter, options = _symbol(item, geometry)
        symbol = SubElement(symbols, "symbol", type=kind, name=str(index))
        listed = SubElement(SubElement(symbol, "layer", {"class": painter}), "Option", type="Map")
        for name, value in options.items():
            SubElement(listed, "Option", type="QString", name=name, value=str(value))


def _symbol(item: Mapping[str, Any], geometry: str) -> tuple[str, str, dict[str, Any]]:
    rgb = ",".join(map(str, bytes.fromhex(item["colour"][1:])))
    if "Point" in geometry:
        options = {
            "name": item.get("marker", "circle"),
            "size": item["size"],
            "color": f"{rgb},255",
        }
        return (
            "marker",
            "SimpleMarker",
            options | {"outline_color": "40,40,40,255", "outline_width": 0.1},
        )
    if "Polygon" in geometry:
        return (
            "fill",
            "SimpleFill",
            {"color": f"{rgb},90", "outline_color": f"{rgb},255", "outline_width": item["size"]},
        )
    dash = "dash" if item.get("dashed") else "solid"
    return (
        "line",
        "SimpleLine",
        {
            "line_color": f"{rgb},255",
            "line_width": item["size"],
            "line_style": dash,
            "capstyle": "flat",
            "joinstyle": "round",
        },
    )


def _add_labels(parent: Element, field: str, geometry: str) -> None:
    parent.set("labelsEnabled", "1")
    settings = SubElement(SubElement(parent, "labeling", type="simple"), "settings")
    text = SubElement(
        settings, "text-style", fieldName=field, fontSize="8", textColor="40,40,40,255"
    )
    SubElement(text, "text-buffer", bufferDraw="1", bufferSize="0.8", bufferColor="255,255,255,255")
    SubElement(
        settings,
        "placement",
        placement="2" if "Line" in geometry else "0",
        placementFlags="2",
        dist="1.5",
    )
