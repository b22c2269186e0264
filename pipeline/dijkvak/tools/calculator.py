"""One calculator model on each row of a table."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace

import numpy as np

from dijkvak.core.errors import ContractError, InputError, at
from dijkvak.core.model import Answer, Model
from dijkvak.core.text import Text, joined, suggestion, translated
from dijkvak.hrd_model import FILES
from dijkvak.readers.tables.sheet import Sheet
from dijkvak.subjects import MODELS


@dataclass(frozen=True)
class Calculated:
    results: list[dict[str, object]]  # per row; with `error` in all of them when any row has one
    problems: list[str]


def model_named(name: str) -> Model:
    if name.lower() not in MODELS:
        unknown = Text(f"There is no model {name}.", f"Er is geen model {name}.")
        raise InputError(joined([unknown, suggestion(name, MODELS), f"({', '.join(MODELS)})"], " "))
    return MODELS[name.lower()]


def calculate_rows(
    model: Model, sheet: Sheet, language: str = "en", folder: Path = Path()
) -> Calculated:
    """Return the results of each row. The files that a row names are relative to `folder`."""
    found = {field: sheet.find(field) for field in model.inputs}
    rows, errors, problems = [], [], []
    for index in range(len(sheet.rows)):
        values: Answer = {}
        error = None
        try:
            row = sheet.parse(index, found)
            for name in (field.name for field in FILES if field in found and row[field.name]):
                row[name] = folder / row[name].replace("\\", "/")
            with np.errstate(all="ignore"):  # what is undefined becomes null
                values = model.compute(SimpleNamespace(**row))
        except InputError as refusal:
            error = joined(refusal.problems, " ")
        except (OverflowError, ZeroDivisionError):
            error = Text(
                "the values are too extreme to compute with.",
                "de waarden zijn te extreem om mee te rekenen.",
            )
        if unknown := values.keys() - {field.name for field in model.results}:
            raise ContractError(f"{model.name} gives results that it does not declare: {unknown}.")
        rows.append({field.name: plain(values.get(field.name)) for field in model.results})
        errors.append(error and translated(error, language))
        problems += [at(sheet.place(index), error)] if error else []
    if problems:
        rows = [row | {"error": error} for row, error in zip(rows, errors, strict=True)]
    return Calculated(rows, list(problems))


def merged(sheet: Sheet, results: list[dict[str, object]]) -> tuple[list[str], list[list[object]]]:
    """Return the table's own columns, then the results. A result replaces an input of its name."""
    added = [name for name in next(iter(results), ()) if name not in sheet.header]
    rows = []
    for cells, result in zip(sheet.rows, results, strict=True):
        own = [
            result.get(name)
            if name == "error" or (name in result and not result.get("error"))
            else plain(cell)
            for name, cell in zip(sheet.header, cells, strict=True)
        ]
        rows.append(own + [result[name] for name in added])
    return [*sheet.header, *added], rows


def plain(value: object) -> object:
    """Return a value as JSON can hold it: no numpy types, and null for what is not finite."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, str):
        return str(value)
    return None if isinstance(value, float) and not math.isfinite(value) else value
