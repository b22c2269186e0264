"""The words for the codes that fields hold."""

import functools

from dijkvak.core.layers import codes, layers, styles
from dijkvak.core.text import Text
from dijkvak.core.verdict import VERDICTS


def code_words(field: str, code: str, rules: str = "wbi2017") -> Text:
    """Return the words for a value of a field. A value that is no code comes back as it is.

    >>> code_words("sod_quality", "closed").nl, code_words("old_verdict", "fail").nl
    ('gesloten zode', 'voldoet niet')
    """
    return words_of(field, rules).get(code) or Text(code, code)


@functools.cache
def words_of(field: str, rules: str = "wbi2017") -> dict[str, Text]:
    """Return the words of every code that a field can hold; none if it holds no codes.

    A field without a table in `layers/codes.toml` takes that of the end of its name, so that
    `inner_sod_quality` reads as `sod_quality`, and `piping.method` as `method`.
    """
    parts = field.rpartition(".")[2].split("_")
    if "verdict" in parts:
        return VERDICTS
    endings = ("_".join(parts[start:]) for start in range(len(parts)))
    name = next((ending for ending in endings if ending in codes()), "")
    if name == "category":
        return VERDICTS | codes()[name]
    if name == "mechanism":
        return codes()[name] | {code: layer.title for code, layer in layers(rules).items()}
    if name == "kind":
        points = styles()["characteristic_point"]["classes"]
        return codes()[name] | {one["value"]: Text(*one["label"]) for one in points if one["value"]}
    return codes().get(name, {})
