"""`[[attributes]]` and `[defaults]`: values that hold along parts of the dike."""

import difflib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pydantic import PositiveFloat

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Objects
from dijkvak.core.errors import InputError, Problems, at, refuse_many
from dijkvak.core.fields import Field
from dijkvak.core.steps import Span, Steps
from dijkvak.core.text import Text, joined, simplified, some, suggestion
from dijkvak.core.trajectory import Trajectory
from dijkvak.readers.cells import Notation, value_of
from dijkvak.readers.laying import POINT_REACH, Placed, lay
from dijkvak.readers.sheet import Sheet, factor_for
from dijkvak.readers.table import TABLE_SUFFIXES, read_table
from dijkvak.readers.vector import LayerSettings, read_layer

CHAINAGE = tuple(f.but(required=True, thousands=True) for f in (q.START, q.END))


class AttributeSettings(LayerSettings):
    reach: PositiveFloat | None = None


@dataclass(frozen=True)
class AttributeLayer:
    name: str
    records: list[dict[str, Any]]
    geometries: Objects | None  # None for a table with chainages
    reach: float | None = None

    def spans(self, trajectory: Trajectory, names: Sequence[str]) -> dict[str, list[Span]]:
        """Per field, where this layer gives a value; of two that overlap, the first counts."""
        mine = [r.get("trajectory_id") in (None, trajectory.id) for r in self.records]
        points: list[Placed] = []
        if self.geometries is None:
            laid = [(r["start_m"], r["end_m"], i) for i, r in enumerate(self.records)]
            laid.sort(key=lambda span: span[1] - span[0])
        else:
            beside, points = lay(self.geometries, trajectory.line, self.reach)
            laid = [span[1:] for span in beside]
        spans = {}
        for name in names:
            values = [
                r.get(name) if own else None for r, own in zip(self.records, mine, strict=True)
            ]
            spans[name] = [Span(a, b, values[i]) for a, b, i in laid if values[i] is not None]
            known = [(x, values[i]) for x, i in points if values[i] is not None]
            spans[name] += _around_points(known, self.reach or POINT_REACH)
        return spans


def _around_points(points: list[tuple[float, Any]], reach: float) -> list[Span]:
    """A point holds up to halfway to the next, and no further than its reach."""
    places = [-float("inf"), *(chainage for chainage, _ in points), float("inf")]
    return [
        Span(max(x - reach, (before + x) / 2), min(x + reach, (x + after) / 2), value, sharp=False)
        for before, (x, value), after in zip(places, points, places[2:], strict=False)
    ]


def read_attribute_layer(
    settings: AttributeSettings, fields: Sequence[Field], problems: Problems
) -> AttributeLayer:
    fields = [field.but(required=False, default=None) for field in fields]
    if settings.path.suffix.lower() in TABLE_SUFFIXES:
        place, geometries = [q.TRAJECTORY_ID, *CHAINAGE], None
        sheet = read_table(settings.path, [*place, *fields], settings.columns)
    else:
        features = read_layer(settings, problems)
        place, sheet, geometries = [q.TRAJECTORY_ID], features.sheet, features.geometries
    sheet.check_mapping([*place, *fields])
    present = [field for field in fields if sheet.has(field)]
    _check_columns(sheet, present, fields, problems)
    records = sheet.records([*place, *present])
    if geometries is None:
        backwards = Text(
            "end_m must be greater than start_m.", "end_m moet groter zijn dan start_m."
        )
        refuse_many(
            [
                at(sheet.place(i), backwards)
                for i, r in enumerate(records)
                if r["end_m"] <= r["start_m"]
            ]
        )
    return AttributeLayer(sheet.name, records, geometries, settings.reach)


def _check_columns(
    sheet: Sheet, present: list[Field], fields: list[Field], problems: Problems
) -> None:
    if not present:
        raise sheet.error(
            f"none of its columns ({some(sheet.header, 12)}) is a known attribute. Rename one, or "
            "name it in `columns`.",
            f"geen van de kolommen ({some(sheet.header, 12)}) is een bekend attribuut. Hernoem er "
            "een, of noem die in `columns`.",
        )
    used: dict[int, list[str]] = {}
    for field in present:
        used.setdefault(sheet.find(field)[0], []).append(field.name)  # type: ignore[index]
    for index, names in used.items():
        if len(set(names) - sheet.columns.keys()) > 1:
            raise sheet.error(
                f"column {sheet.header[index]} may mean {' or '.join(names)}. Say which in "
                "`columns`.",
                f"kolom {sheet.header[index]} kan {' of '.join(names)} zijn. Kies er een in "
                "`columns`.",
            )
    known = [field.name for field in fields if field not in present]
    for index, heading in enumerate(sheet.header):
        if index not in used and (
            like := difflib.get_close_matches(heading.lower(), known, 1, 0.85)
        ):
            problems.warn(
                Text(
                    f"{sheet.name}: column {heading} is not used. Did you mean {like[0]}?",
                    f"{sheet.name}: kolom {heading} wordt niet gebruikt. Bedoelt u {like[0]}?",
                )
            )


def read_defaults(
    given: Mapping[str, Any], fields: Sequence[Field], problems: Problems
) -> dict[str, Any]:
    defaults = {}
    for key, cell in given.items():
        matching = [(f, factor) for f in fields if (factor := factor_for(key, f))]
        matching.sort(key=lambda match: simplified(match[0].name) != simplified(key))
        try:
            if not matching:
                unknown = Text(
                    f"{key} is not a known attribute.", f"{key} is geen bekend attribuut."
                )
                raise InputError(joined([unknown, suggestion(key, (f.name for f in fields))], " "))
            field, factor = matching[0]
            defaults[field.name] = value_of(field, cell, Notation(), factor)
        except InputError as error:
            problems.errors += [at("[defaults]", problem) for problem in error.problems]
    return defaults


def lay_attributes(
    layers: Sequence[AttributeLayer],
    defaults: Mapping[str, Any],
    trajectories: Sequence[Trajectory],
    problems: Problems,
) -> dict[str, dict[str, Steps]]:
    """By trajectory and field name. Of several layers, the first with a value wins."""
    place = {"trajectory_id", "start_m", "end_m"}
    spans: dict[str, dict[str, list[Span]]] = {
        t.id: {name: [] for name in defaults} for t in trajectories
    }
    for layer in layers:
        names = [name for name in next(iter(layer.records), ()) if name not in place]
        if (
            layer.geometries is None
            and len(trajectories) > 1
            and not all(r["trajectory_id"] for r in layer.records)
        ):
            problems.errors.append(
                Text(
                    f"{layer.name}: with several trajectories, every row needs a trajectory_id.",
                    f"{layer.name}: bij meer trajecten heeft elke rij een trajectory_id nodig.",
                )
            )
        used = False
        for trajectory in trajectories:
            for name, found in layer.spans(trajectory, names).items():
                spans[trajectory.id].setdefault(name, []).extend(found)
                used = used or bool(found)
        if trajectories and not used:
            problems.warn(
                Text(
                    f"{layer.name}: none of its values lies along a trajectory.",
                    f"{layer.name}: geen van de waarden ligt langs een traject.",
                )
            )
    return {
        t.id: {
            name: Steps.from_spans(found, t.length, defaults.get(name))
            for name, found in spans[t.id].items()
        }
        for t in trajectories
    }
