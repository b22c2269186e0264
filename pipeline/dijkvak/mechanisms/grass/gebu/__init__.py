"""Erosion of the grass on the outer slope (GEBU). Start at `mechanism`."""
