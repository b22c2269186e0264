"""The output layers: their fields, units, aliases and styles."""
