"""The longitudinal section of the local subsoil: each file as a bar, in a panel for its zone.

Layers are not joined between the bars, since nobody has measured that.
"""

import json
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from dijkvak.core.codes import code_words
from dijkvak.core.errors import refusal
from dijkvak.core.investigations import BORING
from dijkvak.core.local_soil import CREST, HINTERLAND, HINTERLAND_STEP, INNER_TOE, OUTER_TOE
from dijkvak.core.text import Text, figure, translated
from dijkvak.results.stored import Result, Row, opened_result
from dijkvak.writers.atomic import replacing

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Keys = dict[Text, "Artist"]  # of the legend

PAGE_LENGTH = 6000.0  # m at most
WIDTH, PANEL_HEIGHT = 11.7, 2.5  # inches
DEEPEST = 30.0  # m under the lowest ground
MOST_NAMES = 70  # in one panel; more would overlap
COLOURS = {
    "sand": "#f0d264",
    "doubtful": "#d8dba6",
    "clay": "#7fae78",
    "organic_clay": "#4f7564",
    "peat": "#8a5a36",
    "unknown": "#ffffff",
}
HATCHES = {"doubtful": "//////", "unknown": "xxxxx"}
AQUIFER, ADVICE, GROUND = "#0072b2", "#d55e00", "#333333"
STYLE: Any = {"text.parse_math": False, "font.size": 8, "hatch.linewidth": 0.3}  # names stay text
WORDS = {
    "ground": Text("ground", "maaiveld"),
    "median": Text("top of the aquifer, median", "bovenkant pakket, mediaan"),
    "band": Text("up to its 5 % bound", "tot de 5%-grens"),
    "cpt": Text("advised CPT", "geadviseerde sondering"),
    "boring": Text("advised boring", "geadviseerde boring"),
    "lost": Text("not used", "niet gebruikt"),
    "miss": Text("missed", "gemist"),
    "line": Text("on the line", "op de lijn"),
    "chainage": Text("Chainage [m]", "Metrering [m]"),
    "title": Text("Longitudinal section of {name}", "Geotechnisch lengteprofiel van {name}"),
}


def check_name(path: Path) -> None:
    if path.suffix.lower() != ".pdf":
        raise refusal(
            f"{path}: the longitudinal section must end in .pdf.",
            f"{path}: het lengteprofiel moet op .pdf eindigen.",
        )


def write_longitudinal_section(source: Path, output: Path) -> None:
    """Write the pages of a result with a local subsoil as a PDF."""
    from matplotlib.backends.backend_pdf import PdfPages

    with opened_result(source) as result, replacing(output) as draft, PdfPages(draft) as pdf:
        for page in pages_of(result, result.info["language"]):
            pdf.savefig(page)


def pages_of(result: Result, language: str) -> Iterator["Figure"]:
    """Yield a matplotlib figure for each part of each trajectory. Save it before the next."""
    import matplotlib

    for line in result.rows("trajectories") if "investigations" in result.names else ():
        name, length = line["trajectory_id"], line["length_m"]
        layers = [
            result.rows(layer, trajectory_id=name)
            for layer in ("investigations", "local_soil", "investigation_advice")
        ]
        edges = np.linspace(0, length, math.ceil(length / PAGE_LENGTH) + 1).tolist()
        for start, end in pairwise(edges):
            files, places, advice = (
                [row for row in rows if start <= row["chainage_m"] <= end] for rows in layers
            )
            with matplotlib.rc_context(STYLE):
                yield _page(name, (start, end), files, places, advice, language)


def _page(
    name: str,
    span: tuple[float, float],
    files: list[Row],
    places: list[Row],
    advice: list[Row],
    language: str,
) -> "Figure":
    from matplotlib.figure import Figure

    def say(text: str) -> str:
        return translated(text, language)

    shown = {row["zone"] for row in (*files, *advice)} | {INNER_TOE}
    known = {row["zone"] for row in (*files, *places)}
    zones = [x for x in (OUTER_TOE, CREST, INNER_TOE, HINTERLAND) if x in shown & known] or [CREST]
    page = Figure((WIDTH, 1.3 + PANEL_HEIGHT * max(len(zones), 1.7)), layout="constrained")
    panels = page.subplots(2 * len(zones), sharex=True, height_ratios=[7, 1] * len(zones))
    keys: Keys = {}
    for zone, section, strip in zip(zones, panels[::2], panels[1::2], strict=True):
        own = [row for row in places if row["zone"] == zone]
        own = [row for row in own if row["behind_toe_m"] in (None, HINTERLAND_STEP)]
        keys |= _bars(section, [row for row in files if row["zone"] == zone], span)
        keys |= _lines(section, strip, sorted(own, key=lambda row: row["chainage_m"]))
        keys |= _marks(section, [row for row in advice if row["zone"] == zone])
        title = WORDS["line"] if known <= {CREST} else code_words("zone", zone)
        section.set(ylim=_levels(files, places), ylabel=f"{say(title).capitalize()} [m NAP]")
        section.yaxis.set_major_formatter(lambda level, _: say(figure(level + 0.0)))
        section.grid(color="#e6e6e6", lw=0.5)
        section.set_axisbelow(True)
        strip.set(ylim=(0, 1), yticks=[0, 1], yticklabels=["0", "100%"], ylabel=say(WORDS["miss"]))
    margin = (span[1] - span[0]) / 200
    panels[-1].set(xlim=(span[0] - margin, span[1] + margin), xlabel=say(WORDS["chainage"]))
    page.suptitle(say(WORDS["title"].filled(name=name)), x=0.01, ha="left", fontsize=11)
    if keys:
        labels = [say(label)[:30] for label in keys]
        page.legend(keys.values(), labels, loc="outside lower center", ncols=7, frameon=False)
    return page


