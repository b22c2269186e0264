"""Loads from an HRD, by integration over wind, sea level, and river discharge or lake level.

`statistics` makes the climate of a water system and `nodes` the loads of a location. `integral`
gives the frequency with which any quantity on those nodes exceeds a level. `lines` applies that to
the water level and the waves, and `overtopping` to a dike.
"""
