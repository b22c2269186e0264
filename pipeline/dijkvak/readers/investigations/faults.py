"""What both formats say of a file that they leave out."""

from collections.abc import Sequence
from dataclasses import replace

from dijkvak.core.errors import InputError, at
from dijkvak.core.investigations import UNKNOWN, Described, Investigation
from dijkvak.core.text import Text, joined
from dijkvak.readers.gef import DEEPEST

NO_INVESTIGATION = Text(
    "the file holds no CPT or boring.", "het bestand bevat geen sondering of boring."
)


def fault(file: str, en: str, nl: str) -> InputError:
    return InputError(at(file, Text(en, nl)))


def lost(known: Investigation, error: InputError) -> Investigation:
    """Return a file that is left out for a fault, with as much as is known of it."""
    return replace(known, reason=joined(error.problems, " "), may_hide_sand=True)


def passed_over(known: Investigation, why: Text) -> Investigation:
    """Return a file that is left out, and whose absence hides nothing."""
    return replace(known, reason=at(known.file, why), may_hide_sand=False)


def checked_layers(file: str, layers: Sequence[Described]) -> tuple[Described, ...]:
    """Return the layers of a boring, of which at least one must name a soil."""
    for top, bottom, _ in layers:
        if not 0 <= top <= bottom <= DEEPEST:
            problem = Text(
                "a layer runs from {top:g} to {bottom:g}. Give its depths in m below the ground.",
                "een laag loopt van {top:g} tot {bottom:g}. Geef de diepten in m onder maaiveld.",
            )
            raise InputError(at(file, problem.filled(top=top, bottom=bottom)))
    if all(layer.soil == UNKNOWN or layer.top == layer.bottom for layer in layers):
        raise fault(
            file,
            "the boring has no layer with a known soil.",
            "de boring bevat geen laag met een bekende grondsoort.",
        )
    return tuple(layers)
