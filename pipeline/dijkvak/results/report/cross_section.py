"""A governing cross-section, drawn to scale."""

import json
from itertools import cycle

import numpy as np
from markupsafe import Markup

from dijkvak.core.arrays import Floats
from dijkvak.core.polyline import bridged
from dijkvak.results.report.local_soil import layers_of_scenario
from dijkvak.results.report.svg import ACCENTS, WATER, WIDTH, Frame, figure, legend, tag
from dijkvak.results.report.wording import Wording
from dijkvak.results.stored import Result, Row, vertices_of

AROUND = 15.0  # m beside what must be seen
DEEPEST = 20.0  # m of subsoil under the lowest ground
HIGHEST_FIGURE = 220.0
SANDS, COVERS = ("#f3e3a1", "#e9cf72", "#f8eec6"), ("#a9c29a", "#bfa98e", "#c9d6b8", "#93ab93")
AREAS = ("#8c6d46", "#5e4fa2")
DIKE = "#dcdcd2"


def cross_section_figure(result: Result, code: str, profile: Row, wording: Wording) -> Markup:
    """Draw the ground, the soil and what a mechanism drew; nothing where there is no terrain."""
    name = profile["profile_id"]
    cross_section = result.one("cross_sections", profile_id=name)
    if not cross_section:
        return Markup()
    x, vertices = vertices_of(cross_section)
    z = vertices[:, 2]
    if np.isnan(z).all():
        return Markup()
    points = result.rows("characteristic_points", profile_id=name)
    drawings = result.rows("drawings", profile_id=name, mechanism=code)
    for row in drawings:
        row["x"], row["z"] = (np.array(json.loads(row[axis]), float) for axis in "xz")
    soil = layers_of_scenario(result, profile, wording) or _soil(
        result, code, profile, cross_section
    )
    frame, stretch = _frame(x, z, points, drawings, soil)

    parts, keys = _body_and_soil(frame, x, z, points, soil)
    parts.append(frame.path(x, z, stroke="#222", stroke_width=1.5))
    parts += [
        _dot(frame, row["offset_m"], row["level"], 2.2, "#222")
        for row in points
        if row["level"] is not None
    ]
    accents, areas, used = cycle(ACCENTS), cycle(AREAS), dict[str, str]()
    for row in drawings:
        label = wording.t(row["label"], row["label_nl"])
        if label not in used:
            used[label] = {"water": WATER, "head": "#56b4e9"}.get(row["shape"]) or next(
                areas if row["shape"] == "area" else accents
            )
        parts.append(_drawing(frame, row, used[label]))
        keys.append((used[label], label))

    bottom = frame.top + frame.height
    listed, height = legend(keys, bottom + 34)
    scale = wording.t(f"heights × {stretch}", f"hoogtes × {stretch}")
    place = cross_section["location_id"]
    captions = (
        name,
        wording.t("soil profile ", "bodemprofiel ") + soil[0]["soilprofile_id"] if soil else "",
        place and wording.t("load location ", "belastinglocatie ") + place,
        scale if stretch > 1 else wording.t("true to scale", "op ware verhouding"),
    )
    title = " | ".join(filter(None, captions))
    heading = tag("text", title, x=frame.left + frame.width, y=13, text_anchor="end")
    return figure(
        height,
        [
            heading,
            *frame.level_axis(wording),
            frame.clipped(*parts),
            *frame.distance_axis(bottom + 15, wording),
            *listed,
        ],
        name,
    )


def _soil(result: Result, code: str, profile: Row, cross_section: Row) -> list[Row]:
    """The layers of the governing scenario, or else of the most likely one."""
    purpose = next(iter(result.methods[code].taken.purposes), None)
    segment = profile.get("segment_id") or cross_section["segment_id"]
    rows = (
        result.rows("soil_layers", segment_id=segment, purpose=purpose)
        if purpose and segment
        else []
    )
    if not rows:
        return []
    wanted = max(
        rows,
        key=lambda row: (row["soilprofile_id"] == profile.get("soilprofile_id"), row["weight"]),
    )
    return list(
        {
            r["top_level"]: r for r in rows if r["soilprofile_id"] == wanted["soilprofile_id"]
        }.values()
    )


