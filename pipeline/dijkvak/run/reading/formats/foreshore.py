"""Surveys of the bed, and cone penetration tests."""

from dijkvak.run.reading.formats.format import Format

FORMATS: dict[str, Format] = {}
