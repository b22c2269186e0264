"""Drawn outer profiles, and crest level curves."""

from dijkvak.run.reading.formats.format import Format

FORMATS: dict[str, Format] = {}
