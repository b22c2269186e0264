"""The beds of the national waters, as Rijkswaterstaat has sounded them."""

import re
from functools import partial

from dijkvak.core.text import Text
from dijkvak.tools.services.client import Refusal, with_query
from dijkvak.tools.services.grids import grid_in, is_outside
from dijkvak.tools.services.order import Order, tiles_of
from dijkvak.tools.services.replies import xml_in

ADDRESS = "https://geo.rijkswaterstaat.nl/services/ogc/gdr/bodemhoogte_1mtr_historie/wcs"
TILE = 250  # m; larger ones are not known to work
REACH = 300.0  # m from the line, since a channel beyond the cross-sections can threaten the dike
MONTHLY = re.compile(r"[\w.:-]*?(\d{6})")


def fetch(address: str, order: Order) -> None:
    """Write the tiles of the newest mosaic that hold any soundings."""
    client, service = order.client(), [("service", "WCS"), ("version", "2.0.1")]
    url = with_query(address, [*service, ("request", "GetCapabilities")])
    (month, coverage), files = client.get(url, _newest_in), []
    for box in order.each(tiles_of(order.lines.buffer(max(order.reach, REACH)), TILE)):
        query = [
            ("request", "GetCoverage"),
            ("coverageId", coverage),
            ("format", "image/tiff"),
            ("subset", f"X({box.left},{box.right})"),
            ("subset", f"Y({box.bottom},{box.top})"),
        ]
        url = with_query(address, [*service, *query])
        grid = client.find(url, partial(grid_in, box=box), is_outside)
        if grid and not grid.is_void:
            files.append(order.write(grid.as_geotiff(), f"bed_{box.left}_{box.bottom}.tif"))
    name = f"Bodemhoogte 1 m, {month[:4]}-{month[4:]}"
    order.credit(name, "Rijkswaterstaat", "CC0", address, files)


def _newest_in(data: bytes) -> tuple[str, str]:
    """Return the month and the name of the newest coverage. Its soundings may be much older."""
    names = ((one.text or "").strip() for one in xml_in(data).iterfind(".//{*}CoverageId"))
    if monthly := [(found[1], found[0]) for found in map(MONTHLY.fullmatch, names) if found]:
        return max(monthly)
    raise Refusal(Text("it lists no monthly coverage", "de dienst noemt geen maandmozaïek"))
