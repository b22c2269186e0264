"""A subject joins mechanisms, which know no files, to the inputs that only they use."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from dijkvak.core.errors import Problems
from dijkvak.core.mechanism import Mechanism
from dijkvak.core.model import Model
from dijkvak.core.rules import Rules
from dijkvak.core.settings import Settings
from dijkvak.core.trajectory import Trajectory


@dataclass(frozen=True)
class Subject:
    name: str  # also that of its table in the project file
    mechanisms: tuple[Mechanism, ...] = ()
    models: tuple[Model, ...] = ()
    settings: type[Settings] | None = None  # every key has a default
    # (settings, trajectories, rules, problems) to its mechanisms' `own`, by trajectory id.
    # Without it, `own` is the settings. An `own` may have `along(attributes)`, to pick what the
    # attributes name, and `between(start, end)`, to give a stretch only its own share.
    read: Callable[[Any, Sequence[Trajectory], Rules, Problems], Mapping[str, Any]] | None = None
