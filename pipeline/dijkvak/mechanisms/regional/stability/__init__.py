"""Stability (`stbi`, `stbu`): App. 1 to 4 and 10, on the models of `mechanisms/stability`."""
