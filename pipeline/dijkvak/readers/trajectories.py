"""The dike lines with their norms."""

import csv
import functools
from collections.abc import Mapping
from dataclasses import replace
from importlib import resources
from typing import Annotated, Any

import numpy as np
import shapely
from pydantic import BeforeValidator

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Floats, Ints, Objects
from dijkvak.core.errors import InputError, Problems, at, refusal
from dijkvak.core.fields import Field
from dijkvak.core.settings import as_list
from dijkvak.core.text import Text, some
from dijkvak.core.trajectory import Line, Trajectory
from dijkvak.readers.maps.vector import LayerSettings, read_layer
from dijkvak.readers.tables.sheet import Sheet

SHORTEST_PART = 1.0  # m; anything shorter is a slip of the mouse
SAME_POINT = 1e-6  # m
MILDEST_NORM = 1 / 100  # per year
MILD_BY_LAW = {"16-5": 1 / 10}  # the lower limit of the one trajectory that has a milder one
OPPOSITE = {"left": "right", "right": "left"}
WATER_SIDE = Field(
    "water_side",
    Text("Water side", "Waterzijde"),
    kind="text",
    choices={"left": ("links", "l"), "right": ("rechts", "r"), "auto": ()},
    aliases={"waterzijde": 1},
)
# The national file writes 0 where there is no norm.
NEARLY_WHOLE = 0.95  # of the national length, which is only listed to 100 m
PROPERTIES = (
    q.SIGNAL_NORM.but(above=-np.inf, at_least=0),
    q.LOWER_LIMIT_NORM.but(above=-np.inf, at_least=0),
    q.IPO_CLASS,
    q.TRAJECTORY_LENGTH.but(aliases={"trajectlengte": 1, "trajecto_1": 1, "trajecto01": 1}),
)


def _as_texts(value: Any) -> list[str]:
    return [str(item).strip() for item in as_list(value)]


class TrajectorySettings(LayerSettings):
    select: Annotated[list[str], BeforeValidator(_as_texts)] | None = None
    water_side: str = "auto"


def read_trajectories(
    settings: TrajectorySettings, defaults: Mapping[str, Any], norm: str, problems: Problems
) -> list[Trajectory]:
    """Features with one id are one trajectory. `norm` is 'signal' or 'lower_limit'."""
    features = read_layer(settings, problems)
    # Cut to ten letters trajectory_length is "trajectory" too, but that column is the id.
    header = [
        q.TRAJECTORY_ID.name if _is_cut_id(name, features.sheet) else name
        for name in features.sheet.header
    ]
    sheet = replace(features.sheet, header=header)
    side_field, side = _water_side_source(settings.water_side)
    fields = [q.TRAJECTORY_ID, side_field, *PROPERTIES]
    sheet.check_mapping(fields)
    records = sheet.records(fields)
    groups: dict[str, list[int]] = {}
    for index, record in enumerate(records):
        unnamed = settings.path.stem + (f"-{sheet.numbers[index]}" if len(records) > 1 else "")
        groups.setdefault(record["trajectory_id"] or unnamed, []).append(index)
    if absent := [name for name in settings.select or () if name not in groups]:
        raise sheet.error(
            f"`select` names {some(absent)}, but the layer has {some(groups, 12)}.",
            f"`select` noemt {some(absent)}, maar de laag heeft {some(groups, 12)}.",
        )
    trajectories = []
    for name in dict.fromkeys(settings.select or groups):
        rows = groups[name]
        try:
            values = {
                f.name: _one_value(f.name, [records[i] for i in rows], defaults) for f in PROPERTIES
            }
            stated = [None if side else records[i][side_field.name] for i in rows]
            line, sides = _line(features.geometries[rows], stated)
            trajectories.append(
                _trajectory(name, line, [side or own for own in sides], values, norm)
            )
        except InputError as error:
            problems.errors += [at(f"{sheet.name}, {name}", problem) for problem in error.problems]
    for trajectory in trajectories:
        _warn_of_mild_norm(trajectory, sheet.name, problems)
    return trajectories


def _is_cut_id(heading: str, sheet: Sheet) -> bool:
    return (
        sheet.cut_short
        and heading.lower() == "trajectory"
        and heading not in sheet.columns.values()
    )


def _warn_of_mild_norm(trajectory: Trajectory, source: str, problems: Problems) -> None:
    """A return period of 3.000 in a project file is three years."""
    if trajectory.norm > MILD_BY_LAW.get(trajectory.id, MILDEST_NORM) and not trajectory.ipo_class:
        where, period = f"{source}, {trajectory.id}", f"{1 / trajectory.norm:g}"
        problem = Text(
            f"the norm is 1/{period} per year, milder than primary defences have. Check it.",
            f"de norm is 1/{period} per jaar, milder dan bij primaire keringen. Controleer die.",
        )
        problems.warn(at(where, problem))


def _water_side_source(setting: str) -> tuple[Field, str | None]:
    """The column that holds the side, and the side that overrules it."""
    try:
        side = WATER_SIDE.checked_word(setting)
    except InputError:
        return WATER_SIDE.but(name=setting, aliases={}, required=True), None
    return WATER_SIDE, None if side == "auto" else side


