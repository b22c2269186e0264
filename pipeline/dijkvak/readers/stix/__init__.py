"""D-Stability files. Start at `calculations`."""
