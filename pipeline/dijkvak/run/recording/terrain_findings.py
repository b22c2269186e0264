"""What a trajectory's terrain as a whole gives reason to say."""

from collections.abc import Iterator, Sequence

import numpy as np

from dijkvak.core.arrays import Table, from_rows, runs
from dijkvak.core.coarse import is_coarse
from dijkvak.core.text import Text, figure, some
from dijkvak.core.trajectory import Trajectory

SHORTEST_HIGH_GROUND = 50.0  # m; a shorter stretch is a ramp or a yard
FEWEST_OBJECTS, SHARE_OF_OBJECTS = 2, 0.02  # cross-sections; a ground model has a stray wall too

NOTHING_FOUND = Text(
    "no cross-section shows a dike. Check that the terrain lies along the line; if its levels are "
    "not in metres, set `unit` under [terrain].",
    "in geen enkel dwarsprofiel is een dijk herkend. Controleer of de hoogtegegevens de "
    "referentielijn dekken, en geef `unit` op onder [terrain] als ze niet in meters zijn.",
)
FILLED = Text(
    "the terrain has no voids, so they may have been filled, and narrow ditches closed. Use the "
    "terrain as it was measured, or draw the ditches under [piping].",
    "in het hoogteraster ontbreekt nergens een waarde, dus het is waarschijnlijk opgevuld, "
    "ook boven smalle sloten. Gebruik het oorspronkelijke raster, of geef de sloten op "
    "onder [piping].",
)


def warnings_on(geometry: Table) -> Iterator[Text]:
    """Yield what is wrong with the terrain of one trajectory, given its cross-sections."""
    if not geometry["has_dike"].any(where=geometry["has_terrain"] > 0):
        yield NOTHING_FOUND
    if is_coarse(size := geometry["cell_size"].max()):
        yield Text(
            f"cells of {size:.2g} m are coarse: slopes may be steeper and ditches deeper than they "
            "show. A verdict that hangs on that is no_data. AHN at 0.5 m settles it.",
            f"een celgrootte van {figure(size, '.2g').nl} m is grof: taluds kunnen steiler "
            "en sloten dieper zijn dan ze lijken. Waar het oordeel daarvan afhangt, blijft "
            "het open. Gebruik bij voorkeur het AHN van 0,5 m.",
        )
    places = geometry["chainage_m"][geometry["has_objects"]]
    if len(places) >= max(FEWEST_OBJECTS, SHARE_OF_OBJECTS * len(geometry["chainage_m"])):
        count, first = len(places), f"{places[0]:.0f} m"
        yield Text(
            f"the terrain looks like a surface model (DSM): hedges, trees or buildings stand in "
            f"{count} cross-sections, the first at {first}. They were left out, but lower ones may "
            "pass for ground. Use a ground model (DTM).",
            f"het terrein lijkt een oppervlaktemodel (DSM): er staan heggen, bomen of gebouwen in "
            f"{count} dwarsprofielen, het eerste op {first}. Die zijn weggelaten, maar lagere "
            "kunnen voor maaiveld doorgaan. Gebruik een maaiveldmodel (DTM).",
        )


def on_fillers(fillers: Sequence[tuple[str, float]]) -> Iterator[Text]:
    """Yield for each level that was read as a void the rasters that have it."""
    for level in sorted({level for _, level in fillers}):
        names = some(sorted({name for name, own in fillers if own == level}))
        yield Text(
            f"areas of exactly {level:g} m in {names} are read as voids, since they are no "
            "measured ground. Merging rasters can fill voids like that; the tiles can be given as "
            "they are.",
            f"vlakken op precies {figure(level).nl} m in {names} zijn als ontbrekende "
            "waarden behandeld. Zulke vlakken ontstaan bij het samenvoegen van tegels; u "
            "kunt de tegels ook los opgeven.",
        )


def filled_voids(geometry: Table, trajectory: Trajectory) -> Table:
    """Return a finding if measured terrain has no void, though every water and house gives one."""
    finding = {"severity": "info", "trajectory_id": trajectory.id, "message": FILLED}
    return from_rows([finding] * bool(geometry["looks_filled"].all()))


def high_ground(geometry: Table, trajectory: Trajectory) -> Table:
    """Return a finding for each stretch on which the ground stays well above the water."""
    chainage, found = geometry["chainage_m"], []
    places = np.concatenate([[0.0], chainage[1:-1], [trajectory.length]])[: len(chainage)]
    for first, stop in runs(geometry["is_high_ground"]):
        start, end = np.ceil(places[first]), np.floor(places[stop - 1])
        if end - start >= SHORTEST_HIGH_GROUND:
            row = f"start_m = {start:.0f}, end_m = {end:.0f}, defence_type = high_ground"
            message = Text(
                f"Probable high ground from {start:.0f} to {end:.0f} m: all ground behind the line "
                "lies well above the water. To confirm it, choose 'High ground' in the viewer, or "
                f"give this row as attributes: {row}.",
                f"Waarschijnlijk hoge grond van {start:.0f} tot {end:.0f} m: al het terrein achter "
                "de lijn ligt ruim boven het water. Bevestig dat met de knop 'Hoge grond' bij het "
                "dwarsprofiel, of met een eigen oordeel voor alle mechanismen.",
            )
            found.append({"chainage_m": (start + end) / 2, "severity": "info", "message": message})
    return from_rows(found)
