"""Water levels and waves, from tables or from the Hydra programs. Start at `locations`."""
