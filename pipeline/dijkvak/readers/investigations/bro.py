"""CPTs and borings in the XML of the national register of the subsoil (BRO).

Elements go by their local names, since prefixes and versions vary.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser

import numpy as np

from dijkvak.core.cpt import Cpt
from dijkvak.core.errors import InputError
from dijkvak.core.investigations import BORING, CPT, Described, Investigation
from dijkvak.core.text import Text
from dijkvak.readers.gef import DEEPEST, HIGHEST_PRESSURE, in_order
from dijkvak.readers.investigations.faults import (
    NO_INVESTIGATION,
    checked_layers,
    fault,
    lost,
    passed_over,
)
from dijkvak.readers.investigations.names import class_of
from dijkvak.readers.maps.crs import in_rd, to_rd

DEEPEST_NESTING, MOST_ELEMENTS = 50, 200_000  # real files have 12, and a few thousand
CELLS, VOID = 25, -999_999  # of a row of readings
LENGTH, DEPTH, CONE, SLEEVE, U2 = 0, 1, 3, 18, 22  # m and MPa
IN_DEGREES = ("4258", "4326")  # these give the latitude first
WITHDRAWN = Text(
    "the record was withdrawn from the register.", "het object is uit de BRO verwijderd."
)


class _Tree(TreeBuilder):
    """Builds a tree without namespaces, and stops at a DOCTYPE or a tree of no real file's size."""

    def __init__(self, file: str) -> None:
        super().__init__()
        self._file, self._depth, self._count = file, 0, 0

    def doctype(self, *_: str) -> None:
        raise fault(
            self._file,
            "the XML has a DOCTYPE, which is not read. Download it from the register again.",
            "de XML heeft een DOCTYPE, en wordt daarom niet gelezen. Haal het bestand opnieuw uit "
            "de BRO.",
        )

    def start(self, tag: str, attributes: dict[str, str], /) -> Element:
        self._depth, self._count = self._depth + 1, self._count + 1
        if self._depth > DEEPEST_NESTING or self._count > MOST_ELEMENTS:
            raise fault(
                self._file,
                f"the XML is nested over {DEEPEST_NESTING} deep, or has over {MOST_ELEMENTS} "
                "elements. Give one CPT or boring per file.",
                f"de XML is meer dan {DEEPEST_NESTING} niveaus diep, of heeft meer dan "
                f"{MOST_ELEMENTS} elementen. Geef één sondering of boring per bestand.",
            )
        return super().start(tag.rpartition("}")[2], attributes)

    def end(self, tag: str, /) -> Element:
        self._depth -= 1
        return super().end(tag.rpartition("}")[2])


def from_xml(known: Investigation, text: str) -> Investigation:
    """Return the investigation in an XML file, or else why it is left out and where it lies."""
    try:
        root = _parsed(known.file, text)
        name = _text(root, "broId") or _text(root, "objectIdAccountableParty") or known.id
        is_archived = _text(root, "qualityRegime") == "IMBRO/A"
        known = replace(known, id=name, kind=_kind(root), is_archived=is_archived)
        if _text(root, "deregistered") == "ja":
            return passed_over(known, WITHDRAWN)
        if known.kind is None:
            return passed_over(known, NO_INVESTIGATION)
        known = replace(known, position=_position(known.file, root))
        known = replace(known, ground_level=_ground_level(known.file, root))
        if known.kind == CPT:
            return replace(known, cpt=_cpt(known, root))
        return replace(known, layers=checked_layers(known.file, list(_layers(known.file, root))))
    except InputError as error:
        return lost(known, error)


def _parsed(file: str, text: str) -> Element:
    parser = XMLParser(target=_Tree(file))
    try:
        parser.feed(text.lstrip())
        return parser.close()
    except (ParseError, ValueError, LookupError) as error:
        cause = str(error)[:100]
        raise fault(
            file,
            f"the XML is cut off or damaged ({cause}). Download it again.",
            f"de XML is afgebroken of beschadigd ({cause}). Haal het bestand opnieuw op.",
        ) from None


def _kind(root: Element) -> str | None:
    tags = {element.tag for element in root.iter()}
    if tags & {"conePenetrometerSurvey", "CPT_O", "CPT"}:
        return CPT
    is_boring = any(tag.startswith("BHR") or "borehole" in tag.lower() for tag in tags)
    return BORING if is_boring else None


def _text(parent: Element, path: str) -> str:
    return (parent.findtext(f".//{path}") or "").strip()


