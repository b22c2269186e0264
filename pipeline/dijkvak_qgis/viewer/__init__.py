"""The cross-section viewer. It draws what the GeoPackage holds, and knows no mechanism."""
