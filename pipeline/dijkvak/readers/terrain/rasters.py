"""Indexes the terrain's files without reading their cells."""

import warnings
from collections.abc import Container, Sequence
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
import shapely

from dijkvak.core.errors import InputError, Problems, at
from dijkvak.core.rasters import Raster
from dijkvak.core.settings import InputPaths, Settings, Word
from dijkvak.core.text import Text, some
from dijkvak.core.trajectory import Trajectory
from dijkvak.readers.files.paths import expanded
from dijkvak.readers.files.text import unreadable
from dijkvak.readers.maps.crs import foreign_crs, to_rd
from dijkvak.readers.tables.table import TABLE_SUFFIXES

RASTER_SUFFIXES = {".tif", ".tiff", ".asc", ".img", ".vrt"}
COARSEST_CELL = 5.0  # m; a crest is about this wide
UNIT_FACTORS = {"m": 1.0, "cm": 0.01, "mm": 0.001}


class TerrainSettings(Settings):
    paths: InputPaths = ()
    bathymetry: InputPaths = ()
    unit: Annotated[Literal["m", "cm", "mm"], Word] | None = None


def read_rasters(settings: TerrainSettings, problems: Problems) -> tuple[Raster, ...]:
    """In order of precedence: the terrain, then the bathymetry. Tables are surveys."""
    from rasterio.errors import RasterioError

    rasters = []
    damaged: list[str] = []
    for paths, is_bed in ((settings.paths, False), (settings.bathymetry, True)):
        for path in (path for path in paths if path.suffix.lower() not in TABLE_SUFFIXES):
            files = []
            with problems.collecting():
                files = expanded(path, RASTER_SUFFIXES)
            for file in files:
                with problems.collecting():
                    try:
                        rasters.append(_indexed(file, settings.unit, is_bed, problems))
                    except RasterioError as error:
                        damaged += unreadable(file, error).problems
    # One broken download among many tiles costs only its own stretch.
    usable = any(not raster.is_bed for raster in rasters)
    (problems.warnings if usable else problems.errors).extend(damaged)
    return tuple(rasters)


def _indexed(path: Path, unit: str | None, is_bed: bool, problems: Problems) -> Raster:
    import rasterio

    with warnings.catch_warnings(action="ignore"), rasterio.open(path) as file:
        grid = file.transform
        if grid.is_identity or grid.b or grid.d or file.count not in (1, 2):
            raise InputError(
                Text(
                    f"{path.name}: this is not a north-up raster with one band of levels. Give "
                    "the AHN ground model (DTM).",
                    f"{path.name}: dit is geen noordgericht raster met één band hoogtes. Geef "
                    "het AHN-maaiveldmodel (DTM).",
                )
            )
        xs, ys = sorted(file.bounds[::2]), sorted(file.bounds[1::2])
        bounds = (xs[0], ys[0], xs[1], ys[1])
        crs = foreign_crs(file.crs.to_wkt() if file.crs else None, bounds, path.name, problems)
        bounds = to_rd(crs).transform_bounds(*bounds) if crs else bounds
        scale = _to_metres(file, path, unit)
        raster = Raster(
            path,
            grid.c,
            grid.f,
            grid.a,
            grid.e,
            file.shape,
            file.block_shapes[0],
            file.nodata,
            scale * file.scales[0],
            scale * file.offsets[0],
            crs,
            bounds,
            is_bed,
        )
    cell = max((bounds[2] - bounds[0]) / raster.shape[1], (bounds[3] - bounds[1]) / raster.shape[0])
    if not is_bed and not cell <= COARSEST_CELL * 1.1:
        problem = Text(
            f"cells of {cell:.3g} m are too coarse to show a dike. Use at most {COARSEST_CELL:g} "
            "m, such as AHN at 0.5 m.",
            f"cellen van {cell:.3g} m zijn te grof om een dijk te tonen. Gebruik hoogstens "
            f"{COARSEST_CELL:g} m, zoals AHN van 0,5 m.",
        )
        raise InputError(at(path.name, problem))
    return raster


def _to_metres(file: Any, path: Path, unit: str | None) -> float:
    stated = (file.units[0] or "").lower().replace("centimetre", "cm").replace("centimeter", "cm")
    if stated in UNIT_FACTORS:
        return UNIT_FACTORS[stated]
    if file.scales[0] != 1:
        return 1.0
    if unit is None and np.dtype(file.dtypes[0]).kind in "iu":
        raise InputError(
            Text(
                f"{path.name}: the levels are whole numbers, so probably not metres. Set unit = "
                '"cm" (or "mm", "m") under [terrain].',
                f"{path.name}: de hoogtes zijn gehele getallen, dus vast geen meters. Zet unit = "
                '"cm" (of "mm", "m") onder [terrain].',
            )
        )
    return UNIT_FACTORS[unit or "m"]


def check_coverage(
    rasters: Sequence[Raster],
    trajectories: Sequence[Trajectory],
    problems: Problems,
    surveyed: Container[str] = (),
) -> None:
    """A line that leaves the terrain gets `no_data` there; it is an error when none meets it."""
    tree = shapely.STRtree([shapely.box(*raster.bounds) for raster in rasters if not raster.is_bed])
    outside = [
        trajectory.id
        for trajectory in trajectories
        if trajectory.id not in surveyed
        and not any(
            tree.query(shapely.linestrings(part), "intersects").size
            for part in trajectory.line.parts
        )
    ]
    if outside:
        files = some(raster.path.name for raster in rasters) or "[terrain] paths"
        problem = Text(
            f"Trajectory {some(outside)} lies outside the terrain ({files}). Add its rasters, or "
            "check the coordinate systems.",
            f"Traject {some(outside)} ligt buiten het terrein ({files}). Voeg de rasters toe, of "
            "controleer de coördinatenstelsels.",
        )
        (problems.errors if len(outside) == len(trajectories) else problems.warnings).append(
            problem
        )
