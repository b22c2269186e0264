"""A print layout for the QGIS project: an atlas with a page for each kilometre of dike."""

import json
import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from uuid import NAMESPACE_OID, uuid5
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.text import Text, translated
from dijkvak.core.trajectory import Trajectory

SHEET_LENGTH = 1000.0  # m of dike on a page, which fits however it runs
SHORTEST_SHEET = 150.0  # m; a shorter end joins the page before it
SCALE = 5000
# Left, top, width and height in mm, on a sheet of A3.
Box = tuple[float, float, float, float]
PAGE: Box = (0, 0, 420, 297)
MAP: Box = (10, 10, 310, 277)
TITLE: Box = (326, 10, 84, 9)
SUBTITLE: Box = (326, 19, 84, 14)
OVERVIEW: Box = (326, 35, 84, 60)
LEGEND: Box = (324, 98, 86, 155)
SCALE_BAR: Box = (325, 258, 66, 13)
NORTH: Box = (398, 257, 12, 14)
FOOTER: Box = (326, 274, 84, 13)
# The numbers by which QGIS knows the kinds of item.
KINDS = {"page": 65638, "map": 65639, "picture": 65640, "label": 65641, "legend": 65642}
KINDS["scale_bar"] = 65646

NAME = Text("Atlas along the dike", "Kaartbladen langs de dijk")
HEADING = Text('Trajectory [% "trajectory_id" %]', 'Dijktraject [% "trajectory_id" %]')
PLACE = Text(
    'From [% "start_m" %] to [% "end_m" %] m\nSheet [% "sheet" %] of [% "sheets" %]',
    'Metrering [% "start_m" %] tot [% "end_m" %] m\nBlad [% "sheet" %] van [% "sheets" %]',
)
_SCALE = "[% round(item_variables('map')['map_scale']) %]"
CREDITS = Text(
    f"Scale 1:{_SCALE} on A3; RD New\n"
    "dijkvak, [% @project_basename %]; printed [% format_date(now(), 'yyyy-MM-dd') %]",
    f"Schaal 1:{_SCALE} op A3; RD-stelsel\n"
    "dijkvak, [% @project_basename %]; afgedrukt op [% format_date(now(), 'dd-MM-yyyy') %]",
)


def map_sheets(trajectories: Sequence[Trajectory]) -> str:
    """Return as GeoJSON the piece of line that each page of the atlas shows."""
    features = []
    for trajectory in trajectories:
        spans = list(_spans(trajectory.line.part_edges))
        for number, (start, end) in enumerate(spans, 1):
            place = {"trajectory_id": trajectory.id, "start_m": round(start), "end_m": round(end)}
            line = trajectory.line.piece(start, end).round(1).tolist()
            features.append(
                {
                    "type": "Feature",
                    "properties": place | {"sheet": number, "sheets": len(spans)},
                    "geometry": {"type": "LineString", "coordinates": line},
                }
            )
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::28992"}}
    return json.dumps({"type": "FeatureCollection", "crs": crs, "features": features})


def _spans(part_edges: Floats) -> Iterator[tuple[float, float]]:
    """Yield the chainages of each page: whole kilometres, and never across a gap in the line.

    >>> list(_spans(np.array([0, 2100, 2950, 4200])))
    [(0.0, 1000.0), (1000.0, 2100.0), (2100.0, 2950.0), (2950.0, 4000.0), (4000.0, 4200.0)]
    """
    for start, end in pairwise(part_edges.astype(float).tolist()):
        first = math.ceil((start + SHORTEST_SHEET) / SHEET_LENGTH) * SHEET_LENGTH
        between = np.arange(first, end - SHORTEST_SHEET, SHEET_LENGTH).tolist()
        yield from pairwise([start, *between, end])


def add_layout(project: Element, sheets_id: str, points: Floats, language: str) -> None:
    """Add the layout. Its map shows the layers that are switched on, and its legend follows that.

    `points` are the vertices of all lines.
    """
    name = translated(NAME, language)
    layout = SubElement(
        SubElement(project, "Layouts"), "Layout", name=name, units="mm", printResolution="200"
    )
    _add_item(SubElement(layout, "PageCollection"), "page", "page", PAGE)
    main = _add_map(layout, "map", MAP, points[0], SCALE)
    SubElement(main, "AtlasMap", atlasDriven="1", scalingMode="0")  # a fixed scale
    _add_overview(layout, sheets_id, points)
    _add_label(layout, "title", TITLE, translated(HEADING, language), 16, bold=True)
    _add_label(layout, "subtitle", SUBTITLE, translated(PLACE, language), 11)
    _add_label(layout, "footer", FOOTER, translated(CREDITS, language), 8)
    _add_legend(layout, translated(Text("Legend", "Legenda"), language))
    _add_scale_bar(layout)
    arrow = ":/images/north_arrows/layout_default_north_arrow.svg"
    _add_item(layout, "picture", "north", NORTH, file=arrow, mode=0, mapUuid=_uuid("map"))
    SubElement(
        layout,
        "Atlas",
        enabled="1",
        coverageLayer=sheets_id,
        hideCoverage="0",
        pageNameExpression='"trajectory_id" || \' \' || "start_m" || \'-\' || "end_m"',
        filenamePattern="'dijkvak_' || lpad(@atlas_featurenumber, 3, '0')",
    )


