"""The start values that come with the SOS: permeability and d70 (piping-wbi2017, I.2)."""

from dijkvak.core import soil, sos
from dijkvak.core.errors import at, refuse_many
from dijkvak.core.fields import Field, level_field
from dijkvak.core.text import Text, simplified
from dijkvak.readers.soil.fields import Record, filled, loose_id
from dijkvak.readers.tables.sheet import Sheet

AT_THE_LEVEL = 0.5  # m above and below its level for which a d70 holds (I.2.1)

SEGMENT = Field("WTI-segment", Text("Segment", "Segment"), kind="text", required=True)
SCENARIO = Field("WTI-scenario", Text("Scenario", "Scenario"), kind="text", required=True)
SIZES = [
    Field(f"D70_gem{n}", soil.D70.label, "µm", at_least=10, at_most=20_000) for n in range(1, 7)
]
LEVELS = [level_field(f"d{n}", "Level", "Niveau") for n in range(1, 7)]
GRAIN_FIELDS = (SEGMENT, SCENARIO, *SIZES, *LEVELS)

Grains = list[tuple[float, float]]  # level (m NAP) and d70 (m) in one VNK area


def grain_sizes(sheet: Sheet) -> dict[str, list[Grains]]:
    """Return by loose scenario id the grain sizes of each VNK area that its segment overlaps."""
    sheet.locate([SIZES[0].needed(), LEVELS[0].needed()])
    scenarios: dict[str, list[Grains]] = {}
    problems: list[str] = []
    for index, record in enumerate(sheet.records(GRAIN_FIELDS)):
        grains = []
        for size, level in zip(SIZES, LEVELS, strict=True):
            if record[size.name] is not None and record[level.name] is None:
                lacking = Text(
                    f"{size.name} has no level. Fill in {level.name}.",
                    f"{size.name} heeft geen niveau. Vul {level.name} in.",
                )
                problems.append(at(sheet.place(index), lacking))
            elif record[size.name] is not None:
                grains.append((record[level.name], record[size.name] / 1e6))
        segment, scenario = loose_id(record[SEGMENT.name]), loose_id(record[SCENARIO.name])
        name = scenario if scenario.startswith(f"{segment}_") else f"{segment}_{scenario}"
        scenarios.setdefault(name, []).append(grains)
    refuse_many(problems)
    return scenarios


def d70_at(areas: list[Grains], top: float) -> float | None:
    """Return d70 in m at the top of a sand (8.4.3). Where values disagree, the finest is safe."""
    found = []
    for grains in areas:
        here = [size for level, size in grains if abs(level - top) <= AT_THE_LEVEL]
        above = sorted((level, size) for level, size in grains if level > top)[:1]
        below = sorted((-level, size) for level, size in grains if level < top)[:1]
        found += here or [size for _, size in above + below]
    return min(found, default=None)


def with_permeability(layers: list[Record], bottom: float, table: list[Record]) -> list[Record]:
    """Both from the top down. A layer is split where the table gives its unit a second k."""
    result = []
    layers = [layer | {"bottom_level": None} for layer in layers]
    for layer, base in zip(layers, [*(x["top_level"] for x in layers[1:]), bottom], strict=True):
        top, unit = layer["top_level"], _unit(layer)
        rows = [i for i, row in enumerate(table) if _unit(row) == unit and "permeability" in row]
        if not rows or "permeability" in layer:
            result.append(layer)
            continue
        # A local schematisation shifts the layers, so a unit is found by its nearest top.
        firsts = [i for i in rows if i - 1 not in rows]
        holding = [i for i in firsts if table[i]["top_level"] >= top >= _base(table, rows, i)]
        row = min(holding or firsts, key=lambda i: abs(table[i]["top_level"] - top))
        while row + 1 in rows and table[row + 1]["top_level"] >= top:
            row += 1
        result.append(layer | {"sos_permeability": table[row]["permeability"]})
        while (row := row + 1) in rows and table[row]["top_level"] > base:
            lower = table[row]
            result.append(
                layer | {"top_level": lower["top_level"], "sos_permeability": lower["permeability"]}
            )
    if bottom == soil.DEFAULT_BOTTOM_LEVEL and _unit(table[-1]) == _unit(layers[-1]):
        bottom = min(bottom, *(row.get("bottom_level", bottom) for row in table))
    return [*map(filled, result[:-1]), result[-1] | {"bottom_level": bottom}]


def _base(table: list[Record], rows: list[int], row: int) -> float:
    while row in rows:
        row += 1
    return table[row]["top_level"] if row < len(table) else -float("inf")


def _unit(layer: Record) -> str:
    unit = sos.sos_unit(layer["soil_name"])
    return unit.code if unit else simplified(layer["soil_name"])
