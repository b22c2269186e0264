"""Fills a mechanism's own reason with the figure that decides, and with its requirement."""

import numpy as np

from dijkvak.core.arrays import Bools, Floats
from dijkvak.core.text import Text, decimals_apart
from dijkvak.core.verdict import Ledger


def with_figures(words: Text, found: float, required: float, least: int = 2) -> Text:
    """Return words that hold `{found:.{n}f}` and `{required:.{n}f}`, with digits that differ.

    >>> words = Text("{found:.{n}f} < {required:.{n}f}", "{found:.{n}f} < {required:.{n}f}")
    >>> with_figures(words, 1.199, 1.2).nl
    '1,199 < 1,200'
    """
    return words.filled(found=found, required=required, n=decimals_apart(found, required, least))


def decide_with_figures(
    ledger: Ledger, where: Bools, verdict: str, words: Text, found: Floats, required: Floats
) -> None:
    """Give a verdict to some rows, each with its own two figures in the reason."""
    for row in np.flatnonzero(where & ledger.undecided):
        ledger.decide(row, verdict, with_figures(words, found[row], required[row]))
