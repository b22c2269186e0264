"""A rule set: the statutory constants, from `configs/`."""

import functools
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib import resources
from typing import TypeVar

from dijkvak.core.parsed import Document, Parsed

Constants = TypeVar("Constants")


@dataclass(frozen=True)
class Rules:
    name: str  # the built-in rule set that this is, or is based on
    tables: Mapping[str, Mapping[str, Parsed]]

    def constants(self, table: str, kind: Callable[..., Constants]) -> Constants:
        """Return one table as the dataclass that its subject declares."""
        return kind(**self.tables[table])

    def but(self, table: str, **constants: object) -> "Rules":
        """Return the same rules with other values for some constants of one table."""
        return Rules(self.name, {**self.tables, table: {**self.tables[table], **constants}})


def rule_set_names() -> list[str]:
    folders = resources.files("dijkvak.configs").iterdir()
    return sorted(folder.name for folder in folders if (folder / "general.toml").is_file())


@functools.cache
def built_in_rules(name: str) -> Rules:
    """Return the rule set that all TOML files in its folder make together."""
    tables: Document = {}
    for file in sorted((resources.files("dijkvak.configs") / name).iterdir(), key=str):
        if file.name.endswith(".toml"):
            tables |= tomllib.loads(file.read_text(encoding="utf-8"))
    return Rules(name, tables)
