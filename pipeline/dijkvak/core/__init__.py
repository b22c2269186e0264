"""The vocabulary that all stages share."""
