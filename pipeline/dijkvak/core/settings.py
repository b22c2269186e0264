"""What the tables of the project file have in common."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    SerializerFunctionWrapHandler,
    ValidationInfo,
    model_serializer,
    model_validator,
)


class Settings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


def _beside_project(path: object, info: ValidationInfo) -> object:
    if not isinstance(path, str):
        return path
    folder = (info.context or {}).get("folder", Path())
    return folder / path.strip().replace("\\", "/")


def as_list(value: object) -> Sequence[object]:
    return value if isinstance(value, list | tuple) else [value]


def as_word(value: object) -> object:
    return value.strip().lower() if isinstance(value, str) else value


# Every setting of these types is fingerprinted in the result.
InputPath = Annotated[Path, BeforeValidator(_beside_project)]
InputPaths = Annotated[tuple[InputPath, ...], BeforeValidator(as_list)]
Word = BeforeValidator(as_word)


class LayerFile(Settings):
    """A file, by its name alone or as a table that says more of it, such as which layer to read."""

    path: InputPath
    layer: str | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, value: object) -> object:
        return {"path": value} if isinstance(value, str | Path) else value

    @model_serializer(mode="wrap")
    def _as_written(self, as_table: SerializerFunctionWrapHandler) -> object:
        return self.path if self.model_fields_set == {"path"} else as_table(self)