def _frame(
    x: Floats, z: Floats, points: list[Row], drawings: list[Row], soil: list[Row]
) -> tuple[Frame, int]:
    """Return the frame of the drawing, and the round factor by which it stretches heights."""
    local = [row for row in drawings if row["shape"] not in ("water", "head")]
    across = np.concatenate(
        [[row["offset_m"] for row in points] or x, *(row["x"] for row in local)]
    )
    left, right = np.nanmin(across) - AROUND, np.nanmax(across) + AROUND
    ground = np.interp(np.linspace(left, right, 200), x, bridged(x, z))
    heights = np.concatenate([ground, *(row["z"] for row in drawings)])
    sand = next(
        (row["top_level"] for row in soil if row["aquifer"] and row["top_level"] < ground.min()),
        np.inf,
    )
    low, high = (
        min(np.nanmin(heights), max(sand, ground.min() - DEEPEST)) - 1.5,
        np.nanmax(heights) + 1,
    )
    width = WIDTH - 80.0
    true_height = (high - low) / (right - left) * width
    stretch = max((n for n in (2, 3, 5, 10, 20) if n * true_height <= HIGHEST_FIGURE), default=1)
    wider = max(true_height / HIGHEST_FIGURE, 1)
    margin = (wider - 1) * (right - left) / 2
    return Frame(
        (left - margin, right + margin),
        (low, high),
        50.0,
        22.0,
        width,
        stretch * true_height / wider,
    ), stretch


def _body_and_soil(
    frame: Frame, x: Floats, z: Floats, points: list[Row], soil: list[Row]
) -> tuple[list[Markup], list[tuple[str, str]]]:
    """Return the dike's body and the layers under it, and the colour and name of each layer."""
    ground, base = bridged(x, z), frame.y_range[0]
    parts, keys = [_below(frame, x, ground, np.inf, base, DIKE)], []
    toes = {row["kind"]: (row["offset_m"], row["level"]) for row in points}
    if "outer_toe" in toes and "inner_toe" in toes:  # the soil column lies under the dike's body
        (x0, z0), (x1, z1) = toes["outer_toe"], toes["inner_toe"]
        under_body = np.minimum(ground, np.interp(x, [x0, x1], [z0, z1]))
        ground = np.where((x > x0) & (x < x1), under_body, ground)
    shades = {True: cycle(SANDS), False: cycle(COVERS)}
    is_sand = {row["soil_name"]: bool(row["aquifer"]) for row in soil}
    colours = {name: next(shades[sand]) for name, sand in is_sand.items()}
    for index, row in enumerate(soil):
        name, top = row["soil_name"], row["top_level"] if index else np.inf
        if top > base:
            parts.append(_below(frame, x, ground, top, base, colours[name]))
            keys.append((colours[name], name))
    return parts, keys


def _below(frame: Frame, x: Floats, ground: Floats, top: float, base: float, colour: str) -> Markup:
    """Draw what lies under both the ground and a level. Deeper layers are painted over it."""
    fine = (
        np.unique(np.append(x, np.linspace(*frame.x_range, 150)))
        if ground.min() < top < ground.max()
        else x
    )
    fine = fine[(fine >= x[0]) & (fine <= x[-1])]
    upper = np.minimum(np.interp(fine, x, ground), top)
    keep = np.diff(upper, prepend=np.inf).astype(bool) | np.diff(upper, append=np.inf).astype(bool)
    return frame.path(
        np.append(fine[keep], x[[-1, 0]]), np.append(upper[keep], [base, base]), fill=colour
    )


def _dot(frame: Frame, x: float, z: float, radius: float, colour: str) -> Markup:
    return tag("circle", cx=float(frame.x(x)), cy=float(frame.y(z)), r=radius, fill=colour)


def _drawing(frame: Frame, row: Row, colour: str) -> Markup:
    x, z = row["x"], row["z"]
    if row["shape"] == "point":
        return tag(
            "g",
            *(
                _dot(frame, a, b, 5.0, colour)
                for a, b in zip(x, z, strict=True)
                if np.isfinite(a + b)
            ),
        )
    if row["shape"] == "area":
        return frame.path(x, z, fill=colour, fill_opacity="0.35")
    dashes = "6 4" if row["shape"] == "head" else "none"
    return frame.path(x, z, stroke=colour, stroke_width=2, stroke_dasharray=dashes)
