"""The AHN ground model: the newer versions in tiles of a kilometre, the rest from PDOK's WCS."""

import functools
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple, Protocol
from urllib.parse import urlsplit

import numpy as np
import shapely

from dijkvak.core.errors import InputError
from dijkvak.core.text import Text, joined, some
from dijkvak.tools.services.client import (
    Content,
    Refusal,
    Reply,
    ServiceError,
    below,
    failure,
    with_query,
)
from dijkvak.tools.services.grids import Grid, grid_in, is_outside
from dijkvak.tools.services.order import Box, Order, tiles_of
from dijkvak.tools.services.replies import xml_in

TILES_ADDRESS = "https://basisdata.nl/hwh-ahn"
IN_TILES = r"/AHN\d(_KM)?|/AUX"
OWNER = "Actueel Hoogtebestand Nederland"
KILOMETRE = 1000
FIRST_YEAR_OF_AHN6 = 2025
ON_THE_DIKE = 15.0  # m from the line
# Of the corridor and of the dike itself: a version must show this much of what an older one does.
ENOUGH = np.array([0.8, 0.95])


class Tile(NamedTuple):
    version: str  # such as AHN5, or AHN where the service does not say
    address: str
    grid: Grid


def licence_of(version: str) -> str:
    return "CC0" if version in ("AHN2", "AHN3", "AHN4") else "CC BY 4.0"


def coverage_url(address: str, coverage: str, box: Box) -> str:
    query = [
        ("SERVICE", "WCS"),
        ("VERSION", "2.0.1"),
        ("REQUEST", "GetCoverage"),
        ("COVERAGEID", coverage),
        ("FORMAT", "image/tiff"),
        ("SUBSET", f"x({box.left},{box.right})"),
        ("SUBSET", f"y({box.bottom},{box.top})"),
    ]
    return with_query(address, query)


class Service(Protocol):
    def tiles(self, box: Box) -> Iterator[Tile]: ...


def fetch(wcs: str | None, tiles: str | None, order: Order) -> None:
    """Write each tile of the corridor from the newest version that covers it.

    A tile is of one version throughout, or a new ditch would be filled with the old ground.
    """
    services: list[Service] = [
        kind(url, order) for kind, url in ((_Tiles, tiles), (_Wcs, wcs)) if url
    ]
    corridor, dike = order.corridor, order.lines.buffer(ON_THE_DIKE)
    boxes = sorted(tiles_of(corridor), key=lambda box: _kilometre_of(box))
    files: dict[tuple[str, str], list[str]] = defaultdict(list)
    failures: dict[Service, InputError] = {}
    poor = []
    for box in order.each(boxes):
        areas = [area.intersection(box.shape) for area in (corridor, dike)]
        tile = _newest(_candidates(services, box, failures), areas)
        if failures and not tile:
            raise ServiceError(*(one for error in failures.values() for one in error.problems))
        if tile:
            name = f"{tile.version.lower()}_{box.left}_{box.bottom}.tif"
            files[tile.version, tile.address].append(order.write(tile.grid.as_geotiff(), name))
        if not areas[1].is_empty and (not tile or tile.grid.share_of(areas[1]) < 0.5):
            poor.append(f"({box.left}, {box.bottom})")
    if not files:
        raise failure(wcs or tiles or "", NOTHING_HERE)
    for (version, address), written in sorted(files.items(), reverse=True):
        order.credit(version, OWNER, licence_of(version), address, written)
    order.findings += [joined([ONE_FAILED, *error.problems], " ") for error in failures.values()]
    order.findings += [MOSTLY_VOID.filled(places=some(poor))] * bool(poor)
    if len(versions := sorted({version for version, _ in files})) > 1:
        order.findings.append(MIXED.filled(versions=", ".join(versions)))


NOTHING_HERE = Text("it has no terrain along this line", "langs deze lijn zijn er geen hoogtes")
ONE_FAILED = Text(
    "One source of AHN failed, so the terrain may not be the newest or the most complete.",
    "Eén bron van het AHN gaf een storing, dus mogelijk is er een nieuwer of vollediger terrein.",
)
MOSTLY_VOID = Text(
    "AHN has no level for most of the dike in the tiles at {places}.",
    "Het AHN mist de hoogte van het grootste deel van de dijk in de tegels op {places}.",
)
MIXED = Text(
    "The terrain is partly of each of {versions}, which were flown in different years. The name "
    "of each tile tells its version.",
    "Het terrein komt uit {versions}, die in verschillende jaren zijn ingewonnen. De naam van "
    "elke tegel geeft de versie.",
)


def _candidates(
    services: Sequence[Service], box: Box, failures: dict[Service, InputError]
) -> Iterator[Tile]:
    """Yield a tile in each version, the newest first. A service that fails is not asked again."""
    for service in services:
        try:
            if service not in failures:
                yield from (tile for tile in service.tiles(box) if not tile.grid.is_void)
        except ServiceError as error:
            failures[service] = error


