"""The open data services on 127.0.0.1, with invented replies in the form of the real ones."""

import json
import re
import threading
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler
from socketserver import ThreadingTCPServer
from typing import NamedTuple
from urllib.parse import parse_qs, urlencode, urlsplit

import numpy as np
import pyproj
import rasterio
import shapely

from dijkvak.tools.services.client import Patience

NO_DATA = 3.4028235e38
RD = "http://www.opengis.net/def/crs/EPSG/0/28992"
PATHS = {
    "nbpw": "/nbpw/wfs",
    "ahn": "/ahn/wcs",
    "ahn_tiles": "/hwh-ahn",
    "bgt": "/bgt/v1",
    "bro": "/sr/",
    "bed": "/bed/wcs",
}
OWS = '<ows:ExceptionReport xmlns:ows="o"><ows:Exception exceptionCode="{}"><ows:ExceptionText>{}'
OWS += "</ows:ExceptionText></ows:Exception></ows:ExceptionReport>"
TO_DEGREES = pyproj.Transformer.from_crs(28992, 4258)
Y = 430_250  # of the invented dike, which runs east with the river to its north
LINE = shapely.LineString([(150_200, Y), (150_800, Y)])


class Answer(NamedTuple):
    body: bytes | str = b""
    status: int = 200
    headers: tuple = ()  # of pairs


def ground(x, y):
    """A dike of 5 m on land at NAP +1 m."""
    return np.interp(y - Y, [-18, -3, 3, 18], [1, 6, 6, 1]) + 0 * x


def river_bed(x, y):
    return np.where(y - Y > 200, -4.0, np.nan) + 0 * x


def tiff(surface, left, bottom, right, top, cell=5, nodata=NO_DATA):
    x, y = np.meshgrid(np.arange(left, right, cell), np.arange(top, bottom, -cell))
    level = np.nan_to_num(surface(x + cell / 2, y - cell / 2), nan=NO_DATA).astype("float32")
    place = "EPSG:28992", rasterio.Affine(cell, 0, left, 0, -cell, top), "float32", nodata
    with rasterio.MemoryFile() as memory:
        with memory.open("GTiff", *level.shape[::-1], 1, *place, compress="deflate") as file:
            file.write(level, 1)
        return memory.read()


def feature(shape, **properties):
    geometry = shapely.geometry.mapping(shape)
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def trajectory(name, line=LINE):
    return feature(shapely.multilinestrings([line]), TRAJECT_ID=name, NORM_SW=300, NORM_OG=100)


def outline(name, left, near, right, far, **more):
    """An object of the BGT, between two offsets north of the dike."""
    shape = shapely.box(left, Y + near, right, Y + far)
    return feature(shape, lokaal_id=name, **{"relatieve_hoogteligging": 0} | more)


def cpt(name, x, y):
    """Clay to 2 m under the ground, and then sand."""
    rows = []
    for depth in np.arange(0.1, 12, 0.1).round(1):
        cells = [depth, depth, *[-999999] * 23]
        cells[3], cells[18] = (0.6, 0.03) if depth < 2 else (12, 0.08)
        rows.append(",".join(map(str, cells)))
    return dispatch(
        "dispatchDataResponse",
        [
            f"<CPT_O>{identity(name, x, y)}<deliveredVerticalPosition><c:offset>1</c:offset>"
            f"</deliveredVerticalPosition><cptResult><values>{';'.join(rows)}</values></cptResult>"
            "</CPT_O>"
        ],
    )


def identity(name, x, y):
    place = f"<deliveredLocation><c:pos>{x} {y}</c:pos></deliveredLocation>"
    return f"<c:broId>{name}</c:broId><c:deregistered>nee</c:deregistered>{place}"


def dispatch(root, documents, kind="dispatch", more=""):
    listed = "".join(f"<dispatchDocument>{one}</dispatchDocument>" for one in documents)
    head = f'<{root} xmlns="urn:ds:1.1" xmlns:c="urn:common:3.0">'
    return f"{head}<c:responseType>{kind}</c:responseType>{more}{listed}</{root}>"


