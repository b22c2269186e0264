"""Slope stability, inward (STBI) and outward (STBU).

`mechanism` declares both under the WBI 2017, and `primary` holds their three steps. Regional dikes
share the way from a site to a slip plane:

1. `schematisation` makes a case of each cross-section and soil scenario, from the ground
   (`profile`), the soils (`materials`), the groundwater (`water`) and the traffic.
2. `stages` turns a case into a model of layers, water lines and loads.
3. `solver` finds the weakest plane in that model.
4. `planes` records that plane, and the doubts that go with it.
"""
