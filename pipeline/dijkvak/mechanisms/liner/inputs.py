"""The table `[liner]` of the project file, and where along a trajectory a liner lies."""

from collections.abc import Mapping
from dataclasses import dataclass

from dijkvak.core.errors import at
from dijkvak.core.inputs import Along, Group, Prepared, Record, Setting, TableFile
from dijkvak.core.text import Text
from dijkvak.mechanisms.liner import fields as f
from dijkvak.mechanisms.liner.stack import COLUMNS, Stack, stacks_in

MEMO_IS_UNSAFE = Text(
    "berm_method memo overrates the berm many times; use it only to reproduce a report",
    "de rekenmethode uit het memo (berm_method) overschat de steun van de berm vele malen; "
    "gebruik die alleen om een rapport na te rekenen",
)

STACKS = TableFile(
    "liner.stacks",
    Text("Layers of the liner systems", "Lagen van de afdichtingsconstructies"),
    COLUMNS,
    columns_key="columns",
)
BERM_METHOD = Setting.under("liner", f.BERM_METHOD)
# Unlike the attribute, the track width of a load case has no upper limit.
CASE_LOADS = (
    f.VEHICLE_WEIGHT,
    f.TRACK_WIDTH.but(at_most=float("inf")),
    f.DRAIN_WATER_DEPTH,
    f.WATER_FILL_RATIO,
)
LOADS_BY_CASE = {
    2: Group("liner.temporary", Text("Temporary loads", "Tijdelijke belastingen"), CASE_LOADS),
    3: Group("liner.accidental", Text("Accidental loads", "Bijzondere belastingen"), CASE_LOADS),
}


@dataclass(frozen=True)
class Liners:
    """What the project says of the liners of one trajectory."""

    stacks: Mapping[str, Stack]  # by simplified name
    berm_method: str
    loads: Mapping[int, Record]  # by load case, those that differ from the lasting situation
    is_unplaced: bool  # `[liner]` describes a liner, but nothing says where it lies
    signs: tuple[str, ...]  # the attributes that show a liner wherever they have a value


def liners_along(along: Along) -> Liners:
    """Return the liners of a trajectory, with the attributes that show where they lie.

    A liner that is only partly described must not be passed over. So until a stack or a cover says
    where liners lie, any of their properties or loads shows one. After that only a property that
    holds on part of the trajectory does, since one that holds everywhere is a mere default.
    """
    table, berm_method = along.given(STACKS), along.given(BERM_METHOD)
    if berm_method == "memo":
        along.warnings.append(at("[liner]", MEMO_IS_UNSAFE))
    stacks = {} if table is None else stacks_in(table)
    stated = {case: along.given(group) for case, group in LOADS_BY_CASE.items()}
    loads = {case: values for case, values in stated.items() if values is not None}

    values = {name: steps.values.tolist() for name, steps in along.attributes.items()}
    placing = [f.STACK] if stacks else [f.STACK, f.prefixed(f.COVER_THICKNESS)]
    # Of several trajectories, one may well have no liner although the attribute exists.
    is_placed = any(
        not along.is_only_trajectory or any(value is not None for value in values[one.name])
        for one in placing
        if one.name in values
    )
    if is_placed:
        signs = [one.name for one in f.OF_THE_LINER if None in values.get(one.name, ())]
    else:
        signs = [one.name for one in (*f.OF_THE_LINER, *f.OF_THE_LOAD)]
    is_described = bool(stacks or loads) or berm_method != f.BERM_METHOD.default
    return Liners(stacks, berm_method, loads, is_described and not is_placed, tuple(signs))


LINERS = Prepared(
    "liner.liners", (STACKS, BERM_METHOD, *LOADS_BY_CASE.values(), *f.ATTRIBUTES), liners_along
)
