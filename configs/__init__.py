"""Rule sets, soil units and templates."""
