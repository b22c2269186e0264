"""The dike lines with their norms."""

from collections.abc import Mapping
from typing import Annotated, Any

import numpy as np
import shapely
from pydantic import BeforeValidator

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Floats
from dijkvak.core.errors import InputError, Problems, at
from dijkvak.core.fields import Field
from dijkvak.core.settings import as_list
from dijkvak.core.text import Text, some
from dijkvak.core.trajectory import Line, Trajectory
from dijkvak.readers.vector import LayerSettings, read_layer

SHORTEST_PART = 1.0  # m; anything shorter is a slip of the mouse
WATER_SIDE = Field(
    "water_side",
    Text("Water side", "Waterzijde"),
    kind="text",
    choices={"left": ("links", "l"), "right": ("rechts", "r"), "auto": ()},
    aliases={"waterzijde": 1},
)
# The national file writes 0 where there is no norm.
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
    sheet = features.sheet
    side_field, side = _water_side_source(settings.water_side)
    # Cut to ten letters, trajectory_id and trajectory_length have the same name.
    length = PROPERTIES[-1].but(name="whole_length") if sheet.cut_short else PROPERTIES[-1]
    mapped = q.TRAJECTORY_LENGTH.name in settings.columns
    fields = [q.TRAJECTORY_ID, side_field, *PROPERTIES[:-1], PROPERTIES[-1] if mapped else length]
    sheet.check_mapping([*fields, q.TRAJECTORY_LENGTH])
    records = sheet.records(fields)
    groups: dict[str, list[int]] = {}
    for index, record in enumerate(records):
        record.setdefault(q.TRAJECTORY_LENGTH.name, record.get("whole_length"))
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
            sides = [side or records[i][side_field.name] or "auto" for i in rows]
            trajectories.append(_trajectory(name, features.geometries[rows], sides, values, norm))
        except InputError as error:
            problems.errors += [at(f"{sheet.name}, {name}", problem) for problem in error.problems]
    return trajectories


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
        raise InputError(
            Text(
                f"its lines differ in {name} ({some(map(str, values))}). Give each its own "
                "trajectory_id.",
                f"de lijnen verschillen in {name} ({some(map(str, values))}). Geef elk een eigen "
                "trajectory_id.",
            )
        )
    return values[0] if values else defaults.get(name)


def _trajectory(
    name: str, geometries: Any, sides: list[str], values: dict[str, Any], norm: str
) -> Trajectory:
    parts, owner = shapely.get_parts(geometries, return_index=True)
    usable = (shapely.get_dimensions(parts) == 1) & (shapely.length(parts) > 0)
    merged = _merged(parts[usable]) if usable.any() else []
    if not merged:
        kind = geometries[0].geom_type
        raise InputError(
            Text(
                f"the geometry ({kind}) is not a line of {SHORTEST_PART:g} m or more. Give the "
                "dike's centreline.",
                f"de geometrie ({kind}) is geen lijn van {SHORTEST_PART:g} m of meer. Geef de "
                "referentielijn.",
            )
        )
    line = Line(tuple(vertices for vertices, _ in merged))
    stated = [sides[owner[usable][source]] for _, source in merged]
    signal, lower = (q.as_probability(values[f.name] or np.nan) for f in PROPERTIES[:2])
    if signal > lower or 1 in (signal, lower):
        raise InputError(
            Text(
                f"signal_norm is 1/{1 / signal:g} and lower_limit_norm 1/{1 / lower:g}. The signal "
                "value must be at least as strict, and neither can be 1.",
                f"signal_norm is 1/{1 / signal:g} en lower_limit_norm 1/{1 / lower:g}. De "
                "signaleringswaarde moet minstens zo streng zijn, en geen van beide kan 1 zijn.",
            )
        )
    whole = values["trajectory_length"] or line.length
    if whole < 0.9 * line.length:
        raise InputError(
            Text(
                f"trajectory_length is {whole:g} m, but the line alone is {line.length:.0f} m. "
                "Give it in metres.",
                f"trajectory_length is {whole:g} m, maar de lijn alleen is al {line.length:.0f} m. "
                "Geef het in meters.",
            )
        )
    tested = signal if norm == "signal" else lower
    given = () if "auto" in stated else tuple(stated)
    return Trajectory(name, line, whole, signal, lower, tested, values["ipo_class"], given)


def _merged(parts: Any) -> list[tuple[Floats, int]]:
    """Parts that touch, joined. Each keeps the place and the direction of its first source part."""
    joined = (
        parts
        if len(parts) == 1
        else shapely.get_parts(shapely.line_merge(shapely.multilinestrings(parts)))
    )
    probes = shapely.line_interpolate_point(parts[:, None], [0.49, 0.51], normalized=True)
    merged = []
    for line in joined:
        if line.length < SHORTEST_PART:
            continue
        source = int(np.argmax(shapely.distance(line, probes[:, 0]) < 1e-6))
        before, after = shapely.line_locate_point(line, probes[source])
        backwards = (after - before) % line.length > line.length / 2
        vertices = shapely.get_coordinates(line.reverse() if backwards else line)
        moved = np.hypot(*np.diff(vertices, axis=0, prepend=np.inf).T) > 1e-6
        merged.append((vertices[moved], source))
    return sorted(merged, key=lambda item: item[1])
