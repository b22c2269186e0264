"""CPTs and borings, as GEF and as the XML of the national register (BRO). Start at `files`."""
