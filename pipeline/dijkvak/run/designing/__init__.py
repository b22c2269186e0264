"""From failing sections to the least measure in soil."""
