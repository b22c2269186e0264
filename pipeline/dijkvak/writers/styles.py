"""A layer's QGIS style, as the XML that both a GeoPackage and a project file hold."""

from collections.abc import Mapping
from xml.etree.ElementTree import Element, SubElement, tostring

from dijkvak.core.codes import words_of
from dijkvak.core.layers import Layer
from dijkvak.core.parsed import Parsed
from dijkvak.core.text import Text, translated

QGIS_VERSION = "3.22.0"
INK = "40,40,40,255"
JUDGED, CLEAR = "123,50,148,255", "0,0,0,0"
EDITABLE = "characteristic_points"  # a new run would discard the edits in any other layer
BESIDE = 3.5  # mm between a mechanism's own line and the combined one, so that both show
MAP_TIP = (
    "section_id",
    "profile_id",
    "verdict",
    "likely_verdict",
    "computed_verdict",
    "reason",
    "governing_mechanism",
    "governing_profile",
    "kind",
    "review",
    "message",
    "motivation",
    "author",
)
SAID_IF_OTHER = ("likely_verdict", "computed_verdict")  # than the verdict itself

Style = Mapping[str, Parsed]  # a table of layers/styles.toml


def qml(layer: Layer, language: str) -> str:
    root = Element("qgis", version=QGIS_VERSION)
    add_style(root, layer, language)
    return tostring(root, encoding="unicode")


def add_style(parent: Element, layer: Layer, language: str) -> None:
    parent.set("readOnly", str(int(layer.name != EDITABLE)))
    if layer.style and layer.geometry:
        style = {"offset": BESIDE if layer.group == "mechanisms" else 0.0, **layer.style}
        _add_renderer(parent, style, layer.geometry, language)
        if any(column.name == layer.style.get("field") for column in layer.columns):
            _add_choices(parent, layer.style, language)
        if "label" in style:
            _add_labels(parent, style["label"], layer.geometry, style["offset"])
        if "smallest_scale" in style:
            scales = {"minScale": str(style["smallest_scale"]), "maxScale": "0"}
            parent.attrib |= {"hasScaleBasedVisibilityFlag": "1", **scales}
    aliases = SubElement(parent, "aliases")
    for column in layer.columns:
        alias = translated(column.heading, language)
        twins = (
            {column.name: "en", f"{column.name}_nl": "nl"}
            if column.kind == "words"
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
                if column.kind == "words" and language == "nl"
                else f'"{column.name}"'
            )
            words = {code: translated(x, language) for code, x in words_of(column.name).items()}
            if layer.style and layer.style.get("field") == column.name:
                words = {c["value"]: _label(c, language) for c in layer.style["classes"]}
            if cases := [
                f"WHEN {value} = {_quoted(c)} THEN {_quoted(x)}" for c, x in words.items()
            ]:
                value = f"CASE {' '.join(cases)} ELSE {value} END"
            if column.name in SAID_IF_OTHER:
                value = f"if(\"{column.name}\" = attribute('verdict'), NULL, {value})"
            # Users' names end up in these values, and must not become markup.
            escaped = f"replace(replace({value}, '&', '&amp;'), '<', '&lt;')"
            label = _quoted(f"<b>{translated(column.label, language)}</b>: ")
            lines.append(f"[% coalesce({label} || nullif({escaped}, '') || '<br>', '') %]")
    return "".join(lines)


