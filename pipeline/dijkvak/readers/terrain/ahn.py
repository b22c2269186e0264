"""Downloads the AHN ground model along the dike from a web coverage service."""

import math
import re
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import shapely
from pydantic import Field

from dijkvak.core.errors import refusal
from dijkvak.core.settings import Settings
from dijkvak.core.trajectory import Line

TILE = 500  # m; half of what the service allows, which follows a corridor more closely
MARGIN = 10.0  # m beyond the ends of the cross-sections
LARGEST_ANSWER = 50_000_000  # bytes; a tile is 4 MB unpacked
FIRST_PAUSE = 1.0  # s before a new try; it doubles each time
TIFF_MARKS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")


class AhnSettings(Settings):
    url: str = Field("https://service.pdok.nl/rws/ahn/wcs/v1_0", pattern="^https?://")
    coverage: str = "dtm_05m"
    timeout: float = Field(60.0, gt=0, le=3600)
    retries: int = Field(3, ge=0, le=10)


def corridor_tiles(lines: Sequence[Line], half_width: float) -> list[tuple[int, int]]:
    """The south-west corners of the tiles that the corridor touches."""
    corners = set()
    for part in (part for line in lines for part in line.parts):
        corridor = shapely.linestrings(part).buffer(half_width + MARGIN)
        shapely.prepare(corridor)
        left, bottom, right, top = (math.floor(bound / TILE) * TILE for bound in corridor.bounds)
        grid = ((x, y) for x in range(left, right + 1, TILE) for y in range(bottom, top + 1, TILE))
        corners |= {
            (x, y) for x, y in grid if corridor.intersects(shapely.box(x, y, x + TILE, y + TILE))
        }
    return sorted(corners)


def tile_path(folder: Path, corner: tuple[int, int], settings: AhnSettings) -> Path:
    return folder / f"{re.sub(r'[^A-Za-z0-9_]', '', settings.coverage)}_{corner[0]}_{corner[1]}.tif"


def fetch_tile(
    corner: tuple[int, int], settings: AhnSettings, between_tries: Callable[[], None]
) -> bytes:
    """A GeoTIFF that decodes whole and covers the tile."""
    from http.client import HTTPException

    for attempt in range(settings.retries + 1):
        try:
            return _checked(_request(corner, settings), corner)
        except (OSError, HTTPException, ValueError) as error:
            cause = str(error)
        if attempt < settings.retries:
            time.sleep(FIRST_PAUSE * 2**attempt)
            between_tries()
    raise refusal(
        f"{settings.url} gave no tile at {corner}: {cause}. Check the connection, any proxy "
        "and the service's address; the next run resumes here.",
        f"{settings.url} gaf geen tegel op {corner}: {cause}. Controleer de verbinding, een "
        "eventuele proxy en het adres van de dienst; een nieuwe poging gaat hier verder.",
    )


def _request(corner: tuple[int, int], settings: AhnSettings) -> bytes:
    from urllib.error import HTTPError
    from urllib.parse import quote
    from urllib.request import urlopen

    x, y = corner
    query = (
        f"SERVICE=WCS&REQUEST=GetCoverage&VERSION=2.0.1&COVERAGEID={quote(settings.coverage)}"
        f"&FORMAT=image/tiff&SUBSET=x({x},{x + TILE})&SUBSET=y({y},{y + TILE})"
    )
    deadline, data = time.monotonic() + settings.timeout, bytearray()
    try:
        with urlopen(
            settings.url + "?&"["?" in settings.url] + query, timeout=settings.timeout
        ) as answer:
            while block := answer.read1(2**16):
                data += block
                if time.monotonic() > deadline or len(data) > LARGEST_ANSWER:
                    raise ValueError("the answer is too slow or too large")
    except HTTPError as error:
        raise ValueError(
            f"HTTP {error.code} {_service_message(error.read(10_000))}".strip()
        ) from None
    return bytes(data)


def _checked(data: bytes, corner: tuple[int, int]) -> bytes:
    import rasterio

    if not data.startswith(TIFF_MARKS):
        raise ValueError(_service_message(data[:10_000]) or "the answer is no TIFF")
    try:
        with rasterio.MemoryFile(data) as memory, memory.open() as file:
            if (
                math.dist(file.bounds, (*corner, corner[0] + TILE, corner[1] + TILE)) > 2
                or file.width > 10 * TILE
            ):
                raise ValueError("the answer covers another area")
            file.read(1)
    except rasterio.errors.RasterioError:
        raise ValueError("the TIFF is cut off or damaged") from None
    return data


def _service_message(answer: bytes) -> str:
    """The words in an XML or HTML error."""
    return " ".join(re.sub(r"<[^<>]*>", " ", answer.decode("utf-8", errors="replace")).split())[
        :200
    ]
