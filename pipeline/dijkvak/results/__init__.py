"""What is made from a result GeoPackage alone: the report, exports and comparisons."""
