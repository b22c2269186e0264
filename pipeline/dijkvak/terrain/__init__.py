"""From terrain to cross-sections with their characteristic points."""