def _newest(candidates: Iterator[Tile], areas: list[shapely.Geometry]) -> Tile | None:
    """Water and houses are voids in every version, so many voids call for a comparison."""
    seen, best = [], np.zeros(len(areas))
    for tile in candidates:
        shares = np.array([tile.grid.share_of(area) for area in areas])
        seen.append((tile, shares))
        best = np.maximum(best, shares)
        if (shares >= ENOUGH).all():
            break
    good = (tile for tile, shares in seen if (shares >= ENOUGH * best).all())
    return next(good, max(seen, key=lambda pair: pair[1].sum())[0]) if seen else None


def _kilometre_of(box: Box) -> Box:
    x, y = box.left // KILOMETRE * KILOMETRE, box.bottom // KILOMETRE * KILOMETRE
    return Box(x, y, x + KILOMETRE, y + KILOMETRE)


class _Wcs:
    """Serves whichever version PDOK calls current."""

    def __init__(self, address: str, order: Order) -> None:
        self._address, self._client = address, order.client()

    @functools.cached_property
    def _version(self) -> str:
        """It is asked at each start, so that a download is never resumed across a change."""
        query = [("SERVICE", "WCS"), ("VERSION", "2.0.1"), ("REQUEST", "GetCapabilities")]
        with suppress(ServiceError):  # the terrain may still come
            root = self._client.get(with_query(self._address, query), xml_in, keep=False)
            words = " ".join(one.text or "" for one in root.iterfind(".//{*}Abstract"))
            for pattern in (r"huidige AHN is versie\s*(\d)", r"versie\s*(\d)", r"AHN\s?(\d)"):
                if found := re.search(pattern, words, re.IGNORECASE):
                    return f"AHN{int(found[1])}"
        return "AHN"

    def tiles(self, box: Box) -> Iterator[Tile]:
        url, read = coverage_url(self._address, "dtm_05m", box), functools.partial(grid_in, box=box)
        if grid := self._client.find(url, read, is_outside, edition=self._version):
            yield Tile(self._version, self._address, grid)


class _Tiles:
    """Serves AHN6 and AHN5 as plain files."""

    def __init__(self, address: str, order: Order) -> None:
        self._address, self._order, self._client = address, order, order.client()
        self._grid = functools.lru_cache(maxsize=4)(self._fetched)

    def tiles(self, box: Box) -> Iterator[Tile]:
        square = _kilometre_of(box)
        place = f"M_{square.left:06d}_{square.bottom:06d}.TIF"
        paths = [f"AHN6/02a_DTM_50cm/AHN6_{year}_{place}" for year in self._years(square)]
        for path in (*paths, f"AHN5_KM/02a_DTM_50cm/AHN5_{place}"):
            if grid := self._grid(path, square):
                yield Tile(path[:4], self._address, grid.within(box))

    def _fetched(self, path: str, square: Box) -> Grid | None:
        return self._file(path, functools.partial(grid_in, box=square))

    def _file(self, path: str, read: Callable[[bytes], Content]) -> Content | None:
        """Return what a file holds, or None. A bare host may have it in the usual folder."""
        is_bare = not urlsplit(self._address).path.strip("/")
        for folder in ("", "hwh-ahn/") if is_bare else ("",):
            url = below(self._address, folder + path, IN_TILES)
            if (found := self._client.find(url, read, _is_absent)) is not None:
                return found
        return None

    def _years(self, square: Box) -> list[int]:
        """Return the years in which AHN6 may have flown a place: without an index, all so far."""
        if self._index is None:
            return list(range(self._order.moment.year, FIRST_YEAR_OF_AHN6 - 1, -1))
        inside = square.shape.buffer(-1)
        return sorted({year for sheet, year in self._index if sheet.intersects(inside)})[::-1]

    @functools.cached_property
    def _index(self) -> list[tuple[shapely.Geometry, int]] | None:
        bounds = self._order.corridor.buffer(KILOMETRE).bounds
        with suppress(ServiceError):
            return self._file("AUX/bladwijzer_AHN6.gpkg", lambda data: _sheets_in(data, bounds))
        return None


def _is_absent(reply: Reply) -> bool:
    return reply.status in (403, 404)  # the object store forbids what it does not have


def _sheets_in(data: bytes, bounds: tuple[float, ...]) -> list[tuple[shapely.Geometry, int]]:
    """Return the outline and the year of each sheet of AHN6 near a place."""
    import fiona

    if not data.startswith(b"SQLite format 3"):
        raise Refusal("no GeoPackage")
    try:
        with (
            fiona.MemoryFile(data, ext="gpkg") as memory,
            memory.open(layer="bladindeling", enabled_drivers=["GPKG"]) as layer,
        ):
            return [
                (shapely.geometry.shape(sheet.geometry), int(year[0]))
                for sheet in layer.filter(bbox=bounds)
                if (year := re.search(r"20\d\d", str(sheet.properties["jaar"])))
            ]
    except Exception as error:  # GDAL's errors have no base class in common
        raise ValueError(error) from None
