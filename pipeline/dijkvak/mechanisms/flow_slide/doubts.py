"""What the soundings leave open, so that a cross-section can neither pass nor be exempt."""

from collections.abc import Iterator, Sequence

from dijkvak.core.text import Text
from dijkvak.mechanisms.flow_slide.profile import JoinedProfile

SHORTEST_VIEW = 100.0  # m from the toe; less than this without a channel proves nothing

NO_BATHYMETRY = Text("no bathymetry", "peiling van de waterbodem ontbreekt")
STOPS_SHORT = Text(
    "the soundings end before the channel's bottom", "de peiling eindigt vóór de geulbodem"
)
GAP = Text(
    "a gap in terrain and soundings may hide a bank",
    "waar hoogtegegevens en peiling ontbreken, kan een oever liggen",
)
TERRACE = Text(
    "the soundings end in open water near the dike, so the channel's bottom may lie beyond them",
    "de peiling eindigt dicht bij de dijk in open water; verderop kan de geul dieper zijn",
)


def doubts(profile: JoinedProfile | None, signal_distances: Sequence[float]) -> Iterator[Text]:
    """Yield each way in which a profile may hide a bank.

    `signal_distances` are those of the banks that it does show, in m. A gap is harmless if a bank
    as deep as these would be harmless there.
    """
    if profile is None:
        yield NO_BATHYMETRY
    elif not signal_distances:
        length = len(profile.z)
        if length < max(profile.outside - 2, SHORTEST_VIEW) or not profile.reaches_bottom:
            yield STOPS_SHORT
        if any(start < length for start, _ in profile.gaps):
            yield GAP
    else:
        if not profile.reaches_bottom:
            yield STOPS_SHORT
        if profile.opens_near_dike(max(signal_distances)):
            yield TERRACE
        if profile.first_gap() <= max(signal_distances) or profile.unsounded_water:
            yield GAP
