"""Slope stability, inward (STBI) and outward (STBU)."""
