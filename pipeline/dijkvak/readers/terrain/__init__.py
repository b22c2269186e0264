"""The shape of the ground: rasters, surveyed profiles and characteristic points."""
