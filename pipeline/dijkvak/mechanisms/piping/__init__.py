"""Piping (STPH): uplift, heave and backward erosion."""
