"""The locations of a project's HRDs: first the places of all, and then the loads of some."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np

from dijkvak.core.errors import InputError, Problems, at, refusal, refuse_many
from dijkvak.core.hrd import LONGEST_PERIOD, HrdLocation
from dijkvak.core.loads import LoadCurve
from dijkvak.core.text import Text, joined, some
from dijkvak.physics.loads.lines import frequency_line
from dijkvak.readers.hrd.database import Files, Hrd, Place, opened_hrd
from dijkvak.readers.hrd.systems import TIDAL_RHINE
from dijkvak.readers.loads.settings import LoadSettings

RETURN_PERIODS = np.append(np.outer(10.0 ** np.arange(1, 7), [1, 2, 3, 5]), LONGEST_PERIOD)
DECIMALS = 3  # so that a table of the lines holds exactly the same
NO_LOADS = Text("This location gives no loads.", "Deze locatie geeft geen belastingen.")


def read_places(settings: LoadSettings, problems: Problems) -> list[LoadCurve]:
    """Return every location that may be used, as yet without its loads."""
    curves: dict[str, LoadCurve] = {}
    errors: list[str] = []
    for files in settings.databases:
        try:
            with opened_hrd(files) as hrd:
                doubles = []
                for place in _usable(hrd, problems):
                    curve = _empty(hrd, place)
                    doubles += [place.name] * (curves.setdefault(place.name, curve) is not curve)
                for warning in _warnings(hrd, doubles, settings):
                    problems.warn(at(hrd.name, warning))
        except InputError as error:
            errors += error.problems
    refuse_many(errors)
    if not curves:
        raise refusal(
            f"{settings.name}: there is no location to use.",
            f"{settings.name}: er is geen bruikbare locatie.",
        )
    return list(curves.values())


def _usable(hrd: Hrd, problems: Problems) -> list[Place]:
    if names := some(place.name for place in hrd.places if place.id in hrd.excluded):
        remark = Text(
            f"its settings exclude these locations, so they are not used: {names}.",
            f"de rekeninstellingen sluiten deze locaties uit, dus ze zijn niet gebruikt: {names}.",
        )
        problems.warn(at(hrd.name, remark))
    return [place for place in hrd.places if place.id not in hrd.excluded]


def _empty(hrd: Hrd, place: Place) -> LoadCurve:
    curve = LoadCurve.empty(place.name, place.x, place.y)
    return replace(
        curve,
        database=hrd.name,
        water_system=hrd.system.name,
        is_unconfirmed=hrd.region == TIDAL_RHINE,
    )


def _warnings(hrd: Hrd, doubles: list[str], settings: LoadSettings) -> Iterator[Text]:
    if names := some(doubles):
        yield Text(
            f"these locations were listed before, and only the first counts: {names}.",
            f"deze locaties kwamen al eerder voor, en alleen de eerste telt: {names}.",
        )
    statistics, expected = hrd.statistics.file_name, hrd.statistics.hrd_name or "-"
    if expected.casefold() != hrd.name.casefold():
        yield Text(
            f"{statistics} lists {expected} for its track. Check that the two belong together.",
            f"{statistics} noemt voor dit traject {expected}. Controleer of de twee bij elkaar "
            "horen.",
        )
    if hrd.region == TIDAL_RHINE:
        yield Text(
            "the loads of the tidal Rhine are checked on one location only, where they are up to "
            "0.07 m too low. They hold behind the Europoort barrier, and decide a pass only with "
            "allow_unconfirmed.",
            "de belastingen van de Benedenrijn zijn op maar één locatie geverifieerd, en daar tot "
            "0,07 m te laag. Ze gelden achter de Europoortkering, en geven alleen met "
            "allow_unconfirmed het oordeel 'voldoet'.",
        )
    elif settings.closing_levels and len(settings.path) == 1:
        yield Text(
            "it has no barrier, so closing_levels is not used.",
            "deze heeft geen kering, dus closing_levels is niet gebruikt.",
        )


def computed_curves(
    databases: Sequence[Files], names: Collection[str], warnings: list[str]
) -> dict[str, LoadCurve]:
    """Return the loads of some locations by name. A faulty one gets none, and a warning."""
    curves: dict[str, LoadCurve] = {}
    for files in databases:
        with opened_hrd(files) as hrd:
            places = []
            for place in hrd.places:
                if place.name not in names or place.name in curves or place.id in hrd.excluded:
                    continue
                curves[place.name] = _empty(hrd, place)
                try:
                    curves[place.name] = _with_lines(curves[place.name], hrd.location(place))
                    places.append(place)
                except InputError as error:
                    warnings.append(joined([*error.problems, NO_LOADS], " "))
            warnings += [at(hrd.name, remark) for remark in _remarks(places, curves)]
    return curves


def _with_lines(curve: LoadCurve, location: HrdLocation) -> LoadCurve:
    lines = np.full((4, len(RETURN_PERIODS)), np.nan)
    for quantity in range(3 if location.has_waves else 1):
        lines[quantity] = frequency_line(location, quantity, RETURN_PERIODS).round(DECIMALS)
    level, height, period, direction = lines
    return replace(
        curve,
        return_period=RETURN_PERIODS,
        water_level=level,
        wave_height=height,
        wave_period=period,
        wave_direction=direction,
        hrd=location,
    )


def _remarks(places: list[Place], curves: dict[str, LoadCurve]) -> Iterator[Text]:
    if names := some(one.name for one in places if np.isnan(curves[one.name].wave_height[0])):
        yield Text(
            "these locations lie on the river's axis or have no waves, and give water levels "
            f"only: {names}. The attribute load_location can name another.",
            f"deze locaties liggen op de rivieras of hebben geen golven, en geven alleen "
            f"waterstanden: {names}. Met het attribuut load_location kiest u een andere.",
        )
    if names := some(one.name for one in places if one.correction):
        yield Text(
            f"{names} has a WaterLevelCorrection, whose use is unconfirmed. A positive one is "
            "added, and a negative one is left out.",
            f"{names} heeft een WaterLevelCorrection, waarvan het gebruik onbevestigd is. Een "
            "positieve is opgeteld, en een negatieve is weggelaten.",
        )
