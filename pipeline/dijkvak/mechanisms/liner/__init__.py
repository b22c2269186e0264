"""Sliding of a cover on a liner system."""
