"""The jobs beside a run: starting and checking a project, and single calculations."""
