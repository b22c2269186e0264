"""Reasons that give a cross-section's own figure beside the requirement."""

from collections.abc import Callable, Mapping

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Ints, Numbers, objects, repeated
from dijkvak.core.text import Text, decimals_apart
from dijkvak.core.verdict import Ledger


def deciding(ledger: Ledger, rows: Ints, test: str, **shared: object) -> Callable[..., None]:
    """Return a function that takes a decision step of one test on these rows of the ledger.

    It gets a mask of the rows, a verdict, a reason, and the figures for the places in that reason:
    one for all rows, or an array. `shared` are figures for every step.
    """

    def decide(applies: Bools | bool, verdict: str, reason: Text, **figures: object) -> None:
        chosen = np.flatnonzero(applies & ledger.undecided[rows]).tolist()
        words = repeated("", len(ledger))
        if not ledger.is_trial:
            words[rows[chosen]] = objects(filled_at(reason, shared | figures, i) for i in chosen)
        ledger.decide(rows[chosen], verdict, words, test)

    return decide


def filled_at(reason: Text, figures: Mapping[str, object], index: int) -> Text:
    """Return a reason with the figures of one case."""
    return reason.filled(
        **{name: x[index] if isinstance(x, np.ndarray) else x for name, x in figures.items()}
    )


def decimals(found: Floats, required: Numbers) -> Ints:
    """Return the decimals at which each figure differs from its requirement.

    >>> decimals(np.array([0.5, 0.9996]), 1).tolist()
    [2, 4]
    """
    pairs = np.broadcast_arrays(found, required)
    return np.array(list(map(decimals_apart, *(one.tolist() for one in pairs))), int)
