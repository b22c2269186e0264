"""Liner systems, with the table of their layers."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Literal

import pydantic

from dijkvak.core.errors import Problems, at, refuse_many
from dijkvak.core.fields import Field
from dijkvak.core.rules import Rules
from dijkvak.core.settings import InputPath, Settings, Word
from dijkvak.core.text import Text, simplified
from dijkvak.core.trajectory import Trajectory
from dijkvak.mechanisms.liner import stack
from dijkvak.mechanisms.liner.assess import LINER
from dijkvak.mechanisms.liner.fields import STACK
from dijkvak.mechanisms.liner.formulas import MEMO_IS_UNSAFE
from dijkvak.mechanisms.liner.models import MODELS
from dijkvak.mechanisms.liner.placing import LinerInputs
from dijkvak.readers.tables.table import read_table
from dijkvak.subjects.subject import Subject

COLUMNS: tuple[Field, ...] = (STACK.needed(), *stack.FIELDS)


class CaseLoads(Settings):
    """What is left out is as in the lasting situation."""

    vehicle_weight: float | None = pydantic.Field(None, ge=0)
    track_width: float | None = pydantic.Field(None, ge=0)
    drain_water_depth: float | None = pydantic.Field(None, ge=0)
    water_fill_ratio: float | None = pydantic.Field(None, ge=0, le=1)


class LinerSettings(Settings):
    stacks: InputPath | None = None
    columns: dict[str, str] = pydantic.Field(default_factory=dict)
    berm_method: Annotated[Literal["rankine", "memo", "none"], Word] = "rankine"
    temporary: CaseLoads | None = None
    accidental: CaseLoads | None = None


def read_stacks(path: Path, columns: dict[str, str]) -> dict[str, stack.Stack]:
    """By simplified name, each with its layers in the order of the table."""
    sheet = read_table(path, COLUMNS, columns)
    sheet.check_mapping(COLUMNS)
    stacks: dict[str, stack.Stack] = {}
    problems: list[str] = []
    for index, record in enumerate(sheet.records(COLUMNS)):
        name = simplified(record.pop(STACK.name))
        layer = stack.Layer(**record)
        stacks[name] = (*stacks.get(name, ()), layer)
        for column in layer.lacks():
            problem = Text(
                f"{layer.name} needs a {column}. Fill it in, or give the layer another kind.",
                f"{layer.name} heeft een {column} nodig. Vul die in, of geef de laag een andere "
                "kind.",
            )
            problems.append(at(sheet.place(index), problem))
    refuse_many(problems)
    weightless = [name for name, layers in stacks.items() if not any(a.weight() for a in layers)]
    if weightless or not stacks:
        name = ", ".join(weightless)
        raise sheet.error(
            f"stack '{name}' has no layer with weight. Add its cover.",
            f"opbouw '{name}' heeft geen laag met gewicht. Voeg de afdekking toe.",
        )
    return stacks


def _read(
    settings: LinerSettings, trajectories: Sequence[Trajectory], rules: Rules, problems: Problems
) -> dict[str, LinerInputs]:
    if settings.berm_method == "memo":
        problems.warn(at("[liner]", MEMO_IS_UNSAFE))
    cases = {2: settings.temporary, 3: settings.accidental}
    inputs = LinerInputs(
        read_stacks(settings.stacks, settings.columns) if settings.stacks else {},
        settings.berm_method,
        {case: loads.model_dump(exclude_none=True) for case, loads in cases.items() if loads},
        only_trajectory=len(trajectories) == 1,
    )
    return {trajectory.id: inputs for trajectory in trajectories}


SUBJECT = Subject("liner", (LINER,), MODELS, LinerSettings, _read)
