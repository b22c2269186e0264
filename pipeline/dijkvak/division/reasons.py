"""Says what changes in the field or in the data where a verdict changes."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dijkvak.core import outputs
from dijkvak.core import quantities as q
from dijkvak.core.arrays import Ints, Table
from dijkvak.core.mechanism import Divider, Mechanism, Zone
from dijkvak.core.text import Text, dutch, figure, joined
from dijkvak.core.verdict import NO_DATA, names_in
from dijkvak.division.breaks import change
from dijkvak.division.description import FEATURES, MEASURES
from dijkvak.division.segmentation import LEAST_JUMP, quantile

TOO_LONG = Text("maximum length reached", "maximale vaklengte bereikt")
FAINTEST = 0.05  # of a clear change; a smaller one explains nothing
ASIDE = 0.5  # the weight of a measure on which the mechanism does not divide by itself
# By a name in `missing`, the words for where it begins to be missed, and for where that ends.
DOUBTS = {
    "terrain": (
        Text("void in the terrain begins", "vanaf hier ontbreken hoogtegegevens"),
        Text("void in the terrain ends", "vanaf hier zijn de hoogtegegevens weer volledig"),
    ),
    "dike_geometry": (
        Text("toe or crest becomes doubtful", "vanaf hier is de ligging van teen of kruin onzeker"),
        Text("toe and crest are clear again", "vanaf hier zijn teen en kruin weer duidelijk"),
    ),
}

SLOPES = Divider(q.OUTER_SLOPE, 0.5), Divider(q.INNER_SLOPE, 0.5)
SEEN_IN: dict[Zone, tuple[str, ...]] = {
    "outer_slope": ("has_outer_berm", q.OUTER_SLOPE.name, outputs.FORELAND_LEVEL.name),
    "crest": (q.CREST_LEVEL.name, q.CREST_WIDTH.name),
    "inner_slope": ("has_inner_berm", q.INNER_SLOPE.name),
    "inner_toe": (
        "has_ditch",
        outputs.BASE_WIDTH.name,
        outputs.DITCH_DISTANCE.name,
        outputs.HINTERLAND_LEVEL.name,
    ),
    "hinterland": (),
}


def changed(divider: Divider, before: float, after: float) -> Text:
    """With as many decimals as show a clear change."""
    decimals = max(int(np.ceil(-np.log10(min(divider.step, abs(after - before)) / 2.5))), 0)
    old, new = (figure(round(value, decimals) + 0, f".{decimals}f") for value in (before, after))
    return change(divider.field.label, old, new, divider.field.unit)


@dataclass(frozen=True)
class Sides:
    """The cross-sections just before and just after a change of one mechanism's verdict."""

    mechanism: Mechanism
    results: Table
    description: Table  # with the same rows
    before: Ints
    after: Ints
    gets_worse: bool

    def clear_change(self) -> str:
        """Return what anyone would notice here, or an empty text."""
        for name in ("has_terrain", "has_dike"):
            if event := self._event(name):
                return event
        for name, words in DOUBTS.items():
            if name in self._newly_missed(is_after := self.gets_worse):
                return words[not is_after]
        events = (self._event(name) for name in FEATURES if name in self._seen)
        return joined([self._largest(LEAST_JUMP), *events])

    def any_change(self) -> str:
        """Return the input that ends, else the largest change however small, else the verdict's."""
        for is_after in (True, False):
            if self._newly_missed(is_after) and not self._nearest(is_after, "likely_verdict"):
                return self._reason_of(is_after)
        return self._largest(FAINTEST) or self._reason_of(self.gets_worse)

    def _nearest(self, is_after: bool, name: str) -> str:
        return self.results[name][self.after[0] if is_after else self.before[-1]]

    def _newly_missed(self, is_after: bool) -> set[str]:
        """Return the inputs that leave one side grey, and that the other side does not miss."""
        own, other = (names_in(self._nearest(side, "missing")) for side in (is_after, not is_after))
        return own - other if self._nearest(is_after, "verdict") == NO_DATA else set()

    @property
    def _seen(self) -> set[str]:
        return {name for zone in self.mechanism.zones for name in SEEN_IN[zone]}

    def _typical(self, table: Table, name: str) -> list[float]:
        sides = (table[name][rows].astype(float)[:, None] for rows in (self.before, self.after))
        return [quantile(values, np.ones(len(values)), 0.5)[0] for values in sides]

    def _event(self, name: str) -> str:
        before, after = self._typical(self.description, name)
        return FEATURES[name][int(after < before)] if abs(after - before) > 0.5 else ""

    def _measures(self) -> Iterator[tuple[Divider, Table, float]]:
        for one in self.mechanism.dividers:
            if one.is_cause and one.field.name in self.results:
                yield one, self.results, 1.0
        for one in (*MEASURES, *SLOPES):
            if one.field.name in self._seen:
                yield one, self.description, ASIDE

    def _largest(self, least: float) -> str:
        found = ""
        for one, table, weight in self._measures():
            before, after = self._typical(table, one.field.name)
            if (jump := weight * abs(after - before) / one.step) > least:
                least, found = jump, changed(one, before, after)
        return found

    def _reason_of(self, is_after: bool) -> Text:
        reason = self._nearest(is_after, "reason")
        place = Text("from here", "vanaf hier") if is_after else Text("up to here", "tot hier")
        return Text(f"{place}: {reason}", f"{place.nl}: {dutch(reason)}")
