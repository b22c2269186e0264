"""Slope stability of a regional dike, inward (STBI) and outward (STBU).

The way from a site to a slip plane is that of `mechanisms.stability`. This package adds the design
strengths, the groundwater, the required factor and the residual width of STOWA 2015-15, whose
appendices are cited as "App.".
"""