@dataclass
class Mock:
    """What the services hold. `fault` may answer a request in their place."""

    trajectories: list = field(
        default_factory=lambda: [trajectory(name) for name in ("6-1", "61-1", "61-2", "16-1")]
    )
    wcs: object = ground
    wcs_version: int = 4
    cell: float = 5
    tiles: dict = field(default_factory=dict)  # a surface by the start of a file's name
    index: bytes | None = None
    bgt: dict = field(
        default_factory=lambda: {
            "waterdeel": [
                outline("river", 149_000, 60, 152_000, 400, type="waterloop"),
                outline("ditch", 150_300, -33, 150_700, -30, type="waterloop"),
            ],
            "pand": [outline("house", 150_400, -70, 150_412, -60)],
        }
    )
    page: int = 1000
    bro: dict = field(  # by kind and id, the place and the file
        default_factory=lambda: {
            "cpt": {
                name: (x, y, cpt(name, x, y))
                for name, x, y in (("CPT001", 150_350, Y - 25), ("CPT002", 150_500, Y - 240))
            }
        }
    )
    most_objects: int = 2000
    bed: object = river_bed
    fault: object = lambda path: None
    asked: list = field(default_factory=list)  # of each request, its path and then its body
    port: int = 0

    def url(self, path=""):
        return f"http://127.0.0.1:{self.port}{path}"

    def addresses(self, *keys):
        return {key: self.url(PATHS[key]) for key in keys or PATHS}

    def file(self, path, *keys):
        path.write_text("".join(f'{k} = "{url}"\n' for k, url in self.addresses(*keys).items()))
        return path

    def count(self, part):
        return sum(part in one for one in self.asked)

    def fail(self, part, *answers):
        """Give these answers to the next requests with some text in them."""
        waiting = list(answers)
        self.fault = lambda path: waiting.pop(0) if part in path and waiting else None

    def answer(self, path, body=b""):
        parts = urlsplit(path)
        key = next((key for key, start in PATHS.items() if parts.path.startswith(start)), None)
        if key is None:
            return Answer("no such service", 404)
        query = parse_qs(parts.query)
        return getattr(self, f"_{key}")(parts.path.removeprefix(PATHS[key]), query, body)

    def _nbpw(self, path, query, body):
        assert query == {
            "service": ["WFS"],
            "version": ["2.0.0"],
            "request": ["GetFeature"],
            "typeNames": ["nbpw:nbpw_dijktrajecten_formeel"],
            "outputFormat": ["application/json"],
            "srsName": ["EPSG:28992"],
        }
        total = len(self.trajectories)
        return Answer(json.dumps({"features": self.trajectories, "totalFeatures": total}))

    def _ahn(self, path, query, body):
        assert all(name.isupper() for name in query)
        if query["REQUEST"] == ["GetCapabilities"]:
            words = f"Na AHN3. Het huidige AHN is versie {self.wcs_version}."
            return Answer(f'<Capabilities xmlns="w"><Abstract>{words}</Abstract></Capabilities>')
        assert (query["REQUEST"], query["COVERAGEID"]) == (["GetCoverage"], ["dtm_05m"])
        return Answer(tiff(self.wcs, *_box(query["SUBSET"], "xy"), self.cell))

    def _ahn_tiles(self, path, query, body):
        if path == "/AUX/bladwijzer_AHN6.gpkg" and self.index:
            return Answer(self.index)
        folder = r"/(?:AHN5_KM|AHN6)/02a_DTM_50cm/"
        found = re.fullmatch(rf"{folder}(\w+)_M_(\d+000)_(\d+000)\.TIF", path)
        if not (found and found[1] in self.tiles):
            return Answer("<Error><Code>AccessDenied</Code></Error>", 403)
        if not query:
            return Answer(status=307, headers=[("Location", "?store=1")])
        x, y = int(found[2]), int(found[3])
        return Answer(tiff(self.tiles[found[1]], x, y, x + 1000, y + 1000, self.cell))

    def _bgt(self, path, query, body):
        first = int(query.pop("cursor", ["0|"])[0].partition("|")[0])
        assert query.keys() == {"f", "limit", "bbox", "datetime", "bbox-crs", "crs"}
        assert query["crs"] == query["bbox-crs"] == [RD]
        box = shapely.box(*map(float, query["bbox"][0].split(",")))
        every = self.bgt[re.fullmatch(r"/collections/(\w+)/items", path)[1]]
        found = [one for one in every if box.intersects(shapely.geometry.shape(one["geometry"]))]
        page, links = found[first : first + self.page], [{"rel": "self", "href": self.url()}]
        if first + self.page < len(found):
            rest = urlencode(query | {"cursor": f"{first + self.page}|x"}, doseq=True)
            links.append({"rel": "next", "href": self.url(f"{PATHS['bgt']}{path}?{rest}")})
        return Answer(json.dumps({"links": links, "features": page, "numberReturned": len(page)}))

    def _bro(self, path, query, body):
        kind, rest = re.fullmatch(r"(cpt/v1|bhrgt/v2|bhrg/v3)/(.*)", path).groups()
        held = self.bro.get(kind.partition("/")[0], {})
        if rest != "characteristics/searches":
            return Answer(held[rest.removeprefix("objects/")][2])
        box = json.loads(body)["area"]["boundingBox"]
        low, high = ([box[end]["lat"], box[end]["lon"]] for end in ("lowerCorner", "upperCorner"))
        found = [
            f"<CPT_C>{identity(name, x, y)}</CPT_C>"
            if file
            else f"<BRO_DO><c:broId>{name}</c:broId></BRO_DO>"
            for name, (x, y, file) in held.items()
            if (np.clip(place := TO_DEGREES.transform(x, y), low, high) == place).all()
        ]
        root = "dispatchCharacteristicsResponse"
        if len(found) > self.most_objects:
            why = "<c:rejectionReason>Het aantal is groter dan 2000.</c:rejectionReason>"
            return Answer(dispatch(root, [], "rejection", why), 400 if len(found) % 2 else 200)
        count = f"<numberOfDocuments>{len(found)}</numberOfDocuments>"
        return Answer(dispatch(root, found, more=count))

    def _bed(self, path, query, body):
        name = "bodemhoogte_1mtr_historie__bodemhoogte_1mtr_{}".format
        if query["request"] == ["GetCapabilities"]:
            months = (f"<CoverageId>{name(one)}</CoverageId>" for one in (202412, 202602, 202601))
            return Answer(f'<Capabilities xmlns="w">{"".join(months)}</Capabilities>')
        assert query["coverageId"] == [name(202602)]
        return Answer(tiff(self.bed, *_box(query["subset"], "XY"), self.cell))


