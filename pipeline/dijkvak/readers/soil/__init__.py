"""The subsoil, from a D-Soil Model file or from tables. Start at `subsoil`."""
