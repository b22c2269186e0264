"""What a user has changed in a result or added to it, which a new run would discard."""

import json
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from itertools import count
from pathlib import Path
from xml.etree import ElementTree

from dijkvak.core.text import Text, joined
from dijkvak.readers.files.sqlite import read_only
from dijkvak.readers.terrain.edits import LAYER as POINTS
from dijkvak.run.reading.earlier import facts_of
from dijkvak.writers.atomic import replacing

OWN_COLUMNS = {"fid", "geom"}


def set_aside_if_changed(result: Path) -> Text | None:
    """Keep a copy of a result that holds work of the user's own, and return a warning that says so.

    Edited characteristic points don't count, since the run takes those over.
    """
    facts = facts_of(result) if result.is_file() else {}
    try:
        written = {layer["name"] for layer in json.loads(facts["layers"])}
        with read_only(result) as database:
            changes = joined(_changes(database, written), ", ")
    except (KeyError, TypeError, ValueError, sqlite3.Error, ElementTree.ParseError):
        return None  # no result, or not one that dijkvak could tell the user's work in
    if not changes:
        return None
    names = (result.with_stem(f"{result.stem}-kept{number}") for number in count(1))
    copy = next(name for name in names if not name.exists())
    with replacing(copy) as draft, read_only(result) as old, closing(sqlite3.connect(draft)) as new:
        old.backup(new)
    shutil.copystat(result, copy)
    return Text(
        f"{result.name} holds changes that a new run does not take over: {changes}. The file as it "
        f"was is kept as {copy.name}.",
        f"{result.name} bevat wijzigingen die een nieuwe berekening niet overneemt: {changes.nl}. "
        f"Het bestand is bewaard als {copy.name}.",
    )


def _changes(database: sqlite3.Connection, written: set[str]) -> Iterator[Text]:
    styles = database.execute(
        "SELECT f_table_name, styleName, styleQML, update_time FROM layer_styles"
    ).fetchall()
    finished = min(time for _, name, _, time in styles if name == "dijkvak")
    for table, changed in database.execute("SELECT table_name, last_change FROM gpkg_contents"):
        if table not in {*written, "layer_styles"}:
            yield Text(f"the layer {table}", f"de laag {table}")
        elif changed > finished and table not in (POINTS, "layer_styles"):
            yield Text(f"edits in {table}", f"bewerkingen in {table}")
    for table, name, qml, _ in styles:
        if name != "dijkvak":
            yield Text(f"the style {name} of {table}", f"de stijl {name} van {table}")
            continue
        declared = {alias.get("field") for alias in ElementTree.fromstring(qml).iter("alias")}
        for (column,) in database.execute("SELECT name FROM pragma_table_info(?)", [table]):
            if column not in declared | OWN_COLUMNS:
                yield Text(f"the field {column} of {table}", f"het veld {column} van {table}")