def _box(subsets, axes):
    (left, right), (bottom, top) = (
        map(int, re.fullmatch(rf"{axis}\((\d+),(\d+)\)", subset).groups())
        for axis, subset in zip(axes, subsets, strict=True)
    )
    return left, bottom, right, top


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        mock, body = self.server.mock, self.rfile.read(int(self.headers["Content-Length"] or 0))
        mock.asked.append(self.path + body.decode())
        data, status, headers = mock.fault(mock.asked[-1]) or mock.answer(self.path, body)
        data = data.encode() if isinstance(data, str) else data
        with suppress(ConnectionError):  # the program was killed
            self.send_response_only(status)
            for name, value in ({"Content-Length": len(data)} | dict(headers)).items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(data)

    do_POST = do_GET


@contextmanager
def serving(mock, wrap=lambda socket: socket):
    with ThreadingTCPServer(("127.0.0.1", 0), _Handler) as server:
        server.daemon_threads, server.socket = True, wrap(server.socket)
        server.mock, mock.port = mock, server.server_address[1]
        threading.Thread(target=server.serve_forever, args=[0.005], daemon=True).start()
        try:
            yield mock
        finally:
            server.shutdown()


class Clock:
    """Time that passes only by sleeping, and then at once."""

    def __init__(self):
        self.now = 0.0

    def sleep(self, seconds):
        self.now += max(seconds, 1e-9)

    def patience(self, **more):
        return Patience(sleep=self.sleep, clock=lambda: self.now, **more)
