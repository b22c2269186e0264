"""Piping (`stph`): App. 6, and Sellmeijer's rule."""
