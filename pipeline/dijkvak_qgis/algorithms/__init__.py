"""The algorithms of the toolbox. Their names and parameter names are kept for good."""
