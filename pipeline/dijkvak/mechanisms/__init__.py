"""One package per subject: formulas on arrays, and the schematisation that feeds them."""
