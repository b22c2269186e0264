"""The one place where verdicts are judged on the readings of what is not known.

A pass must hold on the worst reading of every unknown, and a fail on the best. Any other verdict
becomes `no_data`. The results of a cross-section stay those of the likely reading.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Literal

import numpy as np

from dijkvak.core.arrays import Bools, Ints, Objects, Table, repeated
from dijkvak.core.assumptions import Assumption, Reading
from dijkvak.core.text import Text, joined
from dijkvak.core.trajectory import profile_id
from dijkvak.core.verdict import (
    FAIL,
    LIKELY_FACTOR,
    NO_DATA,
    NOT_APPLICABLE,
    PASS,
    TAILORED,
    listed,
    names_in,
)

End = Literal["worst", "best"]
# Why a reading is tried. One for a `question` decides no verdict, but only what to ask the user.
Aim = Literal["proof", "question", "remedy"]
SOUND = (PASS, NOT_APPLICABLE)
# By the likely verdict: the end at which it is tried, and the verdicts that uphold it there.
PROOFS: dict[str, tuple[End, tuple[str, ...]]] = {
    PASS: ("worst", SOUND),
    NOT_APPLICABLE: ("worst", SOUND),
    TAILORED: ("best", (TAILORED, FAIL)),
    FAIL: ("best", (FAIL,)),
}
LIKELY = {
    PASS: Text("likely to pass", "voldoet waarschijnlijk"),
    NOT_APPLICABLE: Text("likely not to apply", "waarschijnlijk niet van toepassing"),
    TAILORED: Text("likely to need a tailored test", "waarschijnlijk toets op maat"),
    FAIL: Text("likely to fail", "voldoet waarschijnlijk niet"),
}


@dataclass(frozen=True)
class Proof:
    """Tries the verdicts of one mechanism on one site."""

    assumes: Sequence[Assumption]
    # Returns the results of all cross-sections on a reading, of which only those in the mask need
    # to be right. Remedies are only worked out if they are the aim.
    results_on: Callable[[Reading, Bools, Aim], Table]
    remedies: Sequence[str] = ()  # the results of a fail that must hold on the worst reading

    def of(self, likely: Table) -> Table:
        """Return the results of the likely reading, with only the verdicts that are proved."""
        found = {name: column.copy() for name, column in likely.items()}
        found["proved_probability"] = likely["probability"].copy()
        found["proved_factor"] = likely["factor"].copy()
        for end in ("worst", "best"):
            self._prove(end, found, likely["verdict"])
        found["depends_on"] = self._depends_on(found)
        self._strengthen_remedies(found)
        return found

    def verdicts(self, likely: Table, ends: Sequence[End] = ("worst", "best")) -> Objects:
        """Return only the verdicts that are proved, without seeking what the others hang on."""
        verdict = likely["verdict"].copy()
        for end in ends:
            unknowns = self._varying("unknown", end)
            todo = _needs(end, likely["verdict"]) & _rests_on(likely, unknowns)
            upheld = self._upheld(unknowns, end, likely, np.flatnonzero(todo).tolist(), "proof")
            verdict[np.setdiff1d(np.flatnonzero(todo), upheld)] = NO_DATA
        return verdict

    def _varying(self, kind: str, end: End) -> list[Assumption]:
        """Return the assumptions of a kind that have another value to try at this end."""
        of_kind = (one for one in self.assumes if one.kind == kind)
        return [one for one in of_kind if one.between or getattr(one, end) != one.likely]

    def _prove(self, end: End, found: Table, likely: Objects) -> None:
        """Try the verdicts that need this end, and take back those that don't hold there."""
        unknowns = self._varying("unknown", end)
        todo = _needs(end, likely) & _rests_on(found, unknowns)
        for reading in _readings(unknowns, end, found, todo):
            if not todo.any():
                break
            tried = self.results_on(reading, todo, "proof")
            # A worse reading may bring further values into play.
            for row in np.flatnonzero(todo).tolist():
                found["assumed"][row] = listed(
                    names_in(found["assumed"][row], tried["assumed"][row])
                )
            lost = todo & ~_upholds(tried["verdict"], likely)
            todo = todo & ~lost
            _keep_proof(end, found, tried, todo)
            if lost.any():
                for row, deciding in self._deciding(unknowns, end, found, lost).items():
                    take_back(found, row, {one.name: one.question for one in deciding})

    def _deciding(
        self, unknowns: list[Assumption], end: End, found: Table, lost: Bools
    ) -> dict[int, list[Assumption]]:
        """Return for each lost verdict a least set of unknowns that would prove it, if as likely.

        One after the other is let go to its end, the last declared first. It is needed if the
        verdict is lost by that.
        """
        rows = np.flatnonzero(lost).tolist()
        needed = {row: _among(unknowns, found["assumed"][row]) for row in rows}
        let_go: dict[int, tuple[Assumption, ...]] = dict.fromkeys(rows, ())
        for one in reversed(unknowns):
            groups = defaultdict(list)
            for row in rows:
                if one in needed[row] and len(needed[row]) > 1:
                    groups[(*let_go[row], one)].append(row)
            for together, members in groups.items():
                for row in self._upheld(together, end, found, members, "question"):
                    let_go[row] = together
                    needed[row].remove(one)
        return needed

    def _upheld(
        self, varied: Sequence[Assumption], end: End, found: Table, rows: list[int], aim: Aim
    ) -> Ints:
        """Return those of the rows whose likely verdict holds with some assumptions at an end."""
        holds = np.isin(np.arange(len(found["verdict"])), rows)
        for reading in _readings(varied, end, found, holds):
            verdicts = self.results_on(reading, holds, aim)["verdict"]
            holds = holds & _upholds(verdicts, found["likely_verdict"])
        return np.flatnonzero(holds)

    def _depends_on(self, found: Table) -> Objects:
        """Return for each fail the prescribed values whose best value alone would turn it."""
        hopes, turning = self._varying("prescribed", "best"), repeated(None, len(found["verdict"]))

        def passes(varied: list[Assumption], among: Bools, aim: Aim) -> Bools:
            if not (among := among & _rests_on(found, varied)).any():
                return among
            tried = self.results_on({one.key: one.best for one in varied}, among, aim)
            return among & np.isin(tried["likely_verdict"], SOUND)

        fails = found["verdict"] == FAIL
        hopes = [one for one in hopes if (fails & _rests_on(found, [one])).any()]
        may_turn = passes(hopes, fails, "question") if len(hopes) > 2 else fails
        turning[fails] = ""
        for one in hopes:
            for row in np.flatnonzero(passes([one], may_turn, "proof")):
                turning[row] = listed({*names_in(turning[row]), one.name})
        return turning

    def _strengthen_remedies(self, found: Table) -> None:
        """Take the remedies of each fail from the worst reading, so that their pass is proved."""
        unknowns = self._varying("unknown", "worst")
        if (
            self.remedies
            and (fails := (found["verdict"] == FAIL) & _rests_on(found, unknowns)).any()
        ):
            worst = self.results_on({one.key: one.worst for one in unknowns}, fails, "remedy")
            for name in self.remedies:
                found[name] = np.where(fails, worst.get(name, np.nan), found.get(name, np.nan))


