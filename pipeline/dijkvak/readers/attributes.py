"""`[[attributes]]` and `[defaults]`: values that hold along parts of the dike."""

import difflib
from collections.abc import Mapping, Sequence
from typing import Any

from pydantic import PositiveFloat

from dijkvak.core import quantities as q
from dijkvak.core.errors import InputError, Problems, at, refusal, refuse_many
from dijkvak.core.fields import Field
from dijkvak.core.steps import Span, Steps
from dijkvak.core.text import Text, joined, simplified, some, suggestion
from dijkvak.core.trajectory import Trajectory
from dijkvak.readers.attribute_spans import PLACE_OF, AttributeLayer, spans_along
from dijkvak.readers.chainages import CHAINAGE, NO_TRAJECTORY
from dijkvak.readers.maps.vector import LayerSettings, read_layer
from dijkvak.readers.tables.cells import Notation, value_of
from dijkvak.readers.tables.headings import factor_for
from dijkvak.readers.tables.sheet import Sheet
from dijkvak.readers.tables.table import TABLE_SUFFIXES, read_table

ALIKE = 0.85  # from this likeness on, an unknown column may be a slip of the keyboard
BACKWARDS = Text("end_m must be greater than start_m.", "end_m moet groter zijn dan start_m.")
UNUSED = Text(
    "none of its values lies along a trajectory.", "geen van de waarden ligt langs een traject."
)


class AttributeSettings(LayerSettings):
    reach: PositiveFloat | None = None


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
    present = _attributes_in(sheet, fields)
    _warn_of_near_misses(sheet, present, fields, problems)
    records = sheet.records([*place, *present])
    if geometries is None:
        wrong = [index for index, r in enumerate(records) if r["end_m"] <= r["start_m"]]
        refuse_many([at(sheet.place(index), BACKWARDS) for index in wrong])
    names = [field.name for field in present]
    return AttributeLayer(sheet.name, names, records, sheet.numbers, geometries, settings.reach)


def _attributes_in(sheet: Sheet, fields: list[Field]) -> dict[Field, int]:
    """Each attribute that the sheet gives, with its column."""
    claims: dict[int, list[Field]] = {}
    for field, column in sheet.locate(fields).items():
        if column:
            claims.setdefault(column[0], []).append(field)
    if not claims:
        raise sheet.error(
            f"none of its columns ({some(sheet.header, 12)}) is a known attribute. Rename one, or "
            "name it in `columns`.",
            f"geen van de kolommen ({some(sheet.header, 12)}) is een bekend attribuut. Hernoem er "
            "een, of noem die in `columns`.",
        )
    return {f: index for index, rivals in claims.items() for f in _meant(sheet, index, rivals)}


def _meant(sheet: Sheet, index: int, rivals: list[Field]) -> list[Field]:
    """Cut to ten letters, several names are the same."""
    if len(rivals) == 1 or rivals[0].name in sheet.columns:
        return rivals
    heading, names = sheet.header[index], [field.name for field in rivals]
    first = min(rivals, key=lambda field: len(field.name))
    # A shapefile numbers the later ones of such names, so a lone one is not the spread.
    alone = sum(other[:8] == heading[:8] for other in sheet.header) == 1
    if alone and all(name.startswith(first.name) for name in names):
        return [first]
    raise sheet.error(
        f"column {heading} may mean {' or '.join(names)}. Say which in `columns`.",
        f"kolom {heading} kan {' of '.join(names)} zijn. Kies er een in `columns`.",
    )


def _warn_of_near_misses(
    sheet: Sheet, present: dict[Field, int], fields: list[Field], problems: Problems
) -> None:
    absent = [field.name for field in fields if field not in present]
    for heading in (name for i, name in enumerate(sheet.header) if i not in present.values()):
        for like in difflib.get_close_matches(heading.lower(), absent, 1, ALIKE):
            problems.warn(
                Text(
                    f"{sheet.name}: column {heading} is not used. Did you mean {like}?",
                    f"{sheet.name}: kolom {heading} wordt niet gebruikt. Bedoelt u {like}?",
                )
            )


def read_defaults(
    given: Mapping[str, Any], fields: Sequence[Field], problems: Problems
) -> dict[str, Any]:
    defaults: dict[str, Any] = {}
    for key, cell in given.items():
        try:
            field, factor = _default_field(key, fields)
            if field.name in defaults:
                raise refusal(
                    f"{key} gives {field.name} a second time. Keep one.",
                    f"{key} geeft {field.name} een tweede keer. Houd er één.",
                )
            defaults[field.name] = value_of(field, cell, Notation(), factor)
        except InputError as error:
            problems.errors += [at("[defaults]", problem) for problem in error.problems]
    return defaults


def _default_field(key: str, fields: Sequence[Field]) -> tuple[Field, float]:
    """With the factor to its unit. A field's own name goes before the alias of another."""
    matching = [(field, factor) for field in fields if (factor := factor_for(key, field))]
    if not matching:
        unknown = Text(f"{key} is not a known attribute.", f"{key} is geen bekend attribuut.")
        raise InputError(joined([unknown, suggestion(key, (f.name for f in fields))], " "))
    return min(matching, key=lambda match: simplified(match[0].name) != simplified(key))


def lay_attributes(
    layers: Sequence[AttributeLayer],
    defaults: Mapping[str, Any],
    trajectories: Sequence[Trajectory],
    problems: Problems,
) -> dict[str, dict[str, Steps]]:
    """By trajectory and field name. Of several layers, the first with a value wins."""
    spans: dict[str, dict[str, list[Span]]] = {
        t.id: {name: [] for name in defaults} for t in trajectories
    }
    for layer in layers:
        named = all(record["trajectory_id"] for record in layer.records)
        if layer.geometries is None and len(trajectories) > 1 and not named:
            problems.errors.append(at(layer.name, NO_TRAJECTORY))
        used = False
        for trajectory in trajectories:
            for name, found in spans_along(layer, trajectory, trajectories, problems).items():
                spans[trajectory.id].setdefault(name, []).extend(found)
                used = used or bool(found)
        if trajectories and not used:
            problems.warn(at(layer.name, UNUSED))
    return {
        t.id: {
            name: Steps.from_spans(found, t.length, defaults.get(name))
            for name, found in spans[t.id].items()
            if name not in PLACE_OF.values() or name in defaults or _has_value(found)
        }
        for t in trajectories
    }


def _has_value(spans: Sequence[Span]) -> bool:
    return any(span.value is not None for span in spans)
