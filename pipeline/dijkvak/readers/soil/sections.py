"""A vertical through a 2D profile of D-Soil Model, whose layers are outlines in XML."""

from itertools import pairwise
from xml.etree import ElementTree

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.readers.files.text import decoded
from dijkvak.readers.soil.fields import Record

MOST_VERTICALS = 2000  # a profile with more corners than this is not made of level layers
SAME_LEVEL = 0.001  # m

Outlined = list[tuple[Record, Floats]]  # each layer with its edges


def edges_of(outline: bytes | str) -> Floats:
    """Return the (n, 4) x and z of both ends of each curve, holes included, or raise ValueError."""
    text = decoded(outline) if isinstance(outline, bytes) else outline
    if "<!DOCTYPE" in text:
        raise ValueError("GeometrySurface has a DOCTYPE")
    try:
        root = ElementTree.fromstring(text)
    except ElementTree.ParseError as error:
        raise ValueError(f"GeometrySurface: {error}") from None
    edges = np.array(
        [
            [
                float(curve.findtext(f"{{*}}{end}/{{*}}{axis}") or "nan")
                for end in ("HeadPoint", "EndPoint")
                for axis in "XZ"
            ]
            for curve in root.iterfind(".//{*}GeometryCurve")
        ]
    )
    if len(edges) < 3 or not (np.abs(edges) < 1e6).all():
        raise ValueError("GeometrySurface has no closed outline")
    return edges


def vertical(layers: Outlined, x: float) -> list[Record]:
    """Return the layers at x, from the top down, with their top and bottom level."""
    right = max(edges[:, ::2].max() for _, edges in layers)
    x = x - 1e-6 if x == right else x
    found = []
    for record, edges in layers:
        x1, z1, x2, z2 = edges[(edges[:, 0] <= x) != (edges[:, 2] <= x)].T
        levels = np.sort(z1 + (z2 - z1) * (x - x1) / (x2 - x1)).round(6).tolist()
        if len(levels) % 2:
            raise ValueError("GeometrySurface has no closed outline")
        found += [
            record | {"top_level": top, "bottom_level": bottom}
            for bottom, top in zip(levels[::2], levels[1::2], strict=True)
            if top - bottom > SAME_LEVEL
        ]
    return sorted(found, key=lambda layer: -layer["top_level"])


def only_vertical(layers: Outlined) -> list[Record]:
    """Return the layers of a profile that is the same everywhere but for its surface, or none."""
    corners = np.unique(np.concatenate([edges[:, ::2].ravel() for _, edges in layers]))
    if not 1 < len(corners) <= MOST_VERTICALS:
        return []
    places = [a + share * (b - a) for a, b in pairwise(corners) for share in (0.25, 0.75)]
    stacks = [vertical(layers, x) for x in places]
    shapes = {
        tuple((x["soil_name"], x.get("aquifer"), round(x["bottom_level"], 2)) for x in stack)
        for stack in stacks
    }
    return stacks[0] if len(shapes) == 1 else []
