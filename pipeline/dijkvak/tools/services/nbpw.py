"""The national file of primary defences (NBPW): the line and the norms of each trajectory."""

import re
from collections.abc import Iterable
from difflib import SequenceMatcher

from dijkvak.core.errors import refusal
from dijkvak.core.text import Text, simplified
from dijkvak.tools.services.client import Refusal, stated_in, with_query
from dijkvak.tools.services.order import Order
from dijkvak.tools.services.replies import Feature, as_geojson, collection_in, shape_of

ADDRESS = "https://geo.rijkswaterstaat.nl/services/ogc/wvp/nbpw/wfs"
LAYER = "nbpw_dijktrajecten_formeel"  # those "in procedure" stand beside it, and do not count
SUGGESTED = 5


def fetch(address: str, trajectory_id: str, order: Order) -> None:
    """Write the line of one trajectory. All are asked for, so that near ones can be suggested."""
    stated = stated_in(address, "typenames", "typename") or ""
    workspace = "wvp" if "/wvp/wvp/" in address else "nbpw"
    query = [
        ("service", "WFS"),
        ("version", "2.0.0"),
        ("request", "GetFeature"),
        ("typeNames", stated if stated.endswith(LAYER) else f"{workspace}:{LAYER}"),
        ("outputFormat", "application/json"),
        ("srsName", "EPSG:28992"),
    ]
    url = with_query(address, query, without=("typename", "cql_filter", "count", "maxfeatures"))
    wanted = spelt_out(trajectory_id)
    known, found = order.client().get(url, lambda data: _trajectories_in(data, wanted))
    if not found:
        near = ", ".join(nearest(wanted, known))
        raise refusal(
            f"The national file has no trajectory {trajectory_id}. The nearest numbers are {near}.",
            f"Het nationale bestand kent geen traject {trajectory_id}. De dichtstbijzijnde nummers "
            f"zijn {near}.",
        )
    file = order.write(as_geojson(found))
    order.credit("NBPW", "Informatiehuis Water", "Public Domain", address, [file])


def spelt_out(trajectory_id: str) -> str:
    """Return a number as the national file writes it. Word turns its hyphen into a dash."""
    return re.sub(r"\s*[-\u2010-\u2015\u2212]\s*", "-", trajectory_id.strip().lower())


def _trajectories_in(data: bytes, wanted: str) -> tuple[list[str], list[Feature]]:
    """Return every number, and the features of the wanted one."""
    document = collection_in(data)
    features, total = document["features"], document.get("totalFeatures")
    if not features or (isinstance(total, int) and total != len(features)):
        problem = Text(
            "{count} of {total} trajectories came", "{count} van {total} trajecten ontvangen"
        )
        raise Refusal(problem.filled(count=len(features), total=total or 0))
    names = [str(feature["properties"]["TRAJECT_ID"]) for feature in features]
    found = [one for one, name in zip(features, names, strict=True) if spelt_out(name) == wanted]
    for feature in found:
        shape_of(feature)
    return [name for name in names if name.isprintable()], found


def nearest(wanted: str, known: Iterable[str]) -> list[str]:
    """Return the numbers that were most likely meant: those of the same dike ring go first.

    >>> nearest("16-9", ["6-9", "16-1", "16-5", "61-1", "17-1", "15-3", "90-1"])
    ['16-5', '16-1', '6-9', '15-3', '17-1']
    """

    def distance(name: str) -> tuple[bool, float, float, str]:
        ours, theirs = ([*map(int, re.findall(r"\d{1,6}", one)), 0, 0] for one in (wanted, name))
        likeness = SequenceMatcher(None, simplified(wanted), simplified(name)).ratio()
        if likeness == 1 or ours[0] == theirs[0]:
            return False, abs(ours[1] - theirs[1]) * (likeness < 1), -likeness, name
        return True, -likeness, abs(ours[0] - theirs[0]), name

    return sorted(set(known), key=distance)[:SUGGESTED]
