"""Slope stability by the method of slices: Bishop, Uplift-Van and Spencer.

`model` describes a slope, `ground` lays it out for the compiled loops (`stresses`, `slices`,
`equilibrium`, `descent`), and `search` gives the factor of one plane or finds the weakest.
"""
