"""The materials of a D-Soil Model file, under the names of the soil parameters."""

from collections.abc import Collection, Sequence

from dijkvak.core.errors import InputError, Problems
from dijkvak.core.fields import Field
from dijkvak.core.text import Text, joined, some
from dijkvak.readers.files.sqlite import Database
from dijkvak.readers.soil.fields import Record

NAMES = {
    "BelowPhreaticLevel": "unit_weight",
    "AbovePhreaticLevel": "unsaturated_unit_weight",
    "PermeabKx": "permeability",
    "DiameterD70": "d70",
    "Cohesion": "cohesion",
    "FrictionAngle": "friction_angle",
    "RatioCuPc": "strength_ratio",
    "StrengthIncreaseExponent": "strength_exponent",
    "POP": "pre_overburden_pressure",
}
STRENGTHS = {"cohesion", "friction_angle", "strength_ratio"}
LOGNORMAL = 3
UNDRAINED, UNDRAINED_BELOW_WATER = 6, 9  # values of ShearStrengthModel


def read_materials(
    database: Database, names: dict[int, str], fields: Sequence[Field], problems: Problems
) -> dict[int, Record]:
    """Return by id each material's `soil_name`, and those of `fields` that it has.

    In the file, 0 stands for not set.
    """
    soils = dict(database.rows("Materials", MA_ID=int, MA_Name=str))
    stored: dict[int, dict[str, float]] = {key: {} for key in soils}
    for key, parameter, value in database.rows(
        "ParameterValues", MA_ID=int, PN_ID=int, PV_Value=float | None
    ):
        if value is not None:
            stored.setdefault(key, {})[names.get(parameter, "")] = value
    records: dict[int, Record] = {
        key: {NAMES[name]: value for name, value in stored[key].items() if name in NAMES and value}
        for key in soils
    }
    wanted = {field.name: field for field in fields}
    unusable = _add_stochasts(database, names, records, wanted)
    if unusable:
        listed = some(f"{soils[key]} ({name}, ST_Dist_Type {kind})" for key, name, kind in unusable)
        problems.warn(
            Text(
                f"{database.path.name}: left out, as the distribution is not lognormal: {listed}. "
                "Make it lognormal, or give the value under `parameters`.",
                f"{database.path.name}: weggelaten, want de verdeling is niet lognormaal: "
                f"{listed}. Maak die lognormaal, of geef de waarde onder `parameters`.",
            )
        )
    for key, record in records.items():
        _apply_switches(record, stored[key])
        kept = {name: value for name, value in record.items() if name in wanted}
        place = f"{database.path.name}, {soils[key]}"
        records[key] = _within_range(kept, wanted, place, problems) | {"soil_name": soils[key]}
    return records


def _add_stochasts(
    database: Database, names: dict[int, str], records: dict[int, Record], wanted: Collection[str]
) -> list[tuple[int, str, int]]:
    """Returns the material, parameter and distribution of those that can't be used."""
    numbers = dict.fromkeys(("ST_Mean", "ST_Deviation", "ST_Variation", "ST_Shift"), float | None)
    unusable = []
    for key, parameter, kind, mean, deviation, variation, shift in database.rows(
        "Stochast", MA_ID=int | None, PN_ID=int | None, ST_Dist_Type=int | None, **numbers
    ):
        name = NAMES.get(names.get(parameter, "").removesuffix("Stochast"), "")
        if key not in records or name not in wanted or not mean:
            continue
        spread = max(deviation or 0.0, (variation or 0.0) * mean)
        if spread and kind != LOGNORMAL:
            unusable.append((key, name, kind))
            records[key].pop(name, None)
            continue
        records[key][name] = mean
        if spread:
            as_variation = f"{name}_sd" not in wanted
            records[key][f"{name}_shift"] = shift or 0.0
            records[key] |= (
                {f"{name}_cv": spread / mean} if as_variation else {f"{name}_sd": spread}
            )
    return unusable


def _apply_switches(record: Record, stored: dict[str, float]) -> None:
    model = stored.get("ShearStrengthModel")
    if model in (UNDRAINED, UNDRAINED_BELOW_WATER):
        record["strength_model"] = "shansep"
    elif record.keys() & STRENGTHS:  # as Riskeer reads a material that names no model
        record["strength_model"] = "mohr_coulomb"
    unused = ("pre_overburden_pressure",) if stored.get("UsePop") == 0 else ()
    drained = ("friction_angle", "cohesion") if model == UNDRAINED else ()
    for name in [name for name in record if name.startswith((*unused, *drained))]:
        del record[name]


def _within_range(
    record: Record, wanted: dict[str, Field], place: str, problems: Problems
) -> Record:
    """Return a material without its impossible values, which must not shut out a whole database."""
    for name, value in list(record.items()):
        try:
            if wanted[name].kind == "number":
                wanted[name].but(hint="").checked_number(value)
        except InputError as error:
            stem = name.removesuffix("_sd").removesuffix("_cv").removesuffix("_shift")
            record = {other: x for other, x in record.items() if not other.startswith(stem)}
            left_out = Text(f"{stem} is left out.", f"{stem} is weggelaten.")
            problems.warn(joined([f"{place}:", *error.problems, left_out], " "))
    return record