def without_unproved(layer: Table, profiles: Table) -> Table:
    """Return a further layer without a pass or fail where a cross-section has a likely one."""
    is_open = (profiles["verdict"] == NO_DATA) & profiles["likely_verdict"].astype(bool)
    if "verdict" not in layer or not is_open.any():
        return layer
    here = np.isin(layer["chainage_m"], profiles["chainage_m"][is_open])
    if "profile_id" in layer:  # its rows have chainages of their own, as trees do
        endings = tuple(profile_id("", place) for place in profiles["chainage_m"][is_open])
        here = np.array(
            [bool(name and name.endswith(endings)) for name in layer["profile_id"]], bool
        )
    here &= np.isin(layer["verdict"], [PASS, FAIL])
    return layer | {"verdict": np.where(here, NO_DATA, layer["verdict"])}


def _needs(end: End, likely: Objects) -> Bools:
    """Return which likely verdicts must hold at this end."""
    return np.array([one in PROOFS and PROOFS[one][0] == end for one in likely], bool)


def _among(assumptions: Sequence[Assumption], assumed: str) -> list[Assumption]:
    """Return the assumptions that a value of the field `assumed` names."""
    names = names_in(assumed)
    return [one for one in assumptions if one.name in names]


def _rests_on(found: Table, assumptions: Sequence[Assumption]) -> Bools:
    """Return which cross-sections rest on any of these assumptions."""
    does = {text: bool(_among(assumptions, text)) for text in set(found["assumed"])}
    return np.array([does[text] for text in found["assumed"]], bool)


def _readings(
    varied: Sequence[Assumption], end: End, found: Table, rows: Bools
) -> Iterator[Reading]:
    """Yield the readings with all of these at one end. Those that go either way give several."""
    if not rows.any():
        return

    def in_use(one: Assumption) -> bool:
        return bool(one.between and _rests_on(found, [one])[rows].any())

    values = (
        dict.fromkeys([getattr(one, end), *(one.between if in_use(one) else ())]) for one in varied
    )
    for combination in product(*values):
        yield {one.key: value for one, value in zip(varied, combination, strict=True)}


def _upholds(tried: Objects, likely: Objects) -> Bools:
    pairs = zip(tried, likely, strict=True)
    return np.array([was in PROOFS and now in PROOFS[was][1] for now, was in pairs], bool)


def _keep_proof(end: End, found: Table, tried: Table, upheld: Bools) -> None:
    """Keep the figures that are least in favour of each verdict that was upheld."""
    higher, lower = (np.fmax, np.fmin) if end == "worst" else (np.fmin, np.fmax)
    for name, further in (("probability", higher), ("factor", lower)):
        proved = found[f"proved_{name}"]
        proved[upheld] = further(proved, tried[name])[upheld]


def take_back(found: Table, row: int, deciding: Mapping[str, str]) -> None:
    """Turn a verdict into a question, given by name the unknowns on which it hangs."""
    questions = joined(deciding.values())
    found["reason"][row] = joined([LIKELY[found["likely_verdict"][row]], questions], ", ")
    found["verdict"][row] = NO_DATA
    found["missing"][row] = listed(deciding)
    for name in ("probability", "proved_probability", "proved_factor"):
        found[name][row] = np.nan
    found["factor"][row] = found[LIKELY_FACTOR][row] if LIKELY_FACTOR in found else np.nan
    for name in {"decided_by", "category"} & found.keys():
        found[name][row] = None
