"""Erosion of the grass on the crest and the inner slope (GEKB). Start at `mechanism`."""
