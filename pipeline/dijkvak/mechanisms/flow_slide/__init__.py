"""Flow slides of the foreland (zettingsvloeiing, VLZV)."""
