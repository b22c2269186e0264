"""Grass covers (grass-wbi2017): GEBU, GABU, GEKB, GABI and STMI."""
