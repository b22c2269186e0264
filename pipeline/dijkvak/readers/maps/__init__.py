"""Map layers in any format and coordinate system, and where they lie along a dike."""