def _one_value(name: str, records: list[dict[str, Any]], defaults: Mapping[str, Any]) -> Any:
    values = sorted({record[name] for record in records if record[name]})
    if len(values) > 1:
        raise refusal(
            f"its lines differ in {name} ({some(map(str, values))}). Give each its own "
            "trajectory_id.",
            f"de lijnen verschillen in {name} ({some(map(str, values))}). Geef elk een eigen "
            "trajectory_id.",
        )
    return values[0] if values else defaults.get(name)


def _line(geometries: Objects, sides: list[str | None]) -> tuple[Line, list[Any]]:
    """With the water side of each part, from those of the features; None where none is given."""
    parts, owner = _distinct_lines(geometries)
    merged = _merged(parts) if len(parts) else []
    if not merged:
        kind = geometries[0].geom_type
        raise refusal(
            f"the geometry ({kind}) is not a line of {SHORTEST_PART:g} m or more. Give the "
            "dike's centreline.",
            f"de geometrie ({kind}) is geen lijn van {SHORTEST_PART:g} m of meer. Geef de "
            "referentielijn.",
        )
    line = Line(tuple(_vertices(part) for part, _ in merged))
    stated = [
        _side([(sides[owner[i]], forwards) for i, forwards in sources]) for _, sources in merged
    ]
    return line, stated


def _trajectory(
    name: str, line: Line, sides: list[Any], values: dict[str, Any], norm: str
) -> Trajectory:
    signal, lower = (q.as_probability(values[f.name] or np.nan) for f in PROPERTIES[:2])
    if signal > lower or 1 in (signal, lower):
        raise refusal(
            f"signal_norm is 1/{1 / signal:g} and lower_limit_norm 1/{1 / lower:g}. The signal "
            "value must be at least as strict, and neither can be 1.",
            f"signal_norm is 1/{1 / signal:g} en lower_limit_norm 1/{1 / lower:g}. De "
            "signaleringswaarde moet minstens zo streng zijn, en geen van beide kan 1 zijn.",
        )
    national = _national_lengths().get(name.lower(), 0.0)
    is_part = not values["trajectory_length"] and line.length < NEARLY_WHOLE * national
    whole = national if is_part else values["trajectory_length"] or line.length
    if whole < 0.9 * line.length:
        raise refusal(
            f"trajectory_length is {whole:g} m, but the line alone is {line.length:.0f} m. "
            "Give it in metres.",
            f"trajectory_length is {whole:g} m, maar de lijn alleen is al {line.length:.0f} m. "
            "Geef het in meters.",
        )
    tested = signal if norm == "signal" else lower
    given = tuple(sides) if all(sides) else ()
    return Trajectory(
        name,
        line,
        whole,
        signal,
        lower,
        tested,
        values["ipo_class"],
        given,
        length_source="given" if values["trajectory_length"] else "national" if is_part else "line",
    )


@functools.cache
def _national_lengths() -> dict[str, float]:
    """Return the length in m of each national trajectory (grass-wbi2017, Table C.1)."""
    table = resources.files("dijkvak.configs") / "trajectory_lengths.csv"
    rows = csv.DictReader(table.read_text(encoding="utf-8").splitlines())
    return {row["trajectory_id"]: 1000 * float(row["length_km"]) for row in rows}


def _distinct_lines(geometries: Objects) -> tuple[Objects, Ints]:
    """The lines, with the feature of each. One that was pasted twice would close into a ring."""
    parts, owner = shapely.get_parts(geometries, return_index=True)
    usable = np.flatnonzero((shapely.get_dimensions(parts) == 1) & (shapely.length(parts) > 0))
    first = np.unique(shapely.to_wkb(shapely.normalize(parts[usable])), return_index=True)[1]
    kept = np.sort(usable[first])
    return parts[kept], owner[kept]


def _merged(parts: Objects) -> list[tuple[Any, list[tuple[int, bool]]]]:
    """Parts that touch, joined, each with its sources and whether they run its way.

    A joined line keeps the place and the direction of its first source.
    """
    joined = parts
    if len(parts) > 1:
        joined = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(parts)))
    probes = shapely.line_interpolate_point(parts[:, None], [0.49, 0.51], normalized=True)
    merged = []
    for line in joined[shapely.length(joined) >= SHORTEST_PART]:
        distance = shapely.distance(line, probes[:, 0])
        sources = np.flatnonzero(distance <= distance.min() + SAME_POINT)
        before, after = shapely.line_locate_point(line, probes[sources]).T
        forwards = (after - before) % line.length <= line.length / 2
        same_way = list(zip(sources.tolist(), forwards == forwards[0], strict=True))
        merged.append((line if forwards[0] else line.reverse(), same_way))
    return sorted(merged, key=lambda item: item[1][0])


def _vertices(line: Any) -> Floats:
    vertices = shapely.get_coordinates(line)
    return vertices[np.hypot(*np.diff(vertices, axis=0, prepend=np.inf).T) > SAME_POINT]


def _side(stated: list[tuple[Any, bool]]) -> str | None:
    """Of a joined line, from the side of each source and whether it runs the line's way."""
    sides = {side if forwards else OPPOSITE[side] for side, forwards in stated if side in OPPOSITE}
    if len(sides) > 1:
        raise refusal(
            "lines that touch put the water on different sides. Give each the side along its "
            "own direction.",
            "aansluitende lijnen leggen het water aan verschillende kanten. Geef elke lijn de "
            "kant langs haar eigen richting.",
        )
    return sides.pop() if sides else None
