"""The types of what comes out of a file, where only the file or a `Field` says what it is."""

from typing import Any, TypeAlias

Parsed: TypeAlias = Any  # a value from TOML, JSON, a database or a cell of a table
Document: TypeAlias = dict[str, Parsed]  # a table of TOML, or an object of JSON
