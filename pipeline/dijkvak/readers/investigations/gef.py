"""A GEF file of any kind: a CPT, a boring (GEF-BORE-Report), or another test."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from dijkvak.core.errors import InputError
from dijkvak.core.investigations import BORING, CPT, UNKNOWN, Described, Investigation
from dijkvak.core.text import Text, simplified
from dijkvak.readers.gef import LENGTH_UNITS, MOST_COLUMNS, Header, cpt_in
from dijkvak.readers.investigations.faults import (
    NO_INVESTIGATION,
    checked_layers,
    lost,
    passed_over,
)
from dijkvak.readers.investigations.names import class_of
from dijkvak.readers.maps.crs import in_rd

KINDS = {"CPT": CPT, "BORE": BORING}
TOP, BOTTOM = 1, 2  # quantity numbers in a boring
QUOTED = re.compile(r"""['"]([^'"]*)['"]""")
DISSIPATION = Text("the file holds a dissipation test.", "het bestand bevat een dissipatieproef.")


def from_gef(known: Investigation, text: str, warn: Callable[[str], None]) -> Investigation:
    """Return the investigation in a GEF file, or else why it is left out and where it lies."""
    lines = text.rstrip().split("\n")
    try:
        header = Header(known.file, lines)
        known = replace(known, id=header.text("TESTID") or known.id, kind=KINDS.get(header.report))
        with suppress(InputError):  # a file with another fault still tells where it lies
            x, y = header.coordinates("XYID", 2)
            known = replace(known, position=(x, y)) if in_rd((x, y)) else known
        if known.kind is None:
            return passed_over(known, DISSIPATION if header.report == "DISS" else NO_INVESTIGATION)
        header.coordinates("XYID", 2)
        if not known.has_place:
            raise header.error(
                header.entries["XYID"][0][0],
                "#XYID lies outside the Netherlands. Give it in m RD.",
                "#XYID ligt buiten Nederland. Geef de plaats in m RD.",
            )
        known = replace(known, ground_level=header.coordinates("ZID", 1)[0])
        if known.kind == CPT:
            known = replace(known, cpt=cpt_in(header, lines, known.id))
        else:
            known = replace(known, layers=checked_layers(known.file, list(_layers(header, lines))))
    except InputError as error:
        return lost(known, error)
    for remark in dict.fromkeys(header.remarks):
        warn(remark)
    return known


def _layers(header: Header, lines: list[str]) -> Iterator[Described]:
    """Yield a layer for each row. Its soil is the first word after the numbers."""
    count = int(min(max(header.numbers("COLUMN", 1)[0], 2), MOST_COLUMNS))
    separator, ending = header.text("COLUMNSEPARATOR"), header.text("RECORDSEPARATOR")
    depths = [_column(header, quantity, count) for quantity in (TOP, BOTTOM)]
    for number, line in enumerate(lines[header.end :], header.end + 1):
        record = line.strip().removesuffix(ending)
        if not (words := record.split(separator or None)) or not record:
            continue
        if len(words) < count:
            raise header.error(
                number,
                f"there are {len(words)} values for {count} columns. Export the file again.",
                f"er staan {len(words)} waarden voor {count} kolommen. Exporteer het bestand "
                "opnieuw.",
            )
        top, bottom = (factor * header.number(number, words[index]) for index, factor in depths)
        rest = " ".join(words[count:])
        quoted = QUOTED.search(rest)
        soil = class_of(quoted[1] if quoted else words[count]) if rest else UNKNOWN
        yield Described(top, bottom, soil)


def _column(header: Header, quantity: int, count: int) -> tuple[int, float]:
    """Return the index of the column with a depth, and the factor that takes it to m."""
    for line, text in header.entries.get("COLUMNINFO", ()):
        words = text.strip().rstrip(",").split(",")
        if len(words) > 2 and words[-1].strip() == str(quantity):
            column = header.number(line, words[0])
            factor = LENGTH_UNITS.get(simplified(words[1].partition("(")[0]))
            if factor is None or not 1 <= column <= count:
                raise header.error(
                    line,
                    f"'{text.strip()[:60]}' must name an existing column, in m below the ground.",
                    f"'{text.strip()[:60]}' moet een bestaande kolom noemen, in m onder maaiveld.",
                )
            return int(column) - 1, factor
    return quantity - 1, 1.0
