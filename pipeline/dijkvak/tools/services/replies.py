"""Judges a reply by its content, since services also send their errors with status 200."""

import json
import re
from xml.etree import ElementTree

import shapely

from dijkvak.core.parsed import Document
from dijkvak.core.text import Text
from dijkvak.readers.maps.crs import RD_AREA
from dijkvak.tools.services.client import Refusal, words_in

Feature = Document  # of GeoJSON
IN_RD = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::28992"}}


def refuse_words(data: bytes) -> None:
    """Raise the words of a reply that is an error report or a web page."""
    if re.search(rb"(?i)<!doctype|<html|<[\w:]*ExceptionReport", data[:1000]):
        raise Refusal(words_in(data))


def xml_in(data: bytes) -> ElementTree.Element:
    refuse_words(data)
    return ElementTree.fromstring(data.lstrip())


def text_in(element: ElementTree.Element, *path: str) -> str:
    """Return the text of a descendant by local names, as namespaces carry versions."""
    return (element.findtext("." + "".join(f"//{{*}}{name}" for name in path)) or "").strip()


def collection_in(data: bytes) -> Document:
    """Return a collection of GeoJSON features."""
    if data.lstrip().startswith(b"<"):
        raise Refusal(words_in(data))
    document = json.loads(data)
    if not isinstance(document.get("features"), list):
        raise Refusal(words_in(data))
    for feature in document["features"]:
        feature["properties"] = dict(feature.get("properties") or {})
    return document


def shape_of(feature: Feature) -> shapely.Geometry | None:
    """Return the geometry of a feature, which must be in RD."""
    shape = shapely.from_geojson(json.dumps(feature.get("geometry")), on_invalid="ignore")
    if shape is None or shape.is_empty or not shapely.box(*RD_AREA).intersects(shape.envelope):
        raise Refusal(
            Text(
                "an object has no geometry in RD coordinates",
                "een object heeft geen geometrie in RD-coördinaten",
            )
        )
    return shape


def as_geojson(features: list[Feature]) -> bytes:
    """Return a map in RD that says so. Unlike a GeoPackage, it is the same each time."""
    kept = [
        {"type": "Feature"} | {k: one[k] for k in ("properties", "geometry")} for one in features
    ]
    document = {"type": "FeatureCollection", "crs": IN_RD, "features": kept}
    return json.dumps(document, default=str).encode()
