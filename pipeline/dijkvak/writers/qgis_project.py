"""A QGIS project beside the result, which opens grouped, styled and zoomed."""

import zipfile
from collections.abc import Sequence
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np

from dijkvak.core.layers import GROUPS, Layer
from dijkvak.core.text import Text, translated
from dijkvak.core.trajectory import Trajectory
from dijkvak.writers.atomic import replacing
from dijkvak.writers.qgis_layout import add_layout, map_sheets
from dijkvak.writers.styles import QGIS_VERSION, add_style

MARGIN = 250.0  # m around the dike
MOST_TERRAIN_FILES = 50  # more would slow the map down and bury the legend
MARK = b"written by dijkvak"  # QGIS drops it on saving
SHEETS = Layer(  # the pages of the atlas, which the project file holds itself, outside the legend
    "map_sheets",
    Text("Map sheets", "Kaartbladen"),
    (),
    "LineString",
    style={
        "field": '"sheet" % 2',
        "classes": [
            {"value": "1", "label": ["Sheet", "Kaartblad"], "colour": "#000000", "size": 0.6},
            {"value": "0", "label": ["Next", "Volgend"], "colour": "#888888", "size": 0.6},
        ],
    },
)
SHEETS_FILE = "map_sheets.geojson"


def write_qgis_project(
    result: Path,
    layers: Sequence[Layer],
    trajectories: Sequence[Trajectory],
    language: str,
    terrain: Sequence[Path] = (),
) -> Path:
    """Write the project, unless the user has saved one there, and return its path."""
    path = result.with_suffix(".qgz")
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as earlier:
            if earlier.comment != MARK:
                return path
    points = np.concatenate([part for one in trajectories for part in one.line.parts])
    root = Element("qgis", version=QGIS_VERSION, projectname=result.stem)
    _add_crs(root, "projectCrs")
    tree = SubElement(root, "layer-tree-group")
    canvas = SubElement(root, "mapcanvas", name="theMapCanvas")
    SubElement(canvas, "units").text = "meters"
    _add_crs(canvas, "destinationsrs")
    extent = SubElement(canvas, "extent")
    corners = [*(points.min(axis=0) - MARGIN), *(points.max(axis=0) + MARGIN)]
    for name, value in zip(("xmin", "ymin", "xmax", "ymax"), corners, strict=True):
        SubElement(extent, name).text = f"{value:.0f}"
    listed = SubElement(root, "projectlayers")
    for key, title in GROUPS.items():
        if members := [layer for layer in layers if layer.group == key]:
            expanded = str(int(key in ("verdict", "mechanisms")))
            group = SubElement(
                tree,
                "layer-tree-group",
                name=translated(title, language),
                checked="Qt::Checked",
                expanded=expanded,
            )
            for layer in sorted(members, key=_stacking):
                _add_layer(listed, group, layer, result, language)
    if 0 < len(terrain) <= MOST_TERRAIN_FILES:
        name = translated(Text("Terrain", "Terrein"), language)
        group = SubElement(tree, "layer-tree-group", name=name, checked="Qt::Checked", expanded="0")
        for number, file in enumerate(terrain):
            _add_hillshade(listed, group, f"terrain_{number}_dijkvak_layer", file, result)
    enabled = SubElement(
        SubElement(SubElement(root, "properties"), "SpatialRefSys"),
        "ProjectionsEnabled",
        type="int",
    )
    enabled.text = "1"
    _add_layer(listed, Element("unlisted"), SHEETS, result, language)
    add_layout(root, _id_of(SHEETS), points, language)
    with replacing(path) as draft, zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("project.qgs", tostring(root, encoding="utf-8"))
        archive.writestr(SHEETS_FILE, map_sheets(trajectories))
        archive.comment = MARK
    return path


def _stacking(layer: Layer) -> tuple[bool, bool]:
    """Points lie over lines, and lines over areas."""
    return "Point" not in (layer.geometry or ""), "Polygon" in (layer.geometry or "")


def _id_of(layer: Layer) -> str:
    return f"{layer.name}_dijkvak_layer"


def _add_layer(listed: Element, group: Element, layer: Layer, result: Path, language: str) -> None:
    key, title = _id_of(layer), translated(layer.title, language)
    in_result = f"./{result.name}|layername={layer.name}"
    source = f"attachment:{SHEETS_FILE}" if layer is SHEETS else in_result
    element = _add_entry(listed, group, key, title, source, "ogr", layer.visible)
    if layer.geometry:
        _add_crs(element, "srs")
    add_style(element, layer, language)


def _add_hillshade(listed: Element, group: Element, key: str, file: Path, result: Path) -> None:
    file, folder = file.absolute(), result.parent.absolute()
    inside = file.is_relative_to(folder)
    source = f"./{file.relative_to(folder).as_posix()}" if inside else file.as_posix()
    element = _add_entry(listed, group, key, file.stem, source, "gdal", True)
    _add_crs(element, "srs")
    # By this, the plugin replaces the hillshade along with the result.
    properties = SubElement(element, "customproperties")
    SubElement(properties, "property", key="dijkvak/terrain_of", value=result.name)
    pipe = SubElement(element, "pipe")
    SubElement(
        pipe,
        "rasterrenderer",
        type="hillshade",
        band="1",
        zfactor="4",
        opacity="0.4",
        azimuth="315",
        angle="45",
    )
    SubElement(pipe, "rasterresampler", zoomedInResampler="bilinear", maxOversampling="2")


def _add_entry(
    listed: Element, group: Element, key: str, title: str, source: str, provider: str, visible: bool
) -> Element:
    checked = "Qt::Checked" if visible else "Qt::Unchecked"
    expanded = str(int(key.startswith("combined_")))
    SubElement(group, "layer-tree-layer", id=key, name=title, checked=checked, expanded=expanded)
    element = SubElement(listed, "maplayer", type="raster" if provider == "gdal" else "vector")
    for tag, text in {
        "id": key,
        "layername": title,
        "datasource": source,
        "provider": provider,
    }.items():
        SubElement(element, tag).text = text
    return element


def _add_crs(parent: Element, tag: str) -> None:
    import pyproj

    system = SubElement(SubElement(parent, tag), "spatialrefsys")
    SubElement(system, "wkt").text = pyproj.CRS("EPSG:28992").to_wkt()
    SubElement(system, "authid").text = "EPSG:28992"
