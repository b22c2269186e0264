"""A whole result as readable text, and the differences between two such texts.

Each layer is a block of tab-separated rows. A field that is the same in every row stands once,
above the rows, and an empty cell repeats the one above it. A null is written as `-`.
"""

import json
import math
import re
from itertools import zip_longest

import numpy as np
import pandas as pd
import shapely

NULL = "-"
DIGITS = 5
RELATIVE, ABSOLUTE = 3e-4, 1e-12  # wider than the rounding to DIGITS, and than a processor's own
NUMBER = re.compile(r"(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)")
JSON = re.compile(r'\[(-?\d|null|\[|\{)|\{"')
LONGEST_JSON = 40  # characters; of a longer value, only the count and the size of its numbers


def as_text(layers):
    """The layers of `dijkvak.read_results`, by name."""
    layers = {name: SHORTENED.get(name, lambda same: same)(layers[name]) for name in layers}
    return "\n".join(_block(name, layers[name]) for name in sorted(layers))


def _drawings(frame):
    """Per kind of drawing, how many there are and the size of their bounds.

    The number of vertices is left out, since two that nearly coincide may merge on one processor
    and not on another.
    """
    sizes = {axis: frame[axis].map(_size_of_bounds) for axis in "xz"}
    kinds = frame.assign(count=1, **sizes).groupby(["mechanism", "shape", "label", "label_nl"])
    return kinds[["count", "chainage_m", "x", "z"]].sum().reset_index()


def _size_of_bounds(text):
    numbers = list(_numbers_in(json.loads(text)))
    return abs(min(numbers, default=0)) + abs(max(numbers, default=0))


def _soil_layers(frame):
    """This repeats the input, which may not be ours to store, so only totals are kept."""
    totals = ["count", "weight", "top_level", "bottom_level", "aquifer"]
    return frame.assign(count=1).groupby("purpose")[totals].sum().reset_index()


def _soil_parameters(frame):
    return frame.assign(count=1).groupby("parameter")[["count", "built_in"]].sum().reset_index()


def _local_scenarios(frame):
    totals = frame.assign(count=1).groupby(["source", "scenario_id"])[["count", "probability"]]
    return totals.sum().reset_index()


def _loads(frame):
    """Real loads are not ours to store either."""
    totals = frame.assign(count=1, named=frame.get("database", frame.location_id).notna())
    return (
        totals[["count", "named", "water_level", "wave_height", "wave_period"]].sum().to_frame().T
    )


def _run_info(frame):
    return frame[frame.key.isin(["format_version", "rules", "language", "mechanisms"])]


SHORTENED = {
    "drawings": _drawings,
    "soil_layers": _soil_layers,
    "local_scenarios": _local_scenarios,
    "soil_parameters": _soil_parameters,
    "load_locations": _loads,
    "load_curves": _loads,
    "run_info": _run_info,
}


def _block(name, frame):
    columns = {field: [_cell(value) for value in frame[field]] for field in sorted(frame)}
    if "geometry" in columns:  # from a nearby corner, so that centimetres show
        corner = np.append(shapely.get_coordinates(frame.geometry)[:1], [0, 0])[:2].round(-3)
        columns["geometry"] = [_outline(shape, corner) for shape in frame.geometry]
    if "profile_id" in columns and "chainage_m" in columns:
        places = zip(frame.profile_id, frame.chainage_m, strict=True)
        columns["profile_id"] = [name.replace(f"{at:08.2f}", "<chainage>") for name, at in places]
        columns = {"chainage_m": [f"{at:.2f}" for at in frame.chainage_m]} | columns
    constant = {field: cells for field, cells in columns.items() if len(set(cells)) < 2}
    varying = {field: cells for field, cells in columns.items() if field not in constant}
    lines = [f"# {name}\t{len(frame)}"]
    lines += [f"={field}\t{cells[0] if cells else NULL}" for field, cells in constant.items()]
    if varying:
        rows = list(zip(*varying.values(), strict=True))
        lines.append(":" + "\t".join(varying))
        lines += [
            "|" + "\t".join("" if a == b else a for a, b in zip_longest(row, above)).rstrip("\t")
            for row, above in zip(rows, [(), *rows], strict=False)
        ]
    return "\n".join(lines) + "\n"


def _cell(value):
    if isinstance(value, shapely.Geometry) or pd.isna(value):
        return NULL
    if isinstance(value, float):
        return f"{value + 0:.{DIGITS}g}"
    text = str(value)
    if JSON.match(text) and len(text) > LONGEST_JSON:
        count, size = _size(text)
        return f"{count} numbers, size {_cell(size)}"
    return " ".join(text.split()) or '""'


def _size(text):
    """How many numbers a JSON value holds, and the sum of their magnitudes."""
    numbers = list(_numbers_in(json.loads(text)))
    return len(numbers), float(np.abs(numbers).sum())


def _numbers_in(value):
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _numbers_in(item)
    elif isinstance(value, int | float):
        yield value


def _outline(shape, corner):
    """The mean of its vertices; for a line or an area also their count and its length."""
    if shape is None:
        return NULL
    vertices = shapely.get_coordinates(shape, include_z=True)
    known = vertices[np.isfinite(vertices[:, 2]), 2]
    parts = [f"{value:.2f}" for value in vertices[:, :2].mean(axis=0) - corner]
    parts += [f"{known.mean():.2f}"] if len(known) else []
    return " ".join(parts + [f"n{len(vertices)} {shape.length:.2f}m"] * (len(vertices) > 1))


def parsed(text):
    """By layer and field, the cell of each row."""
    layers = {}
    for line in filter(None, text.splitlines()):
        mark, cells = line[0], line[1:].split("\t")
        if mark == "#":
            layer, count = layers.setdefault(cells[0].strip(), {}), int(cells[1])
        elif mark == "=":
            layer[cells[0]] = [cells[1]] * count
        elif mark == ":":
            header = [layer.setdefault(field, []) for field in cells]
        else:
            for column, cell in zip_longest(header, cells):
                column.append(cell or column[-1])
    return layers


def differences(stored, found):
    """A line for each field that differs between two texts, with its first differing row."""
    old, new = parsed(stored), parsed(found)
    lines = [f"layer {name} is in only one of the two" for name in sorted(old.keys() ^ new.keys())]
    for name in sorted(old.keys() & new.keys()):
        before, after = old[name], new[name]
        lines += [f"{name}.{f} is in only one of the two" for f in before.keys() ^ after.keys()]
        counts = [len(next(iter(layer.values()))) for layer in (before, after)]
        if counts[0] != counts[1]:
            lines.append(f"{name} had {counts[0]} rows, and has {counts[1]}")
            continue
        for field in sorted(before.keys() & after.keys()):
            pairs = enumerate(zip(before[field], after[field], strict=True))
            if rows := [row for row, pair in pairs if not _alike(*pair)]:
                row = rows[0]
                lines.append(
                    f"{name}.{field} differs in {len(rows)} rows; row {row + 1} was "
                    f"{before[field][row]} and is {after[field][row]}"
                )
    return lines


def _alike(old, new):
    """The words must be equal, and the numbers among them close."""
    if old == new:
        return True
    before, after = NUMBER.split(old), NUMBER.split(new)
    return before[::2] == after[::2] and all(map(_close, before[1::2], after[1::2]))


def _close(old, new):
    """A number that was rounded to two decimals may also differ by one in the last."""
    last_digit = 0.0101 if all(re.fullmatch(r"-?\d+\.\d\d", x) for x in (old, new)) else 0.0
    return math.isclose(float(old), float(new), rel_tol=RELATIVE, abs_tol=ABSOLUTE + last_digit)
