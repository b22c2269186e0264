"""Words for people, in the language of QGIS."""

from qgis.core import QgsApplication, QgsProcessingException


def language() -> str:
    return "nl" if QgsApplication.locale().lower().startswith("nl") else "en"


def say(en: str, nl: str) -> str:
    return nl if language() == "nl" else en


def refusal(en: str, nl: str) -> QgsProcessingException:
    """What the dialog shows as one plain message."""
    return QgsProcessingException(say(en, nl))
