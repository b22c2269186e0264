"""The dike lines with their norms."""

import csv
import functools
from collections.abc import Sequence
from dataclasses import replace
from importlib import resources
from typing import Annotated

import numpy as np
import shapely
from pydantic import BeforeValidator

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Objects
from dijkvak.core.errors import InputError, Problems, at, refusal
from dijkvak.core.fields import Field
from dijkvak.core.inputs import Record
from dijkvak.core.parsed import Parsed
from dijkvak.core.settings import as_list
from dijkvak.core.text import Text, figure, some
from dijkvak.core.trajectory import Line, Side, Trajectory
from dijkvak.readers import joining
from dijkvak.readers.joining import SHORTEST_PART
from dijkvak.readers.maps.vector import LayerSettings, read_layer
from dijkvak.readers.tables.sheet import Sheet

MILDEST_NORM = 1 / 100  # per year
MILD_BY_LAW = {"16-5": 1 / 10}  # the lower limit of the one trajectory that has a milder one
OPPOSITE: dict[Side, Side] = {"left": "right", "right": "left"}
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


def _as_texts(value: object) -> list[str]:
    return [str(item).strip() for item in as_list(value)]


class TrajectorySettings(LayerSettings):
    select: Annotated[list[str], BeforeValidator(_as_texts)] | None = None
    water_side: str = "auto"


