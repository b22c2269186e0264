"""The CPTs and borings in the national register of the subsoil (BRO)."""

import math
import re
from collections.abc import Iterator
from functools import partial
from xml.etree.ElementTree import Element

import shapely

from dijkvak.core.text import Text, some
from dijkvak.readers.maps.crs import in_rd, to_rd
from dijkvak.tools.services.client import Client, Refusal, Reply, below, with_query, words_in
from dijkvak.tools.services.order import Box, Order, tiles_of
from dijkvak.tools.services.replies import text_in, xml_in

ADDRESS = "https://publiek.broservices.nl/sr/"
CPTS, GEOTECHNICAL, GEOLOGICAL = "cpt/v1", "bhrgt/v2", "bhrg/v3"
IN_SERVICE = r"/(cpt|bhrgt|bhrg)/v\d+"
INTERVAL = 0.4  # s; the register allows three requests a second
ETRS89 = "EPSG:4258"
SMALLEST_BOX = 10  # m
ID = re.compile(r"[A-Za-z]{3}[A-Za-z0-9_-]{2,40}")  # it becomes the name of a file, unlike COM1
NO_ID = Text(
    "The BRO listed objects whose names are no BRO ids, and these are left out: {names}.",
    "De BRO noemde objecten waarvan de naam geen BRO-ID is; die zijn weggelaten: {names}.",
)

Listed = tuple[str, shapely.Point | None]  # an id, and a point in RD if the place is known


def fetch(address: str, kind: str, order: Order) -> None:
    """Write each object of one kind in the corridor, as the register sends it."""
    client, corridor, names = order.client(INTERVAL), order.corridor, set[str]()

    def url(path: str) -> str:
        return with_query(below(address, f"{kind}/{path}", IN_SERVICE), ())

    for box in order.each(tiles_of(corridor), end=0.4):
        listed = _in_box(client, url("characteristics/searches"), box)
        names |= {name for name, place in listed if place is None or corridor.intersects(place)}
    files = []
    for name in order.each(sorted(filter(ID.fullmatch, names)), start=0.4):
        if data := client.get(url(f"objects/{name}"), _object_in):
            files.append(order.write(data, f"{name}.xml"))
    if odd := some(repr(name[:40]) for name in sorted(names) if not ID.fullmatch(name)):
        order.findings.append(NO_ID.filled(names=odd))
    title = f"BRO, {kind.partition('/')[0].upper()}"
    order.credit(title, "Basisregistratie Ondergrond", "CC0", url(""), files)


def _in_box(client: Client, url: str, box: Box) -> Iterator[Listed]:
    """Yield the objects in a box. The register has no pages, so a box with too many is halved."""
    x, y = shapely.get_coordinates(box.shape).T
    lon, lat = to_rd(ETRS89).transform(x, y, direction="INVERSE")
    area = {
        name: {"lat": outward(end(lat) * 1e6) / 1e6, "lon": outward(end(lon) * 1e6) / 1e6}
        for name, end, outward in (
            ("lowerCorner", min, math.floor),
            ("upperCorner", max, math.ceil),
        )
    }
    body = {"area": {"boundingBox": area}}
    listed = client.find(url, _listed_in, partial(_is_too_many, box=box), body)
    if listed is None:
        for half in box.halves():
            yield from _in_box(client, url, half)
    yield from listed or ()


def _is_too_many(reply: Reply, box: Box) -> bool:
    is_refused = re.search(rb"(?s)rejection.*groter\s+dan\s+[12]\.?000\b", reply.data[:5000])
    return bool(is_refused) and box.longest_side > SMALLEST_BOX


def _documents_in(data: bytes) -> list[Element]:
    root = xml_in(data)
    if text_in(root, "responseType") != "dispatch":
        raise Refusal(words_in(data))
    documents = root.findall(".//{*}dispatchDocument")
    if int(text_in(root, "numberOfDocuments") or 0) > len(documents):
        raise ValueError("some documents have not come")
    return documents


def _is_withdrawn(document: Element) -> bool:
    return document.find("{*}BRO_DO") is not None or text_in(document, "deregistered") == "ja"


def _listed_in(data: bytes) -> list[Listed]:
    documents = (one for one in _documents_in(data) if len(one) and not _is_withdrawn(one))
    return [(text_in(one, "broId"), _place_of(one)) for one in documents]


def _place_of(document: Element) -> shapely.Point | None:
    xy = [*map(float, text_in(document, "deliveredLocation", "pos").split())]
    if len(xy) == 2 and in_rd(xy):
        return shapely.Point(xy)
    if len(degrees := text_in(document, "standardizedLocation", "pos").split()) == 2:
        lat, lon = map(float, degrees)
        return shapely.Point(to_rd(ETRS89).transform(lon, lat))
    return None


def _object_in(data: bytes) -> bytes:
    """Return the reply itself, or nothing for an object that has been withdrawn meanwhile."""
    return b"" if _is_withdrawn(_documents_in(data)[0]) else data
