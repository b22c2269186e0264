"""`[[attributes]]` and `[defaults]`: values that hold along parts of the dike."""

import difflib
from collections.abc import Mapping, Sequence
from pathlib import Path

from pydantic import PositiveFloat

from dijkvak.core import quantities as q
from dijkvak.core.design import DESIGN_LAYERS
from dijkvak.core.errors import InputError, Problems, at, refusal, refuse_many
from dijkvak.core.fields import Field
from dijkvak.core.parsed import Parsed
from dijkvak.core.text import Text, joined, simplified, some, suggestion
from dijkvak.readers.attribute_spans import AttributeLayer
from dijkvak.readers.chainages import CHAINAGE
from dijkvak.readers.maps.vector import LayerSettings, layer_names, read_layer
from dijkvak.readers.tables.cells import Notation, value_of
from dijkvak.readers.tables.headings import factor_for
from dijkvak.readers.tables.sheet import Sheet
from dijkvak.readers.tables.table import TABLE_SUFFIXES, read_table

ALIKE = 0.85  # from this likeness on, an unknown column may be a slip of the keyboard
BACKWARDS = Text("end_m must be greater than start_m.", "end_m moet groter zijn dan start_m.")


class AttributeSettings(LayerSettings):
    reach: PositiveFloat | None = None


def read_attribute_layer(
    settings: AttributeSettings, fields: Sequence[Field], problems: Problems
) -> AttributeLayer:
    """Return one entry of `[[attributes]]`: a map, or a table with chainages."""
    fields = [field.but(required=False, default=None) for field in fields]
    if not settings.layer and _holds_measures(settings.path):
        settings = settings.model_copy(update={"layer": "measures"})
    if settings.path.suffix.lower() in TABLE_SUFFIXES:
        place, geometries = [q.TRAJECTORY_ID, *CHAINAGE], None
        sheet = read_table(settings.path, [*place, *fields], settings.columns)
        problems.remarks.append(sheet.unused_columns)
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
    if sheet.cut_short and settings.path.suffix.lower() in (".shp", ".zip"):
        _warn_of_zeros(sheet, records, list(present), problems)
    names = [field.name for field in present]
    source = f"{sheet.name} ({settings.layer})" if settings.layer else sheet.name
    return AttributeLayer(source, names, records, sheet.numbers, geometries, settings.reach)


def _holds_measures(path: Path) -> bool:
    """Return whether a file is one that `dijkvak reinforce` has written."""
    is_package = path.suffix.lower() == ".gpkg" and path.is_file()
    return is_package and DESIGN_LAYERS.keys() <= set(layer_names(path))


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
            f"geen van de kolommen ({some(sheet.header, 12)}) is een bekend attribuut. "
            "Hernoem een kolom, of koppel die met `columns`.",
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


def _warn_of_zeros(
    sheet: Sheet, records: list[dict[str, Parsed]], fields: list[Field], problems: Problems
) -> None:
    """Warn of zeros among other numbers, since ArcGIS saves an empty one as 0 in a shapefile."""
    for name in (field.name for field in fields if field.kind == "number"):
        values = [record[name] for record in records]
        rows = some(str(n) for n, value in zip(sheet.numbers, values, strict=True) if value == 0)
        if rows and any(values) and None not in values:
            problem = Text(
                f"{name} is 0 in row {rows}. ArcGIS writes that for an empty cell: check that it "
                "is meant.",
                f"{name} is 0 in rij {rows}. ArcGIS schrijft dat voor een lege cel: controleer of "
                "het zo bedoeld is.",
            )
            problems.warn(at(sheet.name, problem))


def read_defaults(
    given: Mapping[str, object], fields: Sequence[Field], problems: Problems
) -> dict[str, Parsed]:
    """Return the checked values of `[defaults]`, by the names of their fields."""
    defaults: dict[str, Parsed] = {}
    for key, cell in given.items():
        try:
            field, factor = _default_field(key, fields)
            if field.name in defaults:
                raise refusal(
                    f"{key} gives {field.name} a second time. Keep one.",
                    f"{field.name} is met {key} dubbel opgegeven. Verwijder een van beide.",
                )
            defaults[field.name] = value_of(field, cell, Notation(), factor)
        except InputError as error:
            problems.errors += [at("[defaults]", problem) for problem in error.problems]
    return defaults


def _default_field(key: str, fields: Sequence[Field]) -> tuple[Field, float]:
    """Return the field that a key of `[defaults]` names, and the factor to its unit.

    A field's own name goes before the alias of another.
    """
    matching = [(field, factor) for field in fields if (factor := factor_for(key, field))]
    if not matching:
        unknown = Text(f"{key} is not a known attribute.", f"{key} is geen bekend attribuut.")
        raise InputError(joined([unknown, suggestion(key, (f.name for f in fields))], " "))
    return min(matching, key=lambda match: simplified(match[0].name) != simplified(key))
