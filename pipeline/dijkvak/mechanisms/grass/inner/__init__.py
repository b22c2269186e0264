"""The inner slope's cover, with overtopping (GABI) and without (STMI). Start at `mechanism`."""