def _uuid(name: str) -> str:
    return f"{{{uuid5(NAMESPACE_OID, f'dijkvak.{name}')}}}"


def _add_item(parent: Element, kind: str, name: str, box: Box, **settings: object) -> Element:
    left, top, width, height = box
    settings = {
        "type": KINDS[kind],
        "id": name,
        "uuid": _uuid(name),
        "position": f"{left},{top},mm",
        "size": f"{width},{height},mm",
        "zValue": len(parent) + (kind != "page"),
        "visibility": 1,
        "background": str(kind in ("page", "map")).lower(),
        "frame": str(kind == "map").lower(),
        "outlineWidthM": "0.2,mm",
    } | settings
    item = SubElement(parent, "LayoutItem", {key: str(x) for key, x in settings.items()})
    SubElement(item, "BackgroundColor", red="255", green="255", blue="255", alpha="255")
    return item


def _add_map(layout: Element, name: str, box: Box, centre: Floats, scale: float) -> Element:
    item = _add_item(layout, "map", name, box)
    half = np.array(box[2:]) * scale / 2000
    corners = map("{:.2f}".format, [*(centre - half), *(centre + half)])
    SubElement(item, "Extent", dict(zip(("xmin", "ymin", "xmax", "ymax"), corners, strict=True)))
    return item


def _add_overview(layout: Element, sheets_id: str, points: Floats) -> None:
    """Add a small map of all the lines, which marks the page's place."""
    low, high = points.min(axis=0), points.max(axis=0)
    around = high - low + np.array(MAP[2:]) * SCALE / 1000
    scale = 1000 * (around / OVERVIEW[2:]).max()
    item = _add_map(layout, "overview", OVERVIEW, (low + high) / 2, scale)
    item.set("keepLayerSet", "true")
    SubElement(SubElement(item, "LayerSet"), "Layer").text = sheets_id
    SubElement(
        item, "ComposerMapOverview", name="page", show="1", frameMap=_uuid("map"), position="3"
    )


def _font(size: float, bold: bool = False) -> str:
    return f"Arial,{size},-1,5,{75 if bold else 50},0,0,0,0,0"


def _add_label(
    layout: Element, name: str, box: Box, text: str, size: float, bold: bool = False
) -> None:
    label = _add_item(layout, "label", name, box, labelText=text, halign=1, valign=32, marginX=0)
    SubElement(label, "LabelFont", description=_font(size, bold))


def _add_legend(layout: Element, title: str) -> None:
    settings = {"map_uuid": _uuid("map"), "legendFilterByMap": 1, "resizeToContents": 0}
    settings |= {"symbolWidth": 8, "symbolHeight": 4, "boxSpace": 2}
    legend = _add_item(layout, "legend", "legend", LEGEND, title=title, **settings)
    styles = SubElement(legend, "styles")
    for name, size, margins in (
        ("title", 11, {}),
        ("group", 9, {"marginTop": "4"}),
        ("subgroup", 8, {"marginTop": "3"}),
        ("symbol", 8, {"marginTop": "1.5"}),
        ("symbolLabel", 8, {"marginTop": "1.5", "marginLeft": "2"}),
    ):
        style = SubElement(styles, "style", margins, name=name)
        SubElement(style, "styleFont", description=_font(size, not name.startswith("symbol")))


def _add_scale_bar(layout: Element) -> None:
    settings = {"style": "Single Box", "mapUuid": _uuid("map"), "height": 2, "outlineWidth": 0.2}
    settings |= {"unitType": "meters", "unitLabel": "m", "numMapUnitsPerScaleBarUnit": 1}
    # The bar takes a round length that fits, also when the user chooses another scale.
    settings |= {"numSegments": 2, "segmentSizeMode": 1, "minBarWidth": 25, "maxBarWidth": 55}
    bar = _add_item(layout, "scale_bar", "scale_bar", SCALE_BAR, labelBarSpace=1.5, **settings)
    SubElement(
        bar, "text-style", fontFamily="Arial", fontSize="8", textColor="0,0,0,255", textOpacity="1"
    )
