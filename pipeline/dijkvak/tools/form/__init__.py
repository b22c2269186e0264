"""The engine's half of the form in QGIS: the keys of a project, its columns, and its file."""
