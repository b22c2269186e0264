"""From cross-sections to sections."""
