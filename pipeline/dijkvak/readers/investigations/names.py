"""The class of a soil that a boring names."""

import re

from dijkvak.core.investigations import CLAY, DOUBTFUL, PEAT, SAND, UNKNOWN

# NEN 5104: a main soil with its admixtures. GM is no gravel, but stands for "geen monster".
CODE = re.compile(r"(?!GM$)([ZGKLV])(?i:[skzghm][1-4x]?)*")
LETTERS = {"Z": SAND, "G": SAND, "K": CLAY, "L": CLAY, "V": PEAT}
NOUNS = {
    **dict.fromkeys(("zand", "grind", "keitjes", "keien"), SAND),
    **dict.fromkeys(("klei", "leem"), CLAY),
    **dict.fromkeys(("veen", "detritus", "humus", "gyttja"), PEAT),
    "silt": DOUBTFUL,
}
WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+")


def class_of(name: str) -> int:
    """Return the class of a NEN 5104 code, or of a Dutch name by its noun.

    >>> [class_of(name) for name in ("Ks2h3 WO", "sterkZandigeKlei")] == [CLAY, CLAY]
    True
    >>> [class_of(name) for name in ("Zs1", "siltigZandMetGrind")] == [SAND, SAND]
    True
    >>> [class_of(name) for name in ("NBE", " PU", "GM", "")] == 4 * [UNKNOWN]
    True
    """
    if code := CODE.fullmatch(next(iter(name.split()), "")[:20]):
        return LETTERS[code[1]]
    words = [word.lower() for word in WORD.findall(name[:200])]
    main = words[: words.index("met")] if "met" in words else words
    return next((NOUNS[word] for word in main if word in NOUNS), UNKNOWN)