def _number(file: str, parent: Element, path: str) -> float:
    written, name = _text(parent, path), path.rpartition("/")[2]
    try:
        if abs(value := float(written)) <= DEEPEST:
            return value
    except ValueError:
        pass
    raise fault(
        file,
        f"<{name}> is '{written[:40]}', but must be a number of metres.",
        f"<{name}> is '{written[:40]}', maar moet een aantal meters zijn.",
    )


def _position(file: str, root: Element) -> tuple[float, float]:
    """Return the place in m RD. The standardised location, which is in degrees, is not used."""
    places = root.findall(".//deliveredLocation")
    if len(places) > 1:
        raise fault(
            file,
            "the file holds several CPTs or borings. Give one per file.",
            "het bestand bevat meerdere sonderingen of boringen. Geef er één per bestand.",
        )
    written = _text(root, "deliveredLocation//pos")
    systems = (one.get("srsName") for place in places for one in place.iter())
    system = next(filter(None, systems), "28992")
    try:
        x, y = map(float, written.split())
    except ValueError:
        x = y = math.nan
    if system.endswith(IN_DEGREES):
        x, y = to_rd("EPSG:4258").transform(y, x)
    if not (system.endswith(("28992", *IN_DEGREES)) and in_rd((x, y))):
        shown = f"'{written[:40]}' ({system[-40:]})"
        raise fault(
            file,
            f"<deliveredLocation> is {shown}. Give a place in the Netherlands, in RD or ETRS89.",
            f"<deliveredLocation> is {shown}. Geef een plaats in Nederland, in RD of ETRS89.",
        )
    return x, y


def _ground_level(file: str, root: Element) -> float:
    if (datum := _text(root, "deliveredVerticalPosition/verticalDatum") or "NAP") != "NAP":
        raise fault(
            file,
            f"<verticalDatum> is '{datum[:40]}'. Give the level in NAP.",
            f"<verticalDatum> is '{datum[:40]}'. Geef de hoogte in NAP.",
        )
    return _number(file, root, "deliveredVerticalPosition/offset")


def _cpt(known: Investigation, root: Element) -> Cpt:
    """Return the readings of `cptResult`. A dissipation test in the same file has values too."""
    file = known.file
    rows = [row for row in map(str.strip, _text(root, "cptResult/values").split(";")) if row]
    try:
        cells = (
            np.loadtxt(rows, delimiter=",", comments=None, ndmin=2) if rows else np.empty((0, 0))
        )
    except ValueError:
        cells = np.empty((0, 0))
    if cells.shape[1] != CELLS:
        raise fault(
            file,
            f"<cptResult> must hold rows of {CELLS} numbers. Download the file again.",
            f"<cptResult> moet regels van {CELLS} getallen bevatten. Haal het bestand opnieuw op.",
        )
    cells = np.where(cells == VOID, np.nan, cells.clip(-1e9, 1e9))
    has_depth = np.isfinite(cells[:, DEPTH]).mean() > 0.5
    readings = np.vstack([cells[:, DEPTH if has_depth else LENGTH], cells.T[[CONE, SLEEVE, U2]]])
    readings[1:] *= 1000
    predrilled = _number(file, root, "predrilledDepth") if _text(root, "predrilledDepth") else 0.0
    readings = in_order(readings[:, np.argsort(readings[0], kind="stable")], max(predrilled, 0))
    if np.isfinite(readings[:3]).all(axis=0).sum() < 2:
        raise fault(
            file,
            "there are no readings with depth, cone resistance and friction.",
            "er zijn geen metingen met diepte, conusweerstand en wrijving.",
        )
    if readings[0, -1] > DEEPEST or (np.abs(readings[1:]) > HIGHEST_PRESSURE).any():
        raise fault(
            file,
            f"a reading is over {DEEPEST:g} m or {HIGHEST_PRESSURE / 1000:g} MPa. Check the units.",
            f"een meting is groter dan {DEEPEST:g} m of {HIGHEST_PRESSURE / 1000:g} MPa. "
            "Controleer de eenheden.",
        )
    ratio = _number(file, root, "coneSurfaceQuotient") if _text(root, "coneSurfaceQuotient") else 0
    depth, cone, sleeve, u2 = readings.astype(np.float32)
    ratio = ratio if 0 < ratio <= 1 else Cpt.cone_area_ratio
    return Cpt(known.id, known.ground_level, depth, cone, sleeve, u2, ratio, known.position)


def _layers(file: str, root: Element) -> Iterator[Described]:
    for layer in root.iter("layer"):
        name = _text(layer, "geotechnicalSoilName") or _text(layer, "soilNameNEN5104")
        top, bottom = (_number(file, layer, tag) for tag in ("upperBoundary", "lowerBoundary"))
        yield Described(top, bottom, class_of(name))
