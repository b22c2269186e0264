"""The outlines of water and buildings in the large-scale topography (BGT)."""

import re
from collections.abc import Iterator
from datetime import datetime
from functools import partial

from dijkvak.core.text import Text
from dijkvak.tools.services.client import Client, Refusal, Reply, below, followed, with_query
from dijkvak.tools.services.order import Box, Order, tiles_of
from dijkvak.tools.services.replies import Feature, as_geojson, collection_in, shape_of

ADDRESS = "https://api.pdok.nl/lv/bgt/ogc/v1"
WATER, BUILDINGS = "waterdeel", "pand"
RD = "http://www.opengis.net/def/crs/EPSG/0/28992"
KEPT = ("lokaal_id", "type", "plus_type")
TOO_SLOW = re.compile(rb'(?i)"detail"\s*:\s*"[^"]*(too long|timeout|timed out)')
SMALLEST_BOX = 40  # m; a query that is too slow for this will not gain by halving
MOST_PAGES = 1000


def fetch(address: str, collection: str, order: Order) -> None:
    """Write the objects of a collection that exist now, at ground level."""
    items = below(address, f"collections/{collection}/items", "/collections|/api$|/conformance")
    client, found = order.client(), dict[str, Feature]()
    for box in order.each(tiles_of(order.corridor)):
        for feature in _in_box(client, items, box, order.moment):
            name = str(feature["properties"].get("lokaal_id") or feature.get("id") or feature)
            found[name] = max(found.get(name, feature), feature, key=_registered)
    features = [
        one | {"properties": {k: v for k, v in one["properties"].items() if k in KEPT}}
        for _, one in sorted(found.items())
    ]
    file = order.write(as_geojson(features))
    order.credit(f"BGT, {collection}", "Kadaster, PDOK", "CC0", items, [file])


def _registered(feature: Feature) -> str:
    return str(feature["properties"].get("tijdstip_registratie") or "")


def _in_box(client: Client, items: str, box: Box, moment: datetime) -> Iterator[Feature]:
    query = [
        ("f", "json"),
        ("limit", 1000),
        ("bbox", ",".join(map(str, box))),
        ("datetime", f"{moment:%Y-%m-%dT%H:%M:%SZ}"),
        ("bbox-crs", RD),
        ("crs", RD),
    ]
    pages = [with_query(items, query, without=("cursor",))]
    for url in pages:
        read = partial(_page_in, pages=pages, moment=moment)
        page = client.find(url, read, partial(_is_too_slow, box=box))
        if page is None:
            for half in box.halves():
                yield from _in_box(client, items, half, moment)
            return
        yield from page[0]
        pages += page[1]


def _is_too_slow(reply: Reply, box: Box) -> bool:
    return bool(TOO_SLOW.search(reply.data[:1000])) and box.longest_side > SMALLEST_BOX


def _page_in(data: bytes, pages: list[str], moment: datetime) -> tuple[list[Feature], list[str]]:
    """Return the features of the last of some pages that count, and the next page if any."""
    document = collection_in(data)
    if document.get("numberReturned", len(document["features"])) != len(document["features"]):
        raise ValueError("some features have not come")
    links = [link["href"] for link in document.get("links") or () if link.get("rel") == "next"]
    following = [followed(pages[-1], link) for link in links[:1]]
    if set(following) & set(pages) or len(pages) > MOST_PAGES:
        raise Refusal(Text("its pages have no end", "aan de pagina's komt geen einde"))
    features = [one for one in document["features"] if _counts(one, moment)]
    for feature in features:
        shape_of(feature)
    return features, following


def _counts(feature: Feature, moment: datetime) -> bool:
    """Return whether a feature is no earlier version, and neither a culvert nor on a bridge."""
    values = feature["properties"]
    end = str(values.get("termination_date") or "9999")[:10]
    is_past = values.get("eind_registratie") or end <= moment.date().isoformat()
    return not is_past and float(values.get("relatieve_hoogteligging") or 0) == 0
