"""From the files that a project names to dikes with all that lies along them."""