def _quoted(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def _add_choices(parent: Element, style: Style, language: str) -> None:
    """Forms and tables show the legend's words, and offer them as a list."""
    field = SubElement(SubElement(parent, "fieldConfiguration"), "field", name=style["field"])
    config = SubElement(SubElement(field, "editWidget", type="ValueMap"), "config")
    listed = SubElement(SubElement(config, "Option", type="Map"), "Option", type="List", name="map")
    for item in style["classes"]:
        if item["value"]:
            _add_options(listed, {_label(item, language): item["value"]})


def _add_options(parent: Element, options: Style) -> None:
    listed = SubElement(parent, "Option", type="Map")
    for name, value in options.items():
        SubElement(listed, "Option", type="QString", name=name, value=str(value))


def _label(style_class: Style, language: str) -> str:
    return translated(Text(*style_class["label"]), language)


def _in_legend(style_class: Style, language: str) -> str:
    label, note = _label(style_class, language), style_class.get("note")
    return f"{label} ({translated(Text(*note), language)})" if note else label


def _add_renderer(parent: Element, style: Style, geometry: str, language: str) -> None:
    if "classes" in style:
        renderer = SubElement(parent, "renderer-v2", type="categorizedSymbol", attr=style["field"])
        categories = SubElement(renderer, "categories")
        for index, item in enumerate(style["classes"]):
            SubElement(
                categories,
                "category",
                value=item["value"],
                label=_in_legend(item, language),
                symbol=str(index),
                render="true",
            )
    else:
        renderer = SubElement(parent, "renderer-v2", type="singleSymbol")
    symbols = SubElement(renderer, "symbols")
    for index, item in enumerate(style.get("classes", [style])):
        _add_symbol(symbols, str(index), {**style, **item}, geometry)


def _add_symbol(parent: Element, name: str, item: Style, geometry: str) -> None:
    rgb, size = _rgb(item["colour"]), item["size"]
    kind = "marker" if "Point" in geometry else "fill" if "Polygon" in geometry else "line"
    symbol = SubElement(parent, "symbol", type=kind, name=name)

    def paint(painter: str, **options: object) -> Element:
        layer = SubElement(symbol, "layer", {"class": painter})
        _add_options(layer, options)
        return layer

    if kind == "marker":
        shape = item.get("marker", "circle")
        outline = {"outline_color": INK, "outline_width": 0.1}
        if "ring" in item:
            ring = paint("SimpleMarker", name="circle", size=0, color="255,255,255,255", **outline)
            _by_expression(ring, "size", f"if({item['ring']}, {size + 1.6:g}, 0)")
        paint("SimpleMarker", name=shape, size=size, color=f"{rgb},255", **outline)
        for colour, applies in _likely_marks(item):
            dot = paint("SimpleMarker", name="circle", size=0, color=colour, outline_style="no")
            _by_expression(dot, "size", f"if({applies}, {0.65 * size:g}, 0)")
    elif kind == "fill":
        paint("SimpleFill", color=f"{rgb},90", outline_color=f"{rgb},255", outline_width=size)
    else:
        line = {"capstyle": "flat", "joinstyle": "round", "offset": item["offset"]}
        if "judged" in item:
            # The legend shows a line's own colour, and so leaves out these two.
            casing = paint("SimpleLine", line_color=CLEAR, line_width=size + 1.6, **line)
            _by_expression(casing, "outlineColor", f"if({item['judged']}, '{JUDGED}', '{CLEAR}')")
            beside = line | {"offset": item["offset"] + size / 2 + 1.3}
            was = paint("SimpleLine", line_color=CLEAR, line_width=0.7, **beside)
            _by_expression(was, "outlineColor", _computed_colour(item))
        if item.get("casing"):  # sets the colour off against any background
            paint("SimpleLine", line_color=INK, line_width=size + 2 * item["casing"], **line)
        dash = "dash" if item.get("dashed") else "solid"
        paint("SimpleLine", line_color=f"{rgb},255", line_width=size, line_style=dash, **line)
        for colour, applies in _likely_marks(item):
            stripes = {"use_custom_dash": 1, "customdash": "0.7;1.3"}
            marks = paint("SimpleLine", line_color=colour, line_width=size, **stripes, **line)
            _by_expression(marks, "enabled", applies)
        if item.get("tick"):  # shows where a section begins, also between two of one colour
            marks = paint("MarkerLine", placement="firstvertex", offset=item["offset"])
            tick = SubElement(marks, "symbol", type="marker", name=f"@{name}@tick")
            _add_options(
                SubElement(tick, "layer", {"class": "SimpleMarker"}),
                {"name": "line", "size": item["tick"], "outline_color": INK, "outline_width": 0.25},
            )


def _computed_colour(item: Style) -> str:
    """Return the expression for the colour of the verdict under a judgement, else for none."""
    colours = ", ".join(f"'{one['value']}', '{_rgb(one['colour'])}'" for one in item["classes"])
    computed = f"map_get(map({colours}), coalesce(attribute('{item['computed']}'), ''))"
    return f"coalesce(if({item['judged']}, {computed}, NULL), '{CLEAR}')"


def _likely_marks(item: Style) -> list[tuple[str, str]]:
    """Return the colour of each other class, with the expression for where it is the likely one."""
    if "likely" not in item:
        return []
    others = (other for other in item["classes"] if other["value"] != item["value"])
    return [
        (
            f"{_rgb(other['colour'])},255",
            f"coalesce(attribute({_quoted(item['likely'])}), '') = {_quoted(other['value'])}",
        )
        for other in others
    ]


def _rgb(colour: str) -> str:
    return ",".join(map(str, bytes.fromhex(colour[1:])))


def _by_expression(layer: Element, setting: str, expression: str) -> None:
    parent = SubElement(SubElement(layer, "data_defined_properties"), "Option", type="Map")
    for name in ("properties", setting):
        parent = SubElement(parent, "Option", type="Map", name=name)
    SubElement(parent, "Option", type="bool", name="active", value="true")
    SubElement(parent, "Option", type="int", name="type", value="3")  # an expression
    SubElement(parent, "Option", type="QString", name="expression", value=expression)


def _add_labels(parent: Element, expression: str, geometry: str, offset: float) -> None:
    """A line's label stands beyond it, on the side to which it is drawn."""
    parent.set("labelsEnabled", "1")
    settings = SubElement(SubElement(parent, "labeling", type="simple"), "settings")
    text = SubElement(
        settings,
        "text-style",
        fieldName=expression,
        isExpression="1",
        fontSize="9",
        fontWeight="75",
        textColor=INK,
    )
    SubElement(text, "text-buffer", bufferDraw="1", bufferSize="0.8", bufferColor="255,255,255,255")
    SubElement(
        settings,
        "placement",
        placement="2" if "Line" in geometry else "0",
        placementFlags="4" if offset > 0 else "2",
        dist=f"{abs(offset) + 1.5:g}",
    )
