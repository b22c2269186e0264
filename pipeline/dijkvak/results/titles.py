"""The mechanisms that a result has sections of."""

from dijkvak.core.codes import code_words
from dijkvak.core.text import Text
from dijkvak.results.stored import Result


def mechanism_titles(result: Result) -> dict[str, Text]:
    """Return by code the title of each that was computed, and of each that was only judged."""
    judged = result.info.get("judged_mechanisms", "").split(", ")
    rules = result.info.get("rules", "wbi2017")
    return {
        code: code_words("mechanism", code, rules)
        for code in (*result.mechanisms, *judged)
        if code in result.names
    }