def read_trajectories(
    settings: TrajectorySettings, defaults: Record, norm: str, problems: Problems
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
    names = [
        record["trajectory_id"] or settings.path.stem + f"-{number}" * (len(records) > 1)
        for record, number in zip(records, sheet.numbers, strict=True)
    ]
    chains = _unnamed_chains(records, features.geometries, settings.path.stem, sheet.numbers)
    groups: dict[str, list[int]] = {}
    chain_of = {row: name for name, rows in chains.items() for row in rows}
    for row, name in enumerate(names):
        groups.setdefault(chain_of.get(row, name), []).append(row)
    # A piece of a chain can still be selected by the name that it would have on its own.
    groups |= {names[row]: [row] for row in chain_of if names[row] in (settings.select or ())}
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
            sides = _along_one_way(line, side, sides, f"{sheet.name}, {name}", problems)
            if name not in chains and rows[0] in chain_of and not values["trajectory_length"]:
                whole = shapely.length(features.geometries[chains[chain_of[rows[0]]]]).sum()
                values["trajectory_length"] = whole
            pieces = {
                names[row].casefold(): features.geometries[row] for row in chains.get(name, ())
            }
            trajectory = _trajectory(name, line, sides, values, norm)
            trajectories.append(replace(trajectory, pieces=pieces))
        except InputError as error:
            problems.errors += [at(f"{sheet.name}, {name}", problem) for problem in error.problems]
    for trajectory in trajectories:
        _warn_of_mild_norm(trajectory, sheet.name, problems)
    return trajectories


def _unnamed_chains(
    records: list[dict[str, Parsed]], geometries: Objects, stem: str, numbers: Sequence[int]
) -> dict[str, list[int]]:
    """Return by name the features without an id that touch, and that agree in their norms."""
    unnamed = [row for row, record in enumerate(records) if not record["trajectory_id"]]
    norms = {row: tuple(records[row][one.name] for one in PROPERTIES) for row in unnamed}
    differ = any(len(set(filter(None, one))) > 1 for one in zip(*norms.values(), strict=True))
    chains: dict[int, list[int]] = {}
    for kind in set(norms.values()) if differ else [None]:
        rows = [row for row in unnamed if kind in (None, norms[row])]
        for row, first in zip(
            rows, joining.touching(geometries[rows]) if rows else (), strict=True
        ):
            chains.setdefault(rows[first], []).append(row)
    return {
        stem + f"-{numbers[rows[0]]}-{numbers[rows[-1]]}" * (len(rows) < len(records)): rows
        for rows in chains.values()
        if len(rows) > 1
    }


def _along_one_way(
    line: Line, for_all: Side | None, own: list[Side | None], place: str, problems: Problems
) -> list[Side | None]:
    """Return the water side of each part. One side for all holds along the first part's way."""
    against = joining.reversed_parts(line) if for_all or all(own) else {}
    sides = [for_all or side for side in own]
    for part, (x, y) in against.items():
        start, end = line.part_edges[part : part + 2]
        where = f"{start:.0f}-{end:.0f} m (x {x:.0f}, y {y:.0f})"
        if for_all:
            sides[part] = OPPOSITE[for_all]
        if for_all or sides[part] == sides[0]:
            problem = Text(
                f"the part at {where} runs in the opposite direction. Along it the water is taken "
                f"to lie on the {sides[part]}: check that, or reverse the line.",
                f"het deel op {where} loopt in de tegengestelde richting. Daarlangs geldt als "
                f"waterzijde {sides[part]}: controleer dat, of draai de lijn om.",
            )
            problems.warn(at(place, problem))
    return sides


def _is_cut_id(heading: str, sheet: Sheet) -> bool:
    return (
        sheet.cut_short
        and heading.lower() == "trajectory"
        and heading not in sheet.columns.values()
    )


def _warn_of_mild_norm(trajectory: Trajectory, source: str, problems: Problems) -> None:
    """Warn of a norm milder than the law has. In a project file, 3.000 years is three."""
    if trajectory.norm > MILD_BY_LAW.get(trajectory.id, MILDEST_NORM) and not trajectory.ipo_class:
        where, period = f"{source}, {trajectory.id}", f"{1 / trajectory.norm:g}"
        problem = Text(
            f"the norm is 1/{period} per year, milder than primary defences have. Check it.",
            f"de norm is 1/{period} per jaar, minder streng dan bij primaire keringen. "
            "Controleer de norm.",
        )
        problems.warn(at(where, problem))


def _water_side_source(setting: str) -> tuple[Field, Side | None]:
    """The column that holds the side, and the side that overrules it."""
    try:
        side = WATER_SIDE.checked_word(setting)
    except InputError:
        return WATER_SIDE.but(name=setting, aliases={}, required=True), None
    return WATER_SIDE, next((one for one in OPPOSITE if one == side), None)


def _one_value(name: str, records: list[dict[str, Parsed]], defaults: Record) -> Parsed:
    values = sorted({record[name] for record in records if record[name]})
    if len(values) > 1:
        raise refusal(
            f"its lines differ in {name} ({some(map(str, values))}). Give each its own "
            "trajectory_id.",
            f"de lijnen verschillen in {name} ({some(map(str, values))}). Geef elk een eigen "
            "trajectory_id.",
        )
    return values[0] if values else defaults.get(name)


def _line(geometries: Objects, sides: list[Side | None]) -> tuple[Line, list[Side | None]]:
    """Return the joined line, and the water side that the features give each part, or None."""
    if not (merged := joining.joined(geometries)):
        kind = geometries[0].geom_type
        raise refusal(
            f"the geometry ({kind}) is not a line of {SHORTEST_PART:g} m or more. Give the "
            "dike's centreline.",
            f"de geometrie ({kind}) is geen lijn van {SHORTEST_PART:g} m of meer. Geef de "
            "referentielijn.",
        )
    line = Line(tuple(part for part, _ in merged))
    stated = [_side([(sides[i], forwards) for i, forwards in sources]) for _, sources in merged]
    return line, stated


def _trajectory(
    name: str, line: Line, sides: list[Side | None], values: dict[str, Parsed], norm: str
) -> Trajectory:
    """Return a trajectory with its checked norms. Part of a known one gets the national length."""
    signal, lower = (q.as_probability(values[f.name] or np.nan) for f in PROPERTIES[:2])
    if signal > lower or 1 in (signal, lower):
        raise refusal(
            f"signal_norm is 1/{1 / signal:g} and lower_limit_norm 1/{1 / lower:g}. The signal "
            "value must be at least as strict, and neither can be 1.",
            f"de signaleringswaarde (signal_norm) is {figure(signal, 'odds').nl} en de "
            f"ondergrens (lower_limit_norm) {figure(lower, 'odds').nl}. De "
            "signaleringswaarde moet minstens even streng zijn, en geen van beide mag 1 "
            "zijn.",
        )
    national = _national_lengths().get(name.lower(), 0.0)
    is_part = not values["trajectory_length"] and line.length < NEARLY_WHOLE * national
    whole = national if is_part else values["trajectory_length"] or line.length
    if whole < 0.9 * line.length:
        raise refusal(
            f"trajectory_length is {whole:g} m, but the line alone is {line.length:.0f} m. "
            "Give it in metres.",
            f"de trajectlengte (trajectory_length) is {figure(whole).nl} m, maar de "
            f"referentielijn is al {line.length:.0f} m lang. Vul de lengte in meters in.",
        )
    tested = signal if norm == "signal" else lower
    given = tuple(filter(None, sides)) if all(sides) else ()
    return Trajectory(
        id=name,
        line=line,
        whole_length=whole,
        signal_norm=signal,
        lower_limit_norm=lower,
        norm=tested,
        ipo_class=values["ipo_class"],
        water_sides=given,
        length_source="given" if values["trajectory_length"] else "national" if is_part else "line",
    )


def is_national(name: str) -> bool:
    return name.lower() in _national_lengths()


@functools.cache
def _national_lengths() -> dict[str, float]:
    """Return the length in m of each national trajectory (grass-wbi2017, Table C.1)."""
    table = resources.files("dijkvak.configs") / "trajectory_lengths.csv"
    rows = csv.DictReader(table.read_text(encoding="utf-8").splitlines())
    return {row["trajectory_id"]: 1000 * float(row["length_km"]) for row in rows}


def _side(stated: list[tuple[Side | None, bool]]) -> Side | None:
    """Return the water side of a joined line, from each source's side and direction."""
    sides = {side if forwards else OPPOSITE[side] for side, forwards in stated if side in OPPOSITE}
    if len(sides) > 1:
        raise refusal(
            "lines that touch put the water on different sides. Give each the side along its "
            "own direction.",
            "bij aansluitende lijnen ligt het water aan verschillende kanten. Geef per "
            "lijn de waterzijde op, gezien in de tekenrichting van die lijn.",
        )
    return sides.pop() if sides else None
