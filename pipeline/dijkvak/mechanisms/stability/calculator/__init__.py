"""The calculator models of slope stability."""
