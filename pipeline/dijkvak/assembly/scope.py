"""What a grade rests on, and so why it is partial."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from dijkvak.assembly.boi import DOMINANT, NOT_DOMINANT
from dijkvak.core.arrays import Table
from dijkvak.core.rules import Rules
from dijkvak.core.text import Text, dutch, joined
from dijkvak.core.trajectory import Trajectory
from dijkvak.core.verdict import FAIL, NO_DATA, TAILORED, VERDICTS

SAME_LENGTH = 0.005  # relative; two versions of one line differ less than this
ROUGHLY_WHOLE = 2 / 3  # of a length from the national list, which a whole line can fall short of
REGIONAL_TESTS = ("ht", "stph", "stbi", "stbu")
BEYOND_REGIONAL_TESTS = Text(  # STOWA 2015-15, appendix 6
    "micro-stability, the revetment and the foreland",
    "microstabiliteit, de bekleding en het voorland",
)


def line_shortfall(trajectory: Trajectory) -> str:
    length, whole = trajectory.length, trajectory.whole_length
    is_rounded = trajectory.length_source == "national"
    if not length < whole * (ROUGHLY_WHOLE if is_rounded else 1 - SAME_LENGTH):
        return ""
    return Text(
        f"the line is {length:.0f} m of a trajectory of {whole:.0f} m",
        f"beoordeeld is {length:.0f} m van een dijktraject van {whole:.0f} m",
    )


def section_shortfall(code: str, table: Table) -> str:
    """Say on what length a mechanism has no verdict, or counts without a probability."""
    verdict, category = table["verdict"], table["category"]
    cases = [
        (np.isin(verdict, [NO_DATA, TAILORED]), "has no verdict", "heeft geen oordeel"),
        (
            (category == DOMINANT) & (verdict == FAIL),
            "fails without a probability",
            "voldoet niet en heeft geen faalkans",
        ),
        (
            category == NOT_DOMINANT,
            "passes without a probability and counts as 0",
            "voldoet zonder faalkans en telt als 0",
        ),
    ]
    return joined(
        Text(f"{code} {en} on {length:.0f} m", f"{code.upper()} {nl} over {length:.0f} m")
        for where, en, nl in cases
        if (length := table["length_m"][where].sum())
    )


def grade_shortfall(
    trajectory: Trajectory, sections: Mapping[str, Table], required: Sequence[str]
) -> str:
    """Empty when every required mechanism has a verdict on the whole trajectory."""
    absent = ", ".join(code for code in required if code not in sections)
    return joined(
        [
            line_shortfall(trajectory),
            *(section_shortfall(code, table) for code, table in sections.items()),
            absent and Text(f"not assessed: {absent}", f"niet beoordeeld: {absent.upper()}"),
        ]
    )


def untested(rules: Rules, assessed: Collection[str]) -> str:
    """Return what the rules ask to be tested and the run leaves out; nothing if it has it all."""
    if "assembly" in rules.tables:
        required, beyond = rules.tables["assembly"]["direct_mechanisms"], ""
    else:
        required, beyond = REGIONAL_TESTS, BEYOND_REGIONAL_TESTS
    absent = joined(
        [*(Text(code, code.upper()) for code in required if code not in assessed), beyond], ", "
    )
    return absent and Text(f"not assessed: {absent}", f"niet beoordeeld: {absent.nl}")


def counted_as_zero(sections: Mapping[str, Table]) -> str:
    codes = ", ".join(c for c, table in sections.items() if NOT_DOMINANT in table["category"])
    return codes and Text(
        f"a pass of {codes} counts as 0", f"'voldoet' telt bij {codes.upper()} als faalkans 0"
    )


def grade_in_words(grade: str, interim: str, mechanisms: str, caveats: str, partial: bool) -> Text:
    """Such as 'B (partial: only stph, gekb)'."""
    name = VERDICTS.get(grade, grade)
    if grade in (TAILORED, NO_DATA):
        name = Text("none yet", "nog geen veiligheidsoordeel")
        if interim not in VERDICTS:
            name = Text(
                f"none yet, at best {interim}",
                f"nog geen veiligheidsoordeel; voorlopig categorie {interim} (in het "
                "gunstigste geval)",
            )
    if not partial:
        return Text(f"{name} ({mechanisms})", f"{dutch(name)} ({mechanisms.upper()})")
    scope = joined([Text(f"only {mechanisms}", f"alleen {mechanisms.upper()}"), caveats])
    return Text(f"{name} (partial: {scope})", f"{dutch(name)} (gedeeltelijk: {scope.nl})")
