"""What a file format must provide."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from dijkvak.core.errors import Problems
from dijkvak.core.settings import InputPaths
from dijkvak.core.trajectory import Trajectory


@dataclass(frozen=True)
class Format:
    # Takes the value of the key, and returns by trajectory id what the mechanism is given.
    read: Callable[[Any, Sequence[Trajectory], Problems], Mapping[str, Any]]
    schema: Any = InputPaths  # the type of the key in the project file; it must accept ()
