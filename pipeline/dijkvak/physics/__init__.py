"""Physics and statistics that several mechanisms use."""
