"""What a file format must provide."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from dijkvak.core.settings import InputPaths


@dataclass(frozen=True)
class Format:
    # Takes the value of the key, the trajectories, the `Problems`, and by keyword the key's
    # `Files.settings`. It returns by trajectory id what the mechanism is given.
    read: Callable[..., Mapping[str, object]]
    schema: object = InputPaths  # the type of the key in the project file; it must accept ()
