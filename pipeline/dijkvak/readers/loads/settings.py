"""The table `[loads]` of the project file."""

from pathlib import Path
from typing import Annotated

from pydantic import BeforeValidator, Field, PositiveFloat, field_serializer

from dijkvak.core.loads import HBN_DISCHARGE
from dijkvak.core.settings import InputPath, InputPaths, as_list
from dijkvak.core.text import some
from dijkvak.readers.files.sqlite import is_database
from dijkvak.readers.hrd.database import Files
from dijkvak.readers.loads.folder import LocationFile
from dijkvak.readers.tables.sheet import ColumnSettings

OF_DATABASES = "statistics", "closing_levels", "allow_unconfirmed", "hbn_discharge"
OF_TABLES = "locations", "waves", "columns"


class LoadSettings(ColumnSettings):
    path: Annotated[InputPaths, Field(min_length=1)]
    locations: Annotated[tuple[LocationFile, ...], BeforeValidator(as_list)] = ()
    waves: InputPath | None = None
    reach: PositiveFloat = 2500.0
    statistics: InputPath | None = None
    closing_levels: InputPath | None = None
    allow_unconfirmed: bool = False
    hbn_discharge: Annotated[float, Field(ge=1e-7, lt=1)] = HBN_DISCHARGE

    @field_serializer("path")
    def _as_written(self, paths: tuple[Path, ...]) -> Path | tuple[Path, ...]:
        return paths[0] if len(paths) == 1 else paths

    @property
    def name(self) -> str:
        """What a message calls the loads."""
        return some(path.name for path in self.path)

    @property
    def databases(self) -> list[Files]:
        """The HRDs with their statistics; none if `path` names anything else."""
        if not all(path.suffix.lower() == ".sqlite" or is_database(path) for path in self.path):
            return []
        return [Files.of(path, self.statistics, self.closing_levels) for path in self.path]

    @property
    def companions(self) -> list[Path]:
        """The files beside the HRDs that are read along with them."""
        beside = (path for files in self.databases for path in (files.statistics, files.settings))
        return [path for path in beside if path.is_file()]

    @property
    def idle_keys(self) -> list[str]:
        """The keys that have a value, and don't go with the kind of `path`."""
        defaults = {
            name: one.get_default(call_default_factory=True)
            for name, one in type(self).model_fields.items()
        }
        others = OF_TABLES if self.databases else OF_DATABASES
        return [key for key in others if getattr(self, key) != defaults[key]]
