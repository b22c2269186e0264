"""Which process computes a stretch, or whether it is kept from an earlier run."""