def _levels(files: Sequence[Row], places: Sequence[Row]) -> tuple[float, float]:
    """Return the levels in view, with room for names above the highest ground."""
    used = [row for row in files if row["used"]]
    ground = [row["ground_level"] for row in (*used, *places) if row["ground_level"] is not None]
    ends = [row["end_level"] for row in used] + [row["aquifer_top"] for row in places]
    high = max(ground, default=0.0)
    low = min((level for level in ends if level is not None), default=high - 10)
    low = max(low, min(ground, default=0.0) - DEEPEST) - 1
    return low, high + max(0.3 * (high - low), 1)


def _bars(axes: "Axes", files: Sequence[Row], span: tuple[float, float]) -> Keys:
    from matplotlib.collections import PolyCollection

    half, boxes = (span[1] - span[0]) / 420, defaultdict(list)
    keys: Keys = {}
    used = sorted((row for row in files if row["used"]), key=lambda row: row["end_level"])
    spots: dict[int, int] = defaultdict(int)
    for row in used:  # files at one chainage stand side by side
        spot = round(row["chainage_m"] / (2 * half))
        x = row["chainage_m"] + 2 * half * (0, 1, -1)[spots[spot] % 3]
        for top, bottom, soil, is_sand in json.loads(row["layers"]):
            kind = soil if soil in COLOURS else "sand" if is_sand else "clay"
            boxes[kind].append(
                [(x - half, top), (x + half, top), (x + half, bottom), (x - half, bottom)]
            )
        if len(used) <= MOST_NAMES and not any(spots[spot + near] for near in (-1, 0, 1)):
            name = row["investigation_id"][-16:]
            axes.text(
                x, row["ground_level"] + 0.3, name, rotation=90, ha="center", va="bottom", size=4.5
            )
        spots[spot] += 1
    for kind in (kind for kind in COLOURS if kind in boxes):
        bars = PolyCollection(boxes[kind], linewidths=0.15, zorder=3, hatch=HATCHES.get(kind))
        bars.set(facecolor=COLOURS[kind], edgecolor="#555555")
        keys[code_words("soil_class", kind)] = axes.add_collection(bars)
    places = {round(row["chainage_m"]) for row in used}  # a duplicate needs no mark
    lost = [row["chainage_m"] for row in files if round(row["chainage_m"]) not in places]
    if lost:
        where = axes.get_xaxis_transform()
        (keys[WORDS["lost"]],) = axes.plot(
            lost, [0.97] * len(lost), "x", color=GROUND, ms=4, transform=where
        )
    return keys


def _lines(axes: "Axes", strip: "Axes", places: Sequence[Row]) -> Keys:
    if not places:
        return {}
    names = "chainage_m", "ground_level", "aquifer_top", "aquifer_top_high", "miss_chance"
    x, ground, median, high, miss = (np.array([row[n] for row in places], float) for n in names)
    strip.fill_between(x, miss, color="#999999", lw=0)
    return {
        WORDS["ground"]: axes.plot(x, ground, color=GROUND, lw=0.8)[0],
        WORDS["median"]: axes.plot(x, median, color=AQUIFER, lw=1.2, zorder=4)[0],
        WORDS["band"]: axes.fill_between(x, median, high, color=AQUIFER, alpha=0.15, lw=0),
    }


def _marks(axes: "Axes", advice: Sequence[Row]) -> Keys:
    keys: Keys = {}
    where = axes.get_xaxis_transform()
    for row in advice:
        x, marker = row["chainage_m"], "s" if row["kind"] == BORING else "v"
        (keys[WORDS[row["kind"]]],) = axes.plot(
            x, 0.97, marker, color=ADVICE, ms=5, transform=where
        )
        axes.text(
            x, 0.94, row["rank"], color=ADVICE, ha="center", va="top", size=6, transform=where
        )
    return keys
