"""Water levels and waves, from an HRD, tables or the Hydra programs. Start at `locations`."""
