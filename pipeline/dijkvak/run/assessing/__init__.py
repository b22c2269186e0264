"""One stretch of dike: its cross-sections, and every mechanism on each."""
