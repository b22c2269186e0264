"""Inspection (`observations`): App. 7 and 8."""
