"""From results to the layers of the GeoPackage."""
