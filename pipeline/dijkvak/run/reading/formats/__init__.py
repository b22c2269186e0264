"""The file formats that a mechanism can take as `Files`, by name."""

from dijkvak.run.reading.formats import foreshore, outer_slope

FORMATS = outer_slope.FORMATS | foreshore.FORMATS
